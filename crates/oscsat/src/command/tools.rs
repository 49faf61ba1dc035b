//! The commands other than `solve`.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use crate::{AxiomsOver, Basis, Error, Options, Problem, Review, Scope, Semantics, Verification};
use clap::CommandFactory;

use super::cli::{Cli, Input, Over, Tool};
use super::console::{Status, note, open, origin, print, reply};

fn report(error: &Error, path: &Path) -> Status {
    note(error.render(&origin(path)));
    Status::BadInput
}

/// Reads the input, and gives `work` the problem and the options, with the time that is left.
fn with_problem<T>(
    input: &Input,
    semantics: Option<Semantics>,
    work: impl FnOnce(&Problem, &Options) -> Result<T, Error>,
) -> Result<T, Status> {
    let options = input.common.options(semantics);
    let start = Instant::now();
    let problem =
        Problem::read(open(&input.file)?, &options).map_err(|error| report(&error, &input.file))?;
    let left = input.common.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
    let result = work(&problem, &left.into_iter().fold(options, Options::timeout));
    // Freeing a large problem takes time, and the process is about to end.
    std::mem::forget(problem);
    result.map_err(|error| report(&error, &input.file))
}

fn characterizations(
    problem: &Problem,
    options: &Options,
    count_only: bool,
    scope: Scope,
) -> Result<(), Error> {
    let mut regular = 0_u64;
    let mut summary = 0_u64;
    problem.characterizations(scope, options, |found| {
        if found.is_regular() {
            regular += 1;
        } else {
            summary += 1;
        }
        if !count_only {
            print(format_args!("{found}\n"));
        }
        ControlFlow::Continue(())
    })?;
    if count_only {
        print(format_args!(
            "regular: {regular}\nsummary: {summary}\ntotal: {}\n",
            regular + summary
        ));
    }
    Ok(())
}

/// What a valid proof has shown. The semantics may have come from the file, so the user must see
/// it.
fn scope(review: &Review) -> Option<String> {
    let checker = match review.basis? {
        Basis::Kernel => "the kernel alone",
        _ => "the kernel, and Z3 for the last step",
    };
    let orders = (!review.orders.is_empty()).then(|| format!(" for {}", review.orders.join(", ")));
    let orders = orders.unwrap_or_default();
    Some(format!("note: unsat under {}{orders}; checked by {checker}", review.semantics))
}

fn execute(tool: &Tool) -> Result<(), Status> {
    match tool {
        Tool::Fragment(input) => print(with_problem(input, None, Problem::fragment)?),
        Tool::Reduce(input) => print(with_problem(input, None, Problem::reduce)?),
        Tool::Bound(input) => print(with_problem(input, None, Problem::bounds)?),
        Tool::Characterizations { input, count, all } => {
            let scope = if *all { Scope::All } else { Scope::Consistent };
            with_problem(input, None, |problem, options| {
                characterizations(problem, options, *count, scope)
            })?;
        }
        Tool::Axioms { input, semantics, over } => {
            let over = if let Over::Types = over {
                AxiomsOver::Types
            } else {
                AxiomsOver::Characterizations
            };
            print(with_problem(input, *semantics, |problem, options| {
                problem.axioms(over, options)
            })?);
        }
        Tool::Verify { input, stored, semantics, kernel_only } => {
            let stored = open(stored)?;
            let review = with_problem(input, *semantics, |problem, options| {
                problem.review(stored, &options.clone().kernel_only(*kernel_only))
            })?;
            reply(&review.verification);
            scope(&review).into_iter().for_each(note);
            if review.verification != Verification::Valid {
                return Err(Status::BadInput);
            }
        }
        Tool::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "oscsat", &mut script);
            print(String::from_utf8_lossy(&script));
        }
    }
    Ok(())
}

pub fn run(tool: &Tool) -> Status {
    execute(tool).err().unwrap_or(Status::Success)
}
