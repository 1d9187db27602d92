//! The definition of the command line.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::diagnostics::Class;
use crate::driver::{Format, Input, Layout, Settings};

const EXAMPLES: &str = "\
Examples:
  frugo encoding.lp instance.lp | clingo --mode=clasp    ground, then solve
  frugo --text -c n=4 queens.lp                          look at the ground rules
  frugo solve plan.lp                                    find a plan with no step bound
  frugo check plan.lp                                    does its grounding end?
  frugo estimate encoding.lp instance.lp                 which rule is the largest?";

/// A fast grounder for answer set programs that also finishes programs with no step bound.
///
/// With no command, frugo grounds the files and writes aspif to standard output, as gringo does.
#[derive(Parser)]
#[command(name = "frugo", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, disable_version_flag = true, disable_help_subcommand = true)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub program: Program,
    #[command(flatten)]
    pub part: super::diminish::Part,
    #[command(flatten)]
    pub output: Output,
    /// Print the version
    #[arg(short = 'v', long, action = ArgAction::Version)]
    version: (),
}

// Only the command that is run has its options built, which shortens every start.
#[derive(Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Ground and solve, going deeper while there is no answer set
    Solve(super::solve::Solve),
    /// Report the termination classes of a program, or of each in a folder
    Check(super::check::Check),
    /// Explain why an atom is in no answer set
    Why(super::check::Why),
    /// Estimate the size of the grounding, rule by rule
    Estimate(super::sizes::Estimate),
    /// Print the program with its large rules split into smaller ones
    Rewrite(super::sizes::Rewrite),
    /// Test or suggest a part of the program to ground
    Diminish(super::diminish::Diminish),
    /// Ground one program again and again on changing facts
    Shots(super::shots::Shots),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

// The program, and the options that every command takes. A doc comment here would replace the summary of each.
#[derive(Args, Clone)]
pub(super) struct Program {
    /// The program's files; none, or -, reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Define a constant
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM")]
    constants: Vec<String>,
    /// Switch warnings on or off: all, none, a class, or no- and a class
    #[arg(short = 'W', long = "warn", value_name = "CLASS", value_parser = switch, long_help = warning_help())]
    warnings: Vec<Switch>,
    /// Show these signatures, as `#show` does
    #[arg(long, value_name = "P/N,...", value_delimiter = ',', value_parser = signature, allow_hyphen_values = true)]
    show_preds: Vec<String>,
    /// Leave out the atoms beyond this depth, and the answer sets that hold one
    #[arg(long, value_name = "N")]
    depth: Option<u64>,
    /// Do not look for forbidden atoms
    #[arg(long)]
    no_prune: bool,
    /// Also ground definitions that nothing depends on
    #[arg(long)]
    no_diminish: bool,
    /// Do not split rules into smaller ones
    #[arg(long)]
    no_rewrite: bool,
    /// Print the time, matches and output of each rule on standard error
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "table", help_heading = "Resources")]
    profile: Option<Layout>,
    /// The number of worker threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Resources")]
    threads: Option<u16>,
    /// Stop after this time; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Resources")]
    time_limit: Option<Duration>,
    /// Stop at this much memory; 0 is no limit [default: most of what is available]
    #[arg(long, value_name = "MIB", help_heading = "Resources")]
    memory_limit: Option<u64>,
    /// Print sizes and times on standard error
    #[arg(long, value_name = "LEVEL", num_args = 0..=1, require_equals = true, default_missing_value = "1", help_heading = "Resources")]
    pub stats: Option<u8>,
    /// Trace each phase on standard error, and at level 2 each component and check
    #[arg(short = 'V', long, value_name = "LEVEL", num_args = 0..=1, require_equals = true, default_missing_value = "1", help_heading = "Resources")]
    pub verbose: Option<u8>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// The output format
    #[arg(short, long, value_name = "FORMAT", default_value = "intermediate", overrides_with = "output")]
    output: OutputFormat,
    /// Short for --output=text
    #[arg(short, long)]
    text: bool,
    /// Also print the rules as comments on standard error
    #[arg(long, value_name = "WHAT", default_value = "none")]
    output_debug: Debug,
    /// Keep facts in rule bodies, or give shown facts a literal
    #[arg(long, value_name = "WHERE", default_value = "none")]
    preserve_facts: Preserve,
    /// Short for --preserve-facts=body
    #[arg(long)]
    keep_facts: bool,
    /// Show terms _criteria(PRIORITY,WEIGHT,TUPLE) in place of minimize statements
    #[arg(long)]
    rewrite_minimize: bool,
    /// Add the strongly connected components to reified output
    #[arg(long)]
    reify_sccs: bool,
    /// Add step numbers to reified output
    #[arg(long)]
    reify_steps: bool,
    /// Accepted as gringo accepts it; the output always has one step
    #[arg(long)]
    single_shot: bool,
    /// Accepted so that frugo can stand in for `clingo --mode=gringo`
    #[arg(long, hide = true, value_parser = ["gringo"])]
    mode: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum OutputFormat {
    #[value(alias = "aspif")]
    Intermediate,
    Text,
    Reify,
    Smodels,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Debug {
    None,
    Text,
    Translate,
    All,
}

#[derive(Clone, Copy, ValueEnum)]
enum Preserve {
    None,
    Body,
    Symtab,
    All,
}

const CLASSES: [(&str, Class); 6] = [
    ("atom-undefined", Class::AtomUndefined),
    ("operation-undefined", Class::OperationUndefined),
    ("file-included", Class::FileIncluded),
    ("global-variable", Class::GlobalVariable),
    ("large-grounding", Class::LargeGrounding),
    ("other", Class::Other),
];

#[derive(Clone)]
struct Switch {
    classes: Vec<Class>,
    on: bool,
}

fn warning_help() -> String {
    format!(
        "Switch warnings on or off: all, none, a class, or no- and a class\n\nThe classes are {}.",
        CLASSES.map(|(name, _)| name).join(", ")
    )
}

fn switch(text: &str) -> Result<Switch, String> {
    let name = text.strip_prefix("no-").unwrap_or(text);
    let is_named = |(class, _): &(&str, Class)| *class == name || text == "all" || text == "none";
    let classes: Vec<Class> = CLASSES.into_iter().filter(is_named).map(|(_, class)| class).collect();
    if classes.is_empty() { Err(warning_help()) } else { Ok(Switch { classes, on: name == text && text != "none" }) }
}

/// The reader checks the name. Without an arity it would take the text for a term to show.
fn signature(text: &str) -> Result<String, &'static str> {
    let has_arity = text.rsplit_once('/').is_some_and(|(_, arity)| arity.trim().parse::<u32>().is_ok());
    if has_arity { Ok(text.into()) } else { Err("expected a name and an arity, as in edge/2") }
}

fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds".into())
}

impl Program {
    pub fn wants_stats(&self) -> bool {
        self.stats.is_some_and(|level| level > 0)
    }

    pub fn settings(&self) -> Settings {
        let mut silenced = Vec::new();
        for Switch { classes, on } in &self.warnings {
            silenced.retain(|class| !classes.contains(class));
            silenced.extend(classes.iter().filter(|_| !on));
        }
        let files = if self.files.is_empty() { vec!["-".into()] } else { self.files.clone() };
        let is_terminal = std::io::stderr().is_terminal();
        Settings {
            inputs: files.into_iter().map(Input::File).collect(),
            constants: self.constants.clone(),
            shown: self.show_preds.clone(),
            threads: self.threads.map(usize::from),
            time_limit: self.time_limit.filter(|limit| !limit.is_zero()),
            memory_limit: self.memory_limit.or_else(super::system::default_memory_limit).filter(|&limit| limit > 0),
            depth: self.depth,
            no_prune: self.no_prune,
            no_diminish: self.no_diminish,
            no_rewrite: self.no_rewrite,
            profile: self.profile,
            on_warning: Some(Arc::new(super::system::complain)),
            silenced,
            colour: is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
            progress: is_terminal && self.verbose.is_none(),
            is_last_run: true,
            ..Settings::default()
        }
    }
}

impl Output {
    pub fn apply(&self, settings: &mut Settings) {
        settings.format = match self.output {
            _ if self.text => Format::Text,
            OutputFormat::Intermediate => Format::Aspif,
            OutputFormat::Text => Format::Text,
            OutputFormat::Reify => Format::Reify,
            OutputFormat::Smodels => Format::Smodels,
        };
        settings.output_debug = self.output_debug != Debug::None;
        settings.facts_in_bodies = self.keep_facts || matches!(self.preserve_facts, Preserve::Body | Preserve::All);
        settings.facts_with_literals = matches!(self.preserve_facts, Preserve::Symtab | Preserve::All);
        settings.rewrite_minimize = self.rewrite_minimize;
        (settings.reify_sccs, settings.reify_steps) = (self.reify_sccs, self.reify_steps);
    }
}
