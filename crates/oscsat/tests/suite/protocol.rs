//! The SMT-LIB protocol, and the clients that speak it.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use insta::assert_snapshot;
use itertools::Itertools;

use crate::limits::ENDLESS;
use crate::support::{command, feed, fixture, root, run};

/// Each `fixtures/dialogues/NAME.smt2` is sent with the arguments in its first line.
#[test]
fn dialogues() {
    let paths = root()
        .join("fixtures/dialogues")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect_vec();
    assert!(!paths.is_empty());
    for path in paths {
        let script = std::fs::read_to_string(&path).unwrap();
        let arguments = script.lines().next().unwrap().strip_prefix("; arguments:").unwrap();
        assert_snapshot!(
            path.file_stem().unwrap().to_str().unwrap(),
            run(&format!("-j 1 {arguments}"), &script).transcript()
        );
    }
}

#[test]
fn each_reply_comes_before_the_next_command_is_sent() {
    let mut child =
        command().arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines();
    // Not even a newline follows a command.
    for (commands, reply) in [
        ("(declare-const p Bool)(check-sat)", "sat"),
        ("(assert (xor p p))(check-sat)", "unsat"),
        ("(echo \"done\")", "done"),
    ] {
        stdin.write_all(commands.as_bytes()).unwrap();
        assert_eq!(replies.next().unwrap().unwrap(), reply);
    }
    stdin.write_all(b"(exit)").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_verifier_takes_the_semantics_from_the_environment() {
    let script = fixture("paper/paxos-simple") + "(get-info :reason-unknown)";
    let ask = |semantics: &str| {
        feed(
            command()
                .args(["-in", "-smt2"])
                .env("OSCSAT_SEMANTICS", semantics)
                .env("OSCSAT_ORDER", "lt"),
            &script,
        )
        .stdout
    };
    assert!(
        ask("standard")
            .starts_with("unknown\n(:reason-unknown \"satisfiable, but only an infinite model")
    );
    assert!(ask("nat").starts_with("unsat\n"));
}

#[test]
fn a_missing_option_is_unsupported_where_a_reply_is_expected() {
    let script = "(set-option :produce-proofs true) (set-option :produce-proofs false)
        (set-option :smt.mbqi true) (set-option :frobnicate 3) (check-sat)";
    assert_eq!(run("", script).ok(), "unsupported\nunsupported\nsat\n");
    assert_eq!(run("-in -smt2", script).ok(), "sat\n");
    assert_eq!(
        run("-in -smt2", format!("(set-option :print-success true) {script}")).ok(),
        "success\nunsupported\nsuccess\nsuccess\nunsupported\nsat\n"
    );
}

#[test]
fn there_is_a_structure_after_unknown() {
    let script = format!(
        "(set-option :timeout 100) (declare-datatypes ((C 0)) (((red) (green)))) (declare-const c C)
         {ENDLESS} (get-model) (get-value (c green (= (s z) z))) (assert true) (get-model)"
    );
    assert_snapshot!(run("--semantics finite", script).stdout);
}

#[test]
fn usage() {
    assert!(run("--version", "").ok().starts_with(&format!(
        "oscsat {} (Z3 {})",
        env!("CARGO_PKG_VERSION"),
        oscsat::z3_version()
    )));
    assert!(run("--help", "").ok().contains("Examples:"));
    assert!(run("completions bash", "").ok().contains("--semantics"));
    for arguments in [
        "--semantics wellfounded",
        "--timeout soon",
        "--memory 0",
        "-j 0",
        "--frobnicate",
        "verify",
        "--semantics all --model",
    ] {
        assert_eq!(run(arguments, "").status, Some(2), "{arguments}");
    }
    assert_eq!(run("no-such-file.smt2", "").status, Some(1));
    assert_snapshot!(run("", "(declare-const p Bool) (assert p)").transcript());
}
