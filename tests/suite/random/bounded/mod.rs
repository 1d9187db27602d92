//! Programs over the whole language that clingo can ground, compared with clingo.
//!
//! The generator keeps away from clingo's quirks: 32-bit overflow, conditions in a head that depend on
//! the head, comparisons in plain braces, skipped tuples in head aggregates, `_` under `-` or arithmetic, and
//! bounds in a theory atom's condition, which do not bind there.
//! What depends on how far a grounder simplifies is avoided too: externals and free theory atoms are
//! selected by facts alone.

mod bodies;
mod scope;
mod statements;
mod terms;

pub use statements::program;

use super::{SEVERAL, census, same_on_three_threads, survives_rewriting};
use crate::support::oracle::{self, Refusal};
use crate::support::{Case, Outcome, Property, frugo};

const REJECTED: &str = "rejected";
const TOO_MANY: &str = "too many answer sets to compare";

#[test]
fn answer_sets_and_safety_agree_with_clingo() {
    Property::new(800).at_least(50, SEVERAL).at_least(2, REJECTED).check(program, agrees_with_clingo);
}

fn agrees_with_clingo(case: &Case) -> Outcome {
    let text = case.text();
    let run = frugo().arg("--threads=1").stdin(&text).run();
    match oracle::program(&text) {
        Ok(expected) => {
            oracle::aspif(run.output()?)?.compare(&expected)?;
            Ok(vec![census(&expected), survives_rewriting(&text, &run, &expected)?])
        }
        Err(Refusal::Rejected(_)) if run.code == 65 => Ok(vec![REJECTED]),
        Err(Refusal::Rejected(why)) => Err(format!("clingo rejects it\n{why}\nfrugo gives {run}")),
        Err(Refusal::TooMany) => run.output().map(|_| vec![TOO_MANY]),
        Err(Refusal::Died) => Ok(vec!["clingo crashed"]),
    }
}

#[test]
fn output_has_the_same_bytes_on_any_number_of_threads() {
    Property::new(200).at_least(80, "ground").check(program, |case| {
        let text = case.text();
        let alone = frugo().arg("--threads=1").stdin(&text).run();
        for invocation in [frugo(), frugo().env("FRUGO_GRAIN", "1")] {
            same_on_three_threads(invocation, &text, &alone)?;
        }
        Ok(vec![if alone.code == 0 { "ground" } else { REJECTED }])
    });
}

#[test]
fn text_output_reads_back_with_the_same_answer_sets() {
    Property::new(200).at_least(50, SEVERAL).check(program, |case| {
        let Ok(expected) = oracle::program(&case.text()) else { return Ok(vec!["not compared"]) };
        let run = frugo().args(["--threads=1", "--text"]).stdin(case.text()).run();
        let text = run.output()?;
        let read_by_clingo = || oracle::program(text)?.compare(&expected);
        let read_by_frugo =
            || oracle::aspif(frugo().arg("--threads=1").stdin(text).run().output()?)?.compare(&expected);
        read_by_clingo().map_err(|why| format!("read by clingo: {why}\n-- text\n{text}"))?;
        read_by_frugo().map_err(|why| format!("read by frugo: {why}\n-- text\n{text}"))?;
        Ok(vec![census(&expected)])
    });
}
