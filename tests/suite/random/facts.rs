//! Long runs of facts, which workers read from guessed starting points.

use super::same_on_three_threads;
use crate::support::{Case, Dice, Property, frugo, oracle};

#[test]
fn facts_read_on_all_threads_agree_with_clingo() {
    Property::new(100).check(program, |case| {
        let text = case.text();
        let run = frugo().arg("--threads=1").stdin(&text).run();
        oracle::aspif(run.output()?)?.compare(&oracle::program(&text)?)?;
        let from_file = frugo().env("FRUGO_GRAIN", case.setting.to_string()).file("facts.lp", &text);
        same_on_three_threads(from_file, "", &run)?;
        Ok(Vec::new())
    });
}

/// Comments and strings hold text that looks like facts, where a wrong guess starts.
fn program(dice: &Dice) -> Case<String, i32> {
    let names = dice.pick(&[2, 20, 1000]);
    let term = || match dice.roll(6) {
        0 => format!("c{}", dice.roll(names)),
        1 => format!("f{}(g({}),x)", dice.roll(names), dice.roll(9)),
        2 => format!("\"a). ghost({}). p(\"", dice.roll(names)),
        _ => dice.number(-9..=9).to_string(),
    };
    let fact = || format!("{}({}).", dice.pick(&["p", "p", "p", "pp", "-q"]), dice.several(1..=2, term).join(","));
    let line = || match dice.roll(30) {
        0 => format!("% p(1). ghost({}). p(2). p(3).", dice.roll(9)),
        1 => "%* p(1).\nghost(1). ghost(2).\np(4). *%".to_owned(),
        2 => format!("r{}(X) :- p(X). p(10..11). p.", dice.roll(names)),
        _ => dice.several(1..=6, fact).join(dice.pick(&["", " ", "\n"])),
    };
    Case { statements: dice.several(20..=80, line), setting: dice.number(1..=12) }
}
