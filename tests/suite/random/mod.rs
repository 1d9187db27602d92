//! Property tests on seeded random programs. Each module has a generator and the tests that use it.

pub mod bounded;
mod facts;
mod joins;
mod naive;
pub mod unbounded;

use crate::support::{Answers, Invocation, Run, frugo, oracle};

const RELATIONS: [&str; 6] = ["<", "<=", "=", "!=", ">=", ">"];

const SEVERAL: &str = "several answer sets";

/// The label for a case with these answer sets.
fn census(answers: &Answers) -> &'static str {
    match answers.models.len() {
        0 => "no answer set",
        1 => "one answer set",
        _ => SEVERAL,
    }
}

/// Grounds the program again with every rule split that can be, and compares if that changes the output.
fn survives_rewriting(text: &str, plain: &Run, expected: &Answers) -> Result<&'static str, String> {
    let split = frugo().env("FRUGO_REWRITE", "always").arg("--threads=1").stdin(text).run();
    if split.output()? == plain.stdout {
        return Ok("nothing to split");
    }
    oracle::aspif(&split.stdout)?.compare(expected).map_err(|why| format!("after rewriting: {why}"))?;
    Ok("split")
}

/// Compares the exit code and the bytes with those from one thread.
fn same_on_three_threads(invocation: Invocation, text: &str, alone: &Run) -> Result<(), String> {
    let shared = invocation.arg("--threads=3").stdin(text).run();
    if (shared.code, &shared.stdout) != (alone.code, &alone.stdout) {
        return Err(format!("one thread gives {alone}\nthree threads give {shared}"));
    }
    Ok(())
}

fn rule(head: &str, body: &[String]) -> String {
    if body.is_empty() && !head.is_empty() { format!("{head}.") } else { format!("{head} :- {}.", body.join("; ")) }
}
