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
use serde_json::Value;

use super::children::Children;
use super::cli::{Choice, Solve, misuse};
use super::console::{Status, note, reply};
use super::solve::error_json;

/// Without --timeout, a file that takes longer than this goes to the back of the queue, and gets
/// four times as long in its next turn. So hard files never keep easy ones waiting.
const FIRST_TURN: Duration = Duration::from_secs(2);

/// Adds `path`, or the scripts below it in order of name. Links to folders are not followed.
fn collect(path: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = path.read_dir() else { return files.push(path.into()) };
    for entry in entries.flatten().sorted_by_key(|entry| entry.file_name()) {
        let is_script = entry
            .path()
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("smt2"));
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) || is_script && !entry.path().is_dir()
        {
            collect(&entry.path(), files);
        }
    }
}

/// The lines of JSON for one file: one for each `check-sat` or error.
struct Report(Vec<Value>);

impl Report {
    fn new(output: io::Result<Output>, is_json: bool) -> Self {
        let failure =
            |message: &str| error_json(message.trim().trim_start_matches("error: "), None);
        let output = match output {
            Ok(output) => output,
            Err(error) => return Self(vec![failure(&error.to_string())]),
        };
        let stdout = String::from_utf8_lossy(&output.stdout);
        let stderr = String::from_utf8_lossy(&output.stderr);
        let mut lines: Vec<Value> =
            stdout.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
        match output.status.code() {
            Some(0) if lines.is_empty() && is_json => {
                lines.push(serde_json::json!({ "version": crate::JSON_VERSION, "verdict": null }))
            }
            Some(0) => {}
            Some(_) if !lines.is_empty() => {}
            Some(_) => lines.push(failure(stderr.lines().next().unwrap_or_default())),
            None => lines.push(failure(&format!("the solver was ended ({})", output.status))),
        }
        Self(lines)
    }

    fn answers(&self) -> impl Iterator<Item = &Value> {
        self.0.iter().flat_map(|line| {
            line["verdicts"].as_array().map_or(std::slice::from_ref(line), Vec::as_slice)
        })
    }

    fn has_timeout(&self) -> bool {
        self.answers().any(|answer| answer["reason"]["code"] == "timeout")
    }

    fn incidents(&self) -> impl Iterator<Item = &str> {
        let lists = self.0.iter().filter_map(|line| line["statistics"]["incidents"].as_array());
        lists.flatten().filter_map(Value::as_str)
    }

    fn error(&self) -> Option<&str> {
        self.0.iter().find_map(|line| line["error"]["message"].as_str())
    }

    fn text(self, file: &Path, arguments: &Solve) -> String {
        let name = file.display().to_string();
        if arguments.json {
            let named = |mut line: Value| {
                line["file"] = name.as_str().into();
                line
            };
            return self.0.into_iter().map(named).join("\n");
        }
        let verdict = |answer: &Value| {
            let semantics =
                answer["semantics"].as_str().filter(|_| arguments.semantics == Some(Choice::All));
            let reason = answer["reason"]["message"].as_str().map(|reason| format!(" ({reason})"));
            let verdict = answer["verdict"].as_str().unwrap_or("n/a");
            format!(
                "{}{verdict}{}",
                semantics.map(|name| format!("{name}=")).unwrap_or_default(),
                reason.unwrap_or_default()
            )
        };
        let outcome = match self.error() {
            Some(message) => format!("error: {message}"),
            None if self.0.is_empty() => "no check-sat".into(),
            None => self.answers().map(verdict).join(" "),
        };
        format!("{name}: {outcome}").replace(char::is_control, " ")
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
    command.args(first);
    command.args(["solve", "--json", "--jobs=1", &format!("--timeout={}", timeout.as_secs_f64())]);
    command
        .args((!arguments.json || arguments.no_evidence).then_some("--no-evidence"))
        .args(arguments.minimize.then_some("--minimize"))
        .args(arguments.kernel_only.then_some("--kernel-only"));
    command.args(
        arguments
            .strategy
            .to_possible_value()
            .map(|value| format!("--strategy={}", value.get_name())),
    );
    command.args(arguments.semantics.map(|choice| {
        format!("--semantics={}", if let Choice::One(one) = choice { one.name() } else { "all" })
    }));
    command.args(arguments.lemma.iter().map(|formula| format!("--lemma={formula}")));
    command.args(arguments.common.order.iter().map(|name| format!("--order={name}")));
    command
        .args(arguments.common.memory.map(|bytes| format!("--memory={}K", bytes.div_ceil(1024))));
    children.output(command.arg("--").arg(file))
}

struct Batch {
    /// The files to solve, by position, each with its time.
    queue: VecDeque<(usize, Duration)>,
    /// First turns that ended before those of earlier files; `None` if the file was put back.
    early: BTreeMap<usize, Option<String>>,
    printed: usize,
    status: Status,
}

impl Batch {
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

fn lock(batch: &Mutex<Batch>) -> MutexGuard<'_, Batch> {
    batch.lock().unwrap_or_else(PoisonError::into_inner)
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
    let queue = (0..files.len())
        .map(|position| (position, arguments.common.timeout.unwrap_or(FIRST_TURN)))
        .collect();
    let batch =
        Mutex::new(Batch { queue, early: BTreeMap::new(), printed: 0, status: Status::Success });
    let bar = ProgressBar::new(files.len() as u64);
    let jobs = arguments.jobs.map(usize::from);
    let children = Children::default();
    if let Err(error) = children.end_with_this_process() {
        note(format!("warning: SIGTERM will leave the solvers running: {error}"));
    }
    let next = || lock(&batch).queue.pop_front();
    let work = || {
        while let Some((position, timeout)) = next() {
            let output = solve(&files[position], arguments, timeout, &children);
            let report = Report::new(output, arguments.json);
            for incident in report.incidents() {
                bar.suspend(|| note(format!("warning: {}: {incident}", files[position].display())));
            }
            let mut batch = lock(&batch);
            if arguments.common.timeout.is_none() && report.has_timeout() {
                batch.queue.push_back((position, timeout.saturating_mul(4)));
                batch.finish(position, None, &bar);
            } else {
                batch.status =
                    if report.error().is_some() { Status::BadInput } else { batch.status };
                batch.finish(position, Some(report.text(&files[position], arguments)), &bar);
                bar.inc(1);
            }
        }
    };
    bar.tick();
    let jobs = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    std::thread::scope(|scope| (0..jobs.min(files.len())).for_each(|_| drop(scope.spawn(work))));
    bar.finish_and_clear();
    lock(&batch).status
}
