//! Many files at once.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use insta::assert_snapshot;
use serde_json::Value;
use tempfile::TempDir;

use crate::limits::ENDLESS;
use crate::support::{command, feed, fixture};

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("more")).unwrap();
    for (name, script) in [
        ("a-hard.smt2", ENDLESS),
        ("b-bad.smt2", "(assert (p))\n(check-sat)"),
        ("c-proof.smt2", &fixture("paper/paxos-simple")),
        ("more/d-twice.smt2", "(check-sat) (assert false) (check-sat)"),
        ("more/e-silent.smt2", "(assert true)"),
        ("more/notes.txt", "not a script"),
    ] {
        std::fs::write(folder.path().join(name), script).unwrap();
    }
    folder
}

#[test]
fn every_file_gets_its_line() {
    let folder = folder();
    let arguments =
        ["solve", ".", "missing.smt2", "-j", "2", "--semantics", "finite", "--timeout", "3"];
    assert_snapshot!(feed(command().current_dir(&folder).args(arguments), "").transcript());
}

#[test]
fn json_lines_name_their_files() {
    let folder = folder();
    let result = feed(
        command().current_dir(&folder).args([
            "c-proof.smt2",
            "b-bad.smt2",
            "--json",
            "--semantics",
            "wf",
        ]),
        "",
    );
    let lines: Vec<Value> =
        result.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        (&lines[0]["file"], &lines[0]["verdict"]),
        (&"c-proof.smt2".into(), &"unsat".into())
    );
    assert_eq!(lines[0]["proof"]["axioms"].as_array().unwrap().len(), 1);
    assert_eq!((&lines[1]["file"], &lines[1]["error"]["line"]), (&"b-bad.smt2".into(), &1.into()));
}

#[test]
fn a_hard_file_keeps_no_other_waiting() {
    let folder = folder();
    let arguments = ["a-hard.smt2", "c-proof.smt2", "-j", "1", "--semantics", "finite"];
    let mut child =
        command().current_dir(&folder).args(arguments).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    // Replacing the hard file lets its next turn, and so the run, end.
    assert_eq!(lines.next().unwrap().unwrap(), "c-proof.smt2: unsat");
    std::fs::write(folder.path().join("easy"), "(check-sat)").unwrap();
    std::fs::rename(folder.path().join("easy"), folder.path().join("a-hard.smt2")).unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "a-hard.smt2: sat");
    assert!(child.wait().unwrap().success());
}
