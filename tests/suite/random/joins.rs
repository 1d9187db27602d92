//! Cyclic joins over tables that are large enough for dense indexes, ordered indexes and checks in batches.

use super::{RELATIONS, SEVERAL, census, rule, same_on_three_threads};
use crate::support::{Case, Dice, Property, frugo, oracle};

const VARIABLES: [&str; 4] = ["A", "B", "C", "D"];
const DERIVED: &str = "the rules derive something";

#[test]
fn joins_agree_with_clingo() {
    Property::new(150).at_least(30, SEVERAL).at_least(70, DERIVED).check(program, |case| {
        let (text, flag) = (case.text(), case.setting);
        let (run, expected) = (frugo().args([flag, "--threads=1"]).stdin(&text).run(), oracle::program(&text)?);
        oracle::aspif(run.output()?)?.compare(&expected)?;
        same_on_three_threads(frugo().arg(flag).env("FRUGO_GRAIN", "4"), &text, &run)?;
        Ok(vec![census(&expected), if run.stdout.contains(" out(") { DERIVED } else { "nothing derived" }])
    });
}

fn program(dice: &Dice) -> Case<String, &'static str> {
    let (start, step) = (dice.pick(&[0, -4, 1 << 29]), dice.pick(&[1, 1, 2, 3, 1000]));
    let kind = dice.roll(6);
    let term = |number| match (kind, number) {
        (0, number) => format!("c{number}"),
        (1, number) => format!("f({number})"),
        (2, 0) => "other".to_owned(),
        (_, number) => (start + step * number).to_string(),
    };
    let value = || term(dice.number(0..=7));
    let fact = |name: &str, arity| format!("{name}({})", dice.several(arity..=arity, value).join(","));
    let facts = |name, arity, count| dice.several(count, || fact(name, arity) + ".").join(" ");
    let weights = match dice.roll(3) {
        0 => (0..49).map(|pair| format!("w({},{},{}). ", term(pair / 7), term(pair % 7), value())).collect(),
        _ => facts("w", 3, 30..=120),
    };
    let mut statements = vec![facts("e", 2, 20..=50), facts("m", 2, 10..=40), weights];
    statements.extend(dice.several(0..=3, || match dice.roll(4) {
        0 => format!("{{ {} }}.", fact("w", 3)),
        _ => format!("{{ {} }}.", fact("m", 2)),
    }));
    statements.extend(dice.several(1..=3, || join(dice)));
    statements.push("#show out/2.".to_owned());
    Case { statements, setting: dice.pick(&["--no-rewrite", "--keep-facts", "--no-diminish"]) }
}

/// A path through the variables, and then literals that close cycles.
fn join(dice: &Dice) -> String {
    let variables = &VARIABLES[..dice.number(2..=4) as usize];
    let link = |pair: &[&str]| format!("{}({})", dice.pick(&["e", "e", "m", "m", "out"]), pair.join(","));
    let mut body: Vec<String> = variables.windows(2).map(link).collect();
    for extra in 0..dice.number(1..=3) {
        let [x, y, z] = [(); 3].map(|()| dice.pick(variables));
        let relation = dice.pick(&RELATIONS);
        body.push(match dice.roll(8) {
            0 => format!("{}({x},{y})", dice.pick(&["e", "m", "not m"])),
            1 => format!("{x} {relation} {y}"),
            2 => format!("w({x},{y},S{extra})"),
            3 => format!("w({x},S{extra},T{extra}); S{extra} {relation} {y}; {z} != T{extra}"),
            4 => format!("e({x},S{extra}); {y} {relation} S{extra}"),
            _ => format!("w({x},{y},S{extra}); S{extra} {relation} {z}"),
        });
    }
    dice.shuffle(&mut body);
    rule(&format!("out({},{})", variables[0], variables[variables.len() - 1]), &body)
}
