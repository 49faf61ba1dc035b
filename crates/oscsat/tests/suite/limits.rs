//! Large and hard input. What is asserted is the outcome, never the time.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use oscsat::{Monitor, Options, Reason, Semantics, Verdict};

use crate::generate::TOTAL_ORDER;
use crate::support::{command, run, verdict};

const HEADER: &str = "(declare-sort S 0) (declare-const a S) (declare-const b S) (declare-fun f (S) S) (declare-fun g (S S) S)
    (declare-fun p (S) Bool) (declare-const q Bool) (declare-const r Bool)";

/// Every model is infinite: `s` pairs all elements, and `t` all but one. No rule of ours knows of
/// parity.
pub const ENDLESS: &str = "(declare-sort S 0) (declare-const z S) (declare-fun s (S) S) (declare-fun t (S) S)
    (assert (forall ((x S)) (and (= (s (s x)) x) (distinct (s x) x) (= (t (t x)) x) (= (= (t x) x) (= x z))))) (check-sat)";

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_nesting_is_solved() {
    let deep = |open, core, close| nested(open, core, close, 100_000);
    let formulas = [
        deep("(not ", "q", ")"),
        deep("(and q (or r ", "(p a)", "))"),
        deep("(= q ", "r", ")"),
        deep("(let ((q (not q))) ", "q", ")"),
        deep("(forall ((x S)) ", "(p x)", ")"),
        format!("(p {})", deep("(f ", "a", ")")),
        format!("(p {})", deep("(ite q a ", "b", ")")),
    ];
    for formula in formulas {
        let script =
            format!("{HEADER}(assert {formula})(check-sat)(assert (not {formula}))(check-sat)");
        assert_eq!(run("", script).ok(), "sat\nunsat\n", "{}", &formula[..20]);
    }
}

#[test]
fn shared_terms_stay_shared() {
    let doubling = [
        ("(x a)", "(x (g x x))", "(and (p x) (not (p a)))"),
        ("(x q)", "(x (xor x (and x r)))", "x"),
        ("(x a)", "(x (ite (p x) (f x) (g x x)))", "(distinct x a)"),
    ];
    for (start, step, end) in doubling {
        let formula =
            format!("(let ({start}) {})", nested(&format!("(let ({step}) "), end, ")", 200));
        assert_eq!(
            run("", format!("{HEADER}(assert {formula})(check-sat)")).ok(),
            "sat\n",
            "{step}"
        );
    }
    let equivalences = nested("(= (p x) (xor (p (f x)) ", "(lt (f x) x)", "))", 500);
    let script = format!(
        "{TOTAL_ORDER}(declare-fun p (T) Bool) (declare-fun f (T) T) (assert (forall ((x T)) {equivalences}))(check-sat)"
    );
    assert_eq!(run("--semantics wf", &script).ok(), "unsat\n");
    assert!(run("reduce -", &script).ok().len() < 40 * script.len());
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let result =
        run("", format!("(assert {})(check-sat)", nested("(not ", "true", ")", 1_000_001)));
    assert_eq!((result.status, result.stdout.lines().count()), (Some(1), 1));
    assert!(result.stdout.contains("limit of 1000000 levels"));
}

/// Each definition doubles the depth of the last.
pub fn explosive() -> String {
    let definitions =
        (1..60).map(|n| format!("(define-fun h{n} ((x S)) S (h{0} (h{0} x)))", n - 1));
    format!(
        "{HEADER}(define-fun h0 ((x S)) S (f x)){}(assert (p (h59 a)))(check-sat)",
        definitions.collect::<String>()
    )
}

#[test]
fn limits_end_every_phase() {
    for (flags, script, reason) in [
        ("--timeout 0.2 --semantics finite", ENDLESS.into(), "timeout"),
        ("--timeout 0.2", explosive(), "timeout"),
        ("--memory 100", explosive(), "out of memory"),
    ] {
        let result = run(flags, script);
        assert!(result.stderr.starts_with(&format!("unknown: {reason}")), "{result:?}");
        assert_eq!(result.ok(), "unknown\n");
    }
    let script = format!("(set-option :timeout 200){ENDLESS}(get-info :reason-unknown)");
    assert_eq!(run("--semantics finite", script).ok(), "unknown\n(:reason-unknown \"timeout\")\n");
}

#[test]
fn a_huge_grounding_goes_to_the_other_engines() {
    let constants: String =
        (0..60).map(|n| format!("(declare-const v{n} V) (assert (e v{n} v{}))", n / 2)).collect();
    let script = format!(
        "{TOTAL_ORDER}(declare-sort V 0) (declare-fun e (V V) Bool) (declare-fun p (T V V V V V) Bool) (declare-fun f (T) T){constants}
         (assert (forall ((x T) (a V) (b V) (c V) (d V) (h V)) (=> (p x a b c d h) (p (f x) b c d h a))))"
    );
    assert_eq!(
        verdict(&script, &Options::default().semantics(Semantics::Wf).memory(1 << 30)),
        Verdict::Sat
    );
}

#[test]
fn an_interrupt_answers_unknown_with_what_was_tried() {
    let monitor = Monitor::default();
    let answer = std::thread::scope(|scope| {
        scope.spawn(|| {
            while monitor.running().is_empty() {
                std::thread::yield_now();
            }
            monitor.interrupt();
        });
        oscsat::solve(
            ENDLESS,
            &Options::default().semantics(Semantics::Finite).monitor(monitor.clone()),
        )
        .unwrap()
    });
    assert_eq!(answer.verdict(), &Verdict::Unknown(Reason::Interrupted));
    assert_eq!(
        answer.reason().unwrap(),
        "interrupted; tried instantiation, finite-models, finiteness, triggers, z3"
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let arguments = ["characterizations", "fixtures/families/cycle-16.smt2", "--all"];
    let mut child =
        command().args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap()
            .starts_with("summary")
    );
    let mut complaints = String::new();
    child.stderr.take().unwrap().read_to_string(&mut complaints).unwrap();
    assert_eq!((child.wait().unwrap().code(), &*complaints), (Some(0), ""));
}
