//! The `oscsat` command. It is in the library so that the Python package can hold it too.

mod batch;
mod children;
mod cli;
mod clients;
mod console;
mod file_report;
mod lemma_log;
mod progress;
mod solve;
mod tools;

use std::ffi::OsString;

use self::cli::{Cli, Command, Solve};
use clap::Parser;

/// Runs the command with these `arguments`, the first of which is its name, and ends the process.
/// `launcher` is the program, and any first arguments, that start it again.
#[doc(hidden)]
pub fn run_command(arguments: Vec<OsString>, launcher: Vec<OsString>) -> ! {
    silence_workers();
    let (arguments, client) = clients::translate(arguments);
    let cli = Cli::parse_from(cli::with_default_command(arguments));
    let status = match cli.command {
        Command::Solve(arguments) => solve::run(&Solve { launcher, ..arguments }, client),
        Command::Tool(tool) => tools::run(&tool),
    };
    console::flush();
    console::halt(status)
}

/// A worker that panics is reported as an engine that died, in one line.
fn silence_workers() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_worker = std::thread::current().name() == Some(oscsat_portfolio::WORKER_NAME);
        if !is_worker || std::env::var_os("RUST_BACKTRACE").is_some() {
            report(panic);
        }
    }));
}
