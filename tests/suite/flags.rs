//! gringo's command line.

use crate::support::{Run, frugo};

fn run(arguments: &[&str], program: &str) -> Run {
    let run = frugo().args(arguments).stdin(program).run();
    run.assert_code(0);
    run
}

#[test]
fn a_dash_reads_standard_input_among_files() {
    frugo().file("a.lp", "a.").arg("-").stdin("b.").run().answers().assert_shown(&["a b"]);
    frugo().file("a.lp", "a.").stdin("b.").run().answers().assert_shown(&["a"]);
}

#[test]
fn a_missing_file_is_wrong_input() {
    frugo().file("a.lp", "a.").arg("gone.lp").run().assert_fails(65).assert_says("gone.lp");
}

#[test]
fn an_unknown_option_is_refused() {
    let run = frugo().arg("--no-such-option").run();
    assert!(run.code > 0 && run.stdout.is_empty(), "{run}");
    run.assert_says("no-such-option");
}

#[test]
fn help_and_version() {
    assert!(run(&["--help"], "").stdout.contains("--const"));
    for flag in ["--version", "-v"] {
        assert!(run(&[flag], "").stdout.contains(env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn the_help_of_each_command_starts_with_its_summary() {
    let overview = run(&["-h"], "").stdout;
    let commands: Vec<&str> =
        overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty()).collect();
    assert!(commands.len() >= 9);
    for (name, summary) in commands.iter().map(|line| line.trim().split_once(' ').unwrap()) {
        assert_eq!(run(&[name, "-h"], "").stdout.lines().next(), Some(summary.trim()));
    }
}

#[test]
fn constants_beat_defaults() {
    let arguments = ["-c", "a=2+3", "--const", "b=f(a)", "--const=c=\"x=y\""];
    run(&arguments, "#const a = 1. p(a,b,c).").answers().assert_shown(&["p(5,f(5),\"x=y\")"]);
}

#[test]
fn bad_constants_are_wrong_input() {
    for (definition, program) in [("a", ""), ("a=X", ""), ("a=1..2", ""), ("a=1", "#const a = 2. [override]")] {
        frugo().args(["-c", definition]).stdin(program).run().assert_fails(65);
    }
}

#[test]
fn text_has_three_spellings() {
    for arguments in [&["--text"][..], &["-t"], &["--output=text"], &["-o", "text"]] {
        assert_eq!(run(arguments, "p(1+1).").stdout, "p(2).\n");
    }
}

#[test]
fn each_warning_class_has_a_switch() {
    for (class, program) in [
        ("atom-undefined", "a :- b."),
        ("operation-undefined", "p(1/0)."),
        ("global-variable", "d(1). :- d(X), #count { X : d(X) } > 1."),
        ("file-included", "#include \"empty.lp\". #include \"empty.lp\"."),
    ] {
        let warns = |arguments: &[&str]| {
            let run = frugo().args(arguments).file("in.lp", program).beside("empty.lp", "").run();
            run.assert_code(0).stderr.contains("in.lp:1:")
        };
        assert!(warns(&[]) && warns(&["-W", "none", "-W", class]), "{class} is not reported");
        assert!(!warns(&["-W", "none"]) && !warns(&[&format!("--warn=no-{class}")]), "{class} is not silenced");
    }
}

#[test]
fn defined_silences_an_undefined_atom() {
    assert_eq!(run(&[], "#defined b/0. a :- b.").stderr, "");
}

#[test]
fn messages_stop_after_twenty() {
    let program: String = (0..50).map(|number| format!("a :- b{number}.\n")).collect();
    let run = frugo().file("in.lp", program).run();
    assert_eq!(run.assert_code(0).stderr.matches("in.lp:").count(), 20, "{run}");
}

#[test]
fn debug_output_goes_to_standard_error() {
    let program = "{ marker(1+1) }.";
    let plain = run(&["--output-debug=none"], program);
    assert_eq!(plain.stderr, "");
    for mode in ["text", "translate", "all"] {
        assert_eq!(run(&[&format!("--output-debug={mode}")], program).assert_says("marker(2)").stdout, plain.stdout);
    }
}

#[test]
fn facts_can_stay_in_bodies() {
    let mentions = |flag| run(&["--text", flag], "fact. { a }. b :- a, fact.").stdout.matches("fact").count();
    assert_eq!(mentions("--preserve-facts=none"), 1);
    for flag in ["--preserve-facts=body", "--preserve-facts=all", "--keep-facts"] {
        assert_eq!(mentions(flag), 2, "{flag}");
    }
}

#[test]
fn shown_facts_can_have_a_literal() {
    assert!(run(&[], "fact.").stdout.contains("4 4 fact 0\n"));
    for flag in ["--preserve-facts=symtab", "--preserve-facts=all"] {
        let run = run(&[flag], "fact.");
        assert!(run.stdout.contains("4 4 fact 1 "), "{run}");
        run.answers().assert_shown(&["fact"]);
    }
}

#[test]
fn show_preds_selects_signatures() {
    run(&["--show-preds=a/0,b/1"], "a. b. b(1). c.").answers().assert_shown(&["a b(1)"]);
    frugo().arg("--show-preds=a").stdin("a.").run().assert_fails(1).assert_says("arity");
}

#[test]
fn rewrite_minimize_shows_the_criteria() {
    run(&["--rewrite-minimize"], "{ a }. :~ a. [2@1,x]").answers().assert_shown(&["", "a _criteria(1,2,(x,))"]);
}

#[test]
fn single_shot_and_verbose_change_no_answer() {
    run(&["--single-shot", "-V"], "{ a }.").answers().assert_shown(&["", "a"]);
}
