//! Running the binary, the library and cvc5.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use oscsat::{Options, Semantics, Verdict};

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn fixture(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("fixtures/{name}.smt2"))).unwrap()
}

/// Options for repeatable runs. The timeout only keeps a broken build from hanging.
pub fn under(semantics: Semantics) -> Options {
    Options::default().semantics(semantics).jobs(1).timeout(Duration::from_secs(120))
}

pub fn verdict(script: &str, options: &Options) -> Verdict {
    oscsat::solve(script, options)
        .unwrap_or_else(|error| panic!("{error}\n{script}"))
        .verdict()
        .clone()
}

/// The verdicts under standard, wf, upwf, nat and finite, each solved on its own.
pub fn verdicts(script: &str) -> String {
    Semantics::ALL
        .iter()
        .map(|&semantics| verdict(script, &under(semantics)).to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.stdout
    }

    pub fn transcript(&self) -> String {
        format!("{}--- status {}\n{}", self.stdout, self.status.unwrap(), self.stderr)
    }
}

/// The binary, in the project's root and with none of its variables set.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_oscsat"));
    command.current_dir(root());
    for name in ["OSCSAT_SEMANTICS", "OSCSAT_ORDER", "OSCSAT_LEMMA_LOG", "COLUMNS"] {
        command.env_remove(name);
    }
    command
}

pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let input = input.as_ref();
    let output = std::thread::scope(|scope| {
        // The child may well stop reading early.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code(), stdout, stderr }
}

/// Runs the binary with `arguments`, which are split at spaces.
pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    feed(command().args(arguments.split_whitespace()), input)
}

/// What cvc5 prints for a script.
pub fn cvc5(script: &str) -> String {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(script.as_bytes()).unwrap();
    let run = feed(Command::new("cvc5").args(["--lang=smt2", "--quiet"]).arg(file.path()), "");
    run.stdout + &run.stderr
}

/// Whether cvc5 answers `unsat` to every query of a certificate, and says nothing else.
pub fn replays(certificate: &str) -> bool {
    let queries = certificate.lines().filter(|line| *line == "(check-sat)").count();
    queries > 0 && cvc5(certificate) == "unsat\n".repeat(queries)
}
