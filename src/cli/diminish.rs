//! `frugo diminish`, and the option `--diminish` of other commands.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use serde_json::json;

use super::args::Program;
use super::{DONE, USAGE, system};
use crate::diagnostics::{Failure, Outcome};
use crate::diminish::{Answer, Comparison, compare};
use crate::driver::{Error, Session, Settings};
use crate::limits::Stop;
use crate::solve::Solver;

/// The solver's effort for one question. Unlike time, it gives the same answers on every machine.
const CONFLICTS: u32 = 100_000;
/// Text lists this many atoms of a counterexample.
const LISTED: usize = 40;

const EXAMPLES: &str = "\
The first file is DOMAIN, with `_domain` or `_keep` rules. The others are the program.

Examples:
  frugo diminish near.lp tour.lp              is this subset admissible, and is it safe?
  frugo diminish --suggest tour.lp > keep.lp  draft `_keep` rules, to edit
  frugo solve --diminish keep.lp tour.lp      solve level by level";

// For the commands that ground a program once. A doc comment here would replace the summary of each.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Diminution")]
pub(super) struct Part {
    /// Ground only the part that this file's `_keep` or `_domain` rules choose
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    diminish: Option<PathBuf>,
    /// Keep only the atoms up to this level [default: all levels]
    #[arg(long, value_name = "N", requires = "diminish", allow_negative_numbers = true)]
    level: Option<i64>,
}

impl Part {
    pub fn apply(&self, settings: &mut Settings) {
        (settings.subset, settings.level) = (self.diminish.clone(), self.level);
    }
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(
    override_usage = "frugo diminish [OPTIONS] DOMAIN [FILES]...\n       frugo diminish --suggest [OPTIONS] [FILES]..."
)]
pub(super) struct Diminish {
    /// Print a draft of `_keep` rules for the guessed predicates that cost most
    #[arg(long, conflicts_with_all = ["json", "level", "solver"])]
    suggest: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Test the kept atoms up to this level [default: all levels]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    level: Option<i64>,
    /// The solver [default: as for `frugo solve`]
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString)]
    solver: Option<String>,
    #[command(flatten)]
    program: Program,
}

pub(super) fn run(args: &Diminish, out: &mut (dyn Write + Send)) -> Result<u8, Error> {
    if args.suggest {
        return suggest(&args.program, out);
    }
    let mut program = args.program.clone();
    if program.files.is_empty() {
        system::complain("frugo: error: name a file of `_domain` or `_keep` rules, and then the program's files\n");
        return Ok(USAGE);
    }
    let domain = program.files.remove(0);
    super::run(&program, &program.settings(), |session| {
        let comparison = test(session, &domain, args)?;
        out.write_all(if args.json { as_json(&comparison) } else { as_text(&comparison) }.as_bytes())?;
        Ok(DONE)
    })
}

fn suggest(program: &Program, out: &mut (dyn Write + Send)) -> Result<u8, Error> {
    super::run(program, &super::sizes::settings(program), |session| {
        match session.suggest()? {
            Some(draft) => out.write_all(draft.as_bytes())?,
            None => session.note("there is no guessed predicate that `_keep` could restrict"),
        }
        Ok(DONE)
    })
}

fn test(session: &mut Session, domain: &Path, args: &Diminish) -> Outcome<Comparison> {
    let full = session.base()?;
    let (subset, mut reduced) = (session.subset(domain, &full)?, full.clone());
    let cut = subset.confine(&mut reduced, &session.engine);
    subset.keep.iter().for_each(|keep| keep.restrict(&mut reduced, args.level));
    let mut comparison = Comparison::by_rules(cut.map(|cut| cut.effect), subset.keep.is_some());
    if let Answer::Yes(_) = comparison.safe {
        return Ok(comparison);
    }
    let solver = match Solver::find(args.solver.as_deref()) {
        Err(_) if args.solver.is_none() => {
            comparison.give_up("the test needs clingo or clasp, and neither is on the PATH");
            return Ok(comparison);
        }
        solver => solver?,
    };
    let watch = session.engine.watch.clone();
    let mut ask = |aspif: &[u8], limit| {
        let options = [format!("--models={limit}"), format!("--solve-limit={CONFLICTS}")];
        let solution = solver.solve(&options, &watch, |input| Ok(input.write_all(aspif)?))?;
        Ok((solution.answers.into_iter().map(|answer| answer.atoms).collect(), solution.summary.is_exhausted))
    };
    match compare(&mut comparison, reduced, full, &mut session.engine, &mut ask) {
        Err(Failure::Stopped { reason: Stop::Time, .. }) => comparison.give_up("the time limit was reached"),
        Err(Failure::Stopped { reason: Stop::Memory, .. }) => comparison.give_up("the memory limit was reached"),
        compared => compared?,
    }
    Ok(comparison)
}

fn parts(answer: &Answer) -> (&'static str, &'static str, Option<&[String]>) {
    match answer {
        Answer::Yes(reason) => ("yes", reason, None),
        Answer::No(reason, atoms) => ("no", reason, Some(atoms)),
        Answer::Unknown(reason) => ("unknown", reason, None),
    }
}

fn as_json(Comparison { admissible, safe }: &Comparison) -> String {
    let (admissible, safe) = (parts(admissible), parts(safe));
    let reasons = json!({ "admissible": admissible.1, "safe": safe.1 });
    format!(
        "{:#}\n",
        json!({ "admissible": admissible.0, "safe": safe.0, "reasons": reasons, "counterexample": safe.2 })
    )
}

fn as_text(Comparison { admissible, safe }: &Comparison) -> String {
    let (admissible, safe) = (parts(admissible), parts(safe));
    let mut text =
        format!("Admissible     : {}; {}\nSafe           : {}; {}\n", admissible.0, admissible.1, safe.0, safe.1);
    if let Some(atoms) = safe.2 {
        let (listed, rest) = atoms.split_at(atoms.len().min(LISTED));
        let rest =
            if rest.is_empty() { String::new() } else { format!(" and {} more, which --json lists", rest.len()) };
        text += &format!("Counterexample : {{{}}}{rest}\n", listed.join(", "));
    }
    text
}
