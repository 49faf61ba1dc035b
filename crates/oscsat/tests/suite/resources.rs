//! Limits that the system sets, and memory that must be given back.

use std::io::Write;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::limits::{ENDLESS, explosive};
use crate::support::{Run, command, feed, fixture, root, run};

/// Runs the binary with its address space limited to this many KiB.
fn confined(kibibytes: u64, arguments: &str, input: &str) -> Run {
    let line = format!("ulimit -v {kibibytes} && exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    feed(shell.args(["-c", &line, env!("CARGO_BIN_EXE_oscsat")]).current_dir(root()), input)
}

#[test]
fn a_limit_on_the_address_space_changes_no_answer() {
    for (name, semantics, verdict) in [
        ("paxos-simple", "wf", "unsat\n"),
        ("ring-leader", "finite", "unsat\n"),
        ("flexible-paxos", "wf", "unsat\n"),
        ("paxos-bug", "wf", "sat\n"),
        ("be-tree", "standard", "sat\n"),
    ] {
        let arguments = format!("--semantics {semantics} --order lt -j 8 --timeout 120");
        let result = confined(1_500_000, &arguments, &fixture(&format!("paper/{name}")));
        assert_eq!((&*result.stdout, &*result.stderr), (verdict, ""), "{name}");
    }
}

#[test]
fn with_too_little_address_space_the_reason_is_given() {
    let mut refusals = 0;
    for mebibytes in (80..=260).step_by(20) {
        let result = confined(mebibytes << 10, "--semantics finite --timeout 0.5", ENDLESS);
        assert!(result.stderr.contains("unknown: "), "{mebibytes}: {result:?}");
        refusals += usize::from(result.stderr.contains("out of memory"));
        assert_eq!(result.ok(), "unknown\n", "{mebibytes}");
    }
    assert!(refusals > 0);
}

#[test]
fn the_query_after_one_that_ran_out_of_memory_is_answered() {
    let constants: String = (0..40).map(|n| format!("(declare-const c{n} S)")).collect();
    let names: String = (0..40).map(|n| format!(" c{n}")).collect();
    let while_solving = format!(
        "(declare-sort S 0) {constants} (declare-fun f (S S S S) S) (assert (distinct{names}))
         (assert (forall ((w S) (x S) (y S) (z S)) (not (or (= (f w x y z) w) (= (f w x y z) z))))) (check-sat)"
    );
    for hard in [while_solving, explosive()] {
        let easy = fixture("paper/paxos-simple-bug");
        let script = format!("(push) {hard} (pop) (push) {easy} (pop) (assert false) (check-sat)");
        let result = run("--memory 100 --timeout 120", script);
        assert!(result.stderr.starts_with("unknown: out of memory"), "{result:?}");
        assert_eq!(result.ok(), "unknown\nsat\nunsat\n");
    }
}

#[test]
fn sigterm_ends_the_children_of_a_batch() {
    // Opening a pipe waits for its reader, and writing to it fails once that has gone.
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.smt2", "b.smt2"].map(|name| folder.path().join(name));
    assert!(Command::new("mkfifo").args(&paths).status().unwrap().success());
    let mut batch = command();
    batch.args(&paths).args(["-j", "2", "--timeout", "120"]).stdout(Stdio::piped());
    let batch = batch.spawn().unwrap();
    let pipes = paths.map(|path| std::fs::File::options().write(true).open(path).unwrap());

    kill_process(Pid::from_child(&batch), Signal::TERM).unwrap();
    let output = batch.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (None, 0));
    for mut pipe in pipes {
        assert_eq!(pipe.write(b" ").unwrap_err().kind(), std::io::ErrorKind::BrokenPipe);
    }
}
