//! The SMT-LIB protocol, and the clients that speak it.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use insta::assert_snapshot;
use itertools::Itertools;
use oscsat::{Event, Options, Session};
use proptest::prelude::*;

use crate::generate::sample;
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
    let (mut stdin, mut replies) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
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

fn replies(script: &str) -> Vec<String> {
    let (mut session, mut replies) =
        (Session::new(script.as_bytes(), Options::default().jobs(1)), Vec::new());
    while let Some(event) = session.advance() {
        if let Event::CheckSat = event {
            replies.push(session.check().unwrap().verdict().to_string());
        }
    }
    replies
}

#[test]
fn push_and_pop_agree_with_starting_afresh() {
    let formulas = [
        "(p a)",
        "(not (p b))",
        "(= a b)",
        "(forall ((x S)) (p x))",
        "(not (p c))",
        "(= c a)",
        "(forall ((x S)) (= x b))",
    ];
    let step = prop_oneof![
        4 => prop::sample::select(formulas.to_vec()).prop_map(|formula| format!("(assert {formula})")),
        3 => prop::sample::select(vec!["(push)", "(push 2)", "(pop)", "(pop 1)", "(pop 2)"]).prop_map(String::from),
        1 => Just("(declare-const c S)".to_owned()),
        3 => Just("(check-sat)".to_owned()),
    ];
    let header =
        "(declare-sort S 0) (declare-fun p (S) Bool) (declare-const a S) (declare-const b S)";
    let mut seen = std::collections::BTreeSet::new();
    for steps in sample(prop::collection::vec(step, 30), 1, 60) {
        let (mut levels, mut expected) = (vec![String::from(header)], Vec::new());
        for step in &steps {
            let count = if step.ends_with("2)") { 2 } else { 1 };
            match &step[..4] {
                "(pus" => levels.resize(levels.len() + count, String::new()),
                "(pop" if count < levels.len() => levels.truncate(levels.len() - count),
                "(pop" => {}
                "(che" => expected.extend(replies(&(levels.concat() + step))),
                _ => *levels.last_mut().unwrap() += step,
            }
        }
        assert_eq!(replies(&format!("{header}{}", steps.concat())), expected, "{steps:?}");
        seen.extend(expected);
    }
    assert_eq!(seen.into_iter().join(" "), "sat unknown unsat");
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
