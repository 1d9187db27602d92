//! The command: arguments, standard streams and exit codes. This is not part of the library's API.

mod args;
mod check;
mod diminish;
mod separate;
mod shots;
mod sizes;
mod solve;
mod system;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tracing_subscriber::fmt::format::FmtSpan;

use crate::diagnostics::Outcome;
use crate::driver::{Error, ErrorKind, Session, Settings};
use args::{Cli, Command, Program};

const DONE: u8 = 0;
const USAGE: u8 = 1;
const LIMIT: u8 = 33;
const WRONG_INPUT: u8 = 65;
const CANNOT_WRITE: u8 = 74;

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    let cli = match Cli::try_parse_from(separate::separate(std::env::args_os().collect())) {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { USAGE } else { DONE }.into();
        }
    };
    let mut out = system::stdout();
    let result = match cli.command {
        None => {
            let mut settings = cli.program.settings();
            cli.output.apply(&mut settings);
            cli.part.apply(&mut settings);
            run(&cli.program, &settings, |session| session.ground(&mut out).map(|()| DONE))
        }
        Some(Command::Solve(args)) => solve::run(&args, &mut out),
        Some(Command::Check(args)) => check::check(&args, &mut out),
        Some(Command::Why(args)) => check::why(&args, &mut out),
        Some(Command::Estimate(args)) => sizes::estimate(&args, &mut out),
        Some(Command::Rewrite(args)) => sizes::rewrite(&args, &mut out),
        Some(Command::Diminish(args)) => diminish::run(&args, &mut out),
        Some(Command::Shots(args)) => shots::run(&args, &mut out),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "frugo", &mut script);
            printed(out.write_all(&script))
        }
        Some(Command::Man) => printed(clap_mangen::Man::new(Cli::command()).render(&mut out)),
    };
    result.unwrap_or_else(|error| fail(&error)).into()
}

/// Reads the program and runs `body`, which gives the exit code.
fn run(program: &Program, settings: &Settings, body: impl FnOnce(&mut Session) -> Outcome<u8>) -> Result<u8, Error> {
    system::supervise(settings, true);
    session(program, settings, body)
}

/// Reads the program and runs `body`, with the tracing and the statistics that were asked for.
fn session<T>(
    program: &Program,
    settings: &Settings,
    body: impl FnOnce(&mut Session) -> Outcome<T>,
) -> Result<T, Error> {
    trace(program);
    Session::run(settings, |session| {
        let outcome = body(session);
        session.flush_warnings();
        settings.profile.inspect(|&layout| system::complain(&sizes::profile(session, layout)));
        print_stats(program, session);
        outcome
    })
}

/// Prints the statistics that `--stats` asks for, after any warnings.
fn print_stats(program: &Program, session: &mut Session) {
    session.flush_warnings();
    if program.wants_stats() {
        system::complain(&session.stats.to_string());
    }
}

/// Starts the tracing that `--verbose` asks for.
fn trace(program: &Program) {
    if let Some(level @ 1..) = program.verbose {
        let level = if level == 1 { tracing::Level::INFO } else { tracing::Level::DEBUG };
        let format = tracing_subscriber::fmt().with_writer(io::stderr).with_target(false).without_time();
        format
            .with_max_level(level)
            .with_span_events(FmtSpan::CLOSE)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .init();
    }
}

fn printed(result: io::Result<()>) -> Result<u8, Error> {
    let error = |error: io::Error| Error {
        kind: ErrorKind::Io(error.kind()),
        message: format!("frugo: error: cannot write the output: {error}"),
    };
    result.map(|()| DONE).map_err(error)
}

/// Prints the error and returns its exit code. A reader that has seen enough is no error.
fn fail(error: &Error) -> u8 {
    let code = match error.kind {
        ErrorKind::Io(io::ErrorKind::BrokenPipe) => return DONE,
        ErrorKind::Io(_) => CANNOT_WRITE,
        ErrorKind::Input => WRONG_INPUT,
        _ => LIMIT,
    };
    system::complain(&format!("{error}\n"));
    code
}
