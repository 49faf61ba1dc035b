//! `oscsat solve` on many files. Each gets a process of its own, so that no file can take memory
//! or a crash out of the others' answers.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::ValueEnum;
use indicatif::ProgressBar;
use itertools::Itertools;

use super::children::Children;
use super::cli::{Choice, Solve, misuse};
use super::console::{Status, note, reply};
use super::file_report::FileReport;

/// Without --timeout, a file that takes longer than this goes to the back of the queue, and gets
/// four times as long in its next turn. So hard files never keep easy ones waiting.
const FIRST_TURN: Duration = Duration::from_secs(2);

/// Adds `path`, or the scripts below it in order of name. Links to folders are not followed.
fn collect(path: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = path.read_dir() else { return files.push(path.into()) };
    for entry in entries.flatten().sorted_by_key(|entry| entry.file_name()) {
        let path = entry.path();
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        let is_script =
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case("smt2")) && !path.is_dir();
        if is_folder || is_script {
            collect(&path, files);
        }
    }
}

fn solve(
    file: &Path,
    arguments: &Solve,
    timeout: Duration,
    children: &Children,
) -> io::Result<Output> {
    let (program, first) = arguments.launcher.split_first().ok_or(io::ErrorKind::NotFound)?;
    let mut command = Command::new(program);
    command.args(first).args(["solve", "--json", "--jobs=1"]);
    command.arg(format!("--timeout={}", timeout.as_secs_f64()));
    children.output(command.args(inherited_flags(arguments)).arg("--").arg(file))
}

/// The flags of the batch that each file is solved with.
fn inherited_flags(arguments: &Solve) -> Vec<String> {
    let mut flags = Vec::new();
    if !arguments.json || arguments.no_evidence {
        flags.push("--no-evidence".into());
    }
    if arguments.minimize {
        flags.push("--minimize".into());
    }
    if arguments.kernel_only {
        flags.push("--kernel-only".into());
    }
    if let Some(strategy) = arguments.strategy.to_possible_value() {
        flags.push(format!("--strategy={}", strategy.get_name()));
    }
    match arguments.semantics {
        Some(Choice::One(semantics)) => flags.push(format!("--semantics={semantics}")),
        Some(Choice::All) => flags.push("--semantics=all".into()),
        None => {}
    }
    if let Some(bytes) = arguments.common.memory {
        flags.push(format!("--memory={}K", bytes.div_ceil(1024)));
    }
    flags.extend(arguments.lemma.iter().map(|formula| format!("--lemma={formula}")));
    flags.extend(arguments.common.order.iter().map(|name| format!("--order={name}")));
    flags
}

/// The time that a file gets, by its position.
struct Turn {
    position: usize,
    timeout: Duration,
}

/// What the workers share.
struct State {
    queue: VecDeque<Turn>,
    /// First turns that ended before those of earlier files; `None` if the file was put back.
    early: BTreeMap<usize, Option<String>>,
    printed: usize,
    status: Status,
}

impl State {
    /// Prints in the order of the files, apart from those that needed another turn.
    fn finish(&mut self, position: usize, line: Option<String>, bar: &ProgressBar) {
        let mut lines = Vec::new();
        if position < self.printed || self.early.contains_key(&position) {
            lines.extend(line);
        } else {
            self.early.insert(position, line);
        }
        while let Some(line) = self.early.remove(&self.printed) {
            lines.extend(line);
            self.printed += 1;
        }
        bar.suspend(|| lines.iter().for_each(reply));
    }
}

struct Batch<'a> {
    arguments: &'a Solve,
    files: Vec<PathBuf>,
    state: Mutex<State>,
    children: Children,
    bar: ProgressBar,
}

impl Batch<'_> {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_turn(&self) -> Option<Turn> {
        self.state().queue.pop_front()
    }

    fn work(&self) {
        while let Some(turn) = self.next_turn() {
            self.take(turn);
        }
    }

    fn take(&self, Turn { position, timeout }: Turn) {
        let Self { arguments, bar, .. } = self;
        let file = &self.files[position];
        let report =
            FileReport::new(solve(file, arguments, timeout, &self.children), arguments.json);
        for incident in report.incidents() {
            bar.suspend(|| note(format!("warning: {}: {incident}", file.display())));
        }
        let mut state = self.state();
        if arguments.common.timeout.is_none() && report.has_timeout() {
            state.queue.push_back(Turn { position, timeout: timeout.saturating_mul(4) });
            return state.finish(position, None, bar);
        }
        if report.error().is_some() {
            state.status = Status::BadInput;
        }
        state.finish(position, Some(report.text(file, arguments)), bar);
        bar.inc(1);
    }
}

pub fn run(arguments: &Solve) -> Status {
    if arguments.wants_evidence() || arguments.files.iter().any(|file| file == Path::new("-")) {
        misuse(
            "--model, --explain, --proof, --certificate, --draw and - take a single script; --json gives evidence for many",
        );
    }
    // A bad variable in the environment is bad usage here, and not an error in every file.
    arguments.options();
    let mut files = Vec::new();
    arguments.files.iter().for_each(|path| collect(path, &mut files));
    if files.is_empty() {
        note("warning: there is no .smt2 file to solve");
    }
    let timeout = arguments.common.timeout.unwrap_or(FIRST_TURN);
    let queue = (0..files.len()).map(|position| Turn { position, timeout }).collect();
    let state = State { queue, early: BTreeMap::new(), printed: 0, status: Status::Success };
    let batch = Batch {
        arguments,
        state: Mutex::new(state),
        children: Children::default(),
        bar: ProgressBar::new(files.len() as u64),
        files,
    };
    if let Err(error) = batch.children.end_with_this_process() {
        note(format!("warning: SIGTERM will leave the solvers running: {error}"));
    }

    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let workers = arguments.jobs.map_or_else(cores, usize::from).min(batch.files.len());
    batch.bar.tick();
    std::thread::scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|| batch.work());
        }
    });
    batch.bar.finish_and_clear();
    batch.state().status
}
