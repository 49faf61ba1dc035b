//! Queries that need no induction: frames, equations, patterns, stated axioms and larger models.

use oscsat::{Basis, Engine, Semantics, Verdict};

use crate::known::Fixture;
use crate::proofs::check_proof;
use crate::support::{fixture, replays, run, under, verdict};

fn winner(script: &str) -> Engine {
    let answer = oscsat::solve(script, &under(Semantics::Standard)).unwrap();
    assert_eq!(answer.verdict(), &Verdict::Unsat, "{script}");
    assert_eq!(answer.statistics().incidents, []);
    answer.statistics().engine.unwrap()
}

/// `(cons e0 (cons e1 … nil))`.
fn list(elements: impl DoubleEndedIterator<Item = usize>) -> String {
    elements.rfold("nil".into(), |rest, at| format!("(cons e{at} {rest})"))
}

/// That reversing a list of twelve elements does not reverse it. `annotate` gets the body and the
/// left side of each equation.
fn reversal(annotate: impl Fn(String, &str) -> String) -> String {
    let mut script = String::from(
        "(declare-sort E 0) (declare-sort L 0) (declare-const nil L) (declare-fun cons (E L) L)
         (declare-fun append (L L) L) (declare-fun reverse (L) L) (assert (= (reverse nil) nil))",
    );
    script.extend((0..12).map(|at| format!("(declare-const e{at} E)")));
    for (left, right) in [
        ("(append nil b)", "b"),
        ("(append (cons x a) b)", "(cons x (append a b))"),
        ("(reverse (cons x a))", "(append (reverse a) (cons x nil))"),
    ] {
        let equation = annotate(format!("(= {left} {right})"), left);
        script += &format!("(assert (forall ((x E) (a L) (b L)) {equation}))\n");
    }
    script + &format!("(assert (distinct (reverse {}) {}))", list(0..12), list((0..12).rev()))
}

#[test]
fn equations_are_matched_up_to_congruence() {
    let plain = reversal(|equation, _| equation);
    let annotated = reversal(|equation, left| format!("(! {equation} :pattern ({left}))"));
    for script in [plain, annotated] {
        assert_eq!(winner(&script), Engine::Triggers);
        let options = under(Semantics::Standard).kernel_only(true);
        assert_eq!(check_proof(&script, &options), Some(Basis::Kernel));
    }
}

#[test]
fn a_bad_pattern_costs_no_answer() {
    for pattern in
        ["()", "(x)", "((nowhere x))", "((+ x 1))", "((cons x nil))", "nil", "((not true))"]
    {
        let script = reversal(|equation, _| format!("(! {equation} :pattern {pattern})"));
        let session = format!("(push 1){script}(check-sat)(pop 1){script}(check-sat)");
        assert_eq!(run("", session).ok(), "unsat\nunsat\n", "{pattern}");
    }
}

#[test]
fn stated_axioms_are_used_at_the_terms_of_the_goal() {
    let Fixture { script, .. } = Fixture::named("paper/simple-paxos");
    let answer = oscsat::solve(&script, &under(Semantics::Wf)).unwrap();
    let axioms = answer.proof().unwrap().unwrap().axioms().iter().map(|axiom| axiom.to_smtlib());
    let pasted = script.replace("(check-sat)", &axioms.collect::<String>());
    let options = under(Semantics::Standard).kernel_only(true);
    assert_eq!(check_proof(&pasted, &options), Some(Basis::Kernel));
    let answer = oscsat::solve(&pasted, &options).unwrap();
    assert!(answer.statistics().tried.contains(&Engine::StatedAxioms));
}

#[test]
fn many_guarded_cuts_are_not_left_to_the_decision_procedure() {
    let cuts = run("axioms - --semantics wf --over types", fixture("families/cycle-4")).ok();
    assert_ne!(winner(&cuts), Engine::Osc);
}

#[test]
fn sorts_of_different_sizes_get_a_model() {
    let answer = oscsat::solve(&fixture("models/crews"), &under(Semantics::Standard)).unwrap();
    let sizes = ["Boat", "Rower", "Oar"].map(|sort| answer.model().unwrap().size(sort).unwrap());
    assert_eq!(sizes, [2, 6, 12]);
}

#[test]
fn breaking_symmetry_loses_no_model() {
    // A ring of `size` elements, each with two keys of its own.
    for size in 1..=7 {
        let steps = |count| (0..count).fold("x".to_owned(), |term, _| format!("(next {term})"));
        let apart: String =
            (1..size).map(|count| format!("(distinct x {})", steps(count))).collect();
        let script = format!(
            "(declare-sort S 0) (declare-sort K 0) (declare-fun next (S) S) (declare-fun owner (K) S)
             (declare-fun public (S) K) (declare-fun secret (S) K) (declare-const last K)
             (assert (forall ((x S)) (and (= x {}) {apart} (distinct (public x) (secret x))
                                          (= x (owner (public x)) (owner (secret x))))))",
            steps(size)
        );
        let answer = oscsat::solve(&script, &under(Semantics::Standard)).unwrap();
        let sizes = ["S", "K"].map(|sort| answer.model().unwrap().size(sort).unwrap());
        assert_eq!(sizes, [size, 2 * size]);
    }
}

#[test]
fn half_a_frame_condition_is_not_taken_for_a_whole() {
    let script = |frames: &str| {
        format!(
            "(declare-sort S 0) (declare-fun f (S) S) (declare-const a S) (declare-const b S)
             (declare-fun old (S S) Bool) (declare-fun new (S S) Bool)
             (assert (forall ((x S) (y S)) {frames})) (assert (forall ((x S)) (distinct x (f x))))
             (assert (new a b)) (assert (not (old a b)))"
        )
    };
    for (frames, expected) in [
        ("(= (old x y) (new x y))", Verdict::Unsat),
        ("(= (old y x) (new y x))", Verdict::Unsat),
        ("(=> (old x y) (new x y))", Verdict::Sat),
        ("(= (old x y) (new y x))", Verdict::Sat),
        ("(= (old x x) (new x x))", Verdict::Sat),
    ] {
        assert_eq!(verdict(&script(frames), &under(Semantics::Standard)), expected, "{frames}");
    }
}

/// The certificate of a script that needs no induction of ours, once its proof file has been
/// verified.
fn certificate(script: &str) -> String {
    let options = under(Semantics::Standard).kernel_only(true);
    assert_eq!(check_proof(script, &options), Some(Basis::Kernel));
    let certificate =
        oscsat::solve(script, &options).unwrap().proof().unwrap().unwrap().certificate();
    assert!(replays(&certificate), "{certificate}");
    certificate
}

#[test]
fn a_stated_axiom_proves_the_lemma_that_it_is_meant_for() {
    let script = fixture("pasted/seqlock-read");
    assert_eq!(winner(&script), Engine::StatedAxioms);
    assert!(certificate(&script).contains("; Step 2 of"));
}

/// That each of `count` transitions keeps each of as many invariants; with a `bug`, one does not.
fn all_at_once(count: usize, bug: bool) -> String {
    let mut script = String::from("(declare-sort S 0) (declare-fun next (S) S)");
    let keeps = |state: &str, at: usize| {
        let after = (at + 1) % count;
        format!("(forall ((x S)) (=> ({state}{at} x) ({state}{after} (next x))))")
    };
    for at in 0..count {
        script += &format!("(declare-fun old{at} (S) Bool) (declare-fun new{at} (S) Bool)");
    }
    script.extend((0..count).map(|at| format!("(assert {})", keeps("old", at))));
    let transition = |changed: usize| {
        let after = (changed + 1) % count;
        let update = |at: usize| match at == changed {
            true => format!("(forall ((x S)) (= (new{at} x) (or (old{at} x) (= x n))))"),
            false => format!("(forall ((x S)) (= (new{at} x) (old{at} x)))"),
        };
        let guard =
            if bug && after == 0 { "true".into() } else { format!("(old{after} (next n))") };
        format!("(exists ((n S)) (and {guard} {}))", (0..count).map(update).collect::<String>())
    };
    script += &format!("(assert (or {}))", (0..count).map(transition).collect::<String>());
    script
        + &format!(
            "(assert (not (and {})))",
            (0..count).map(|at| keeps("new", at)).collect::<String>()
        )
}

#[test]
fn all_transitions_and_invariants_at_once_are_proved_case_by_case() {
    let script = all_at_once(12, false);
    assert_eq!(winner(&script), Engine::Cases);
    assert!(certificate(&script).contains("case 144 of 144"));
    assert_eq!(verdict(&all_at_once(12, true), &under(Semantics::Standard)), Verdict::Sat);
}

#[test]
fn a_session_first_tries_the_engine_that_answered_before() {
    let script =
        "(declare-sort S 0) (declare-fun f (S) S) (declare-fun p (S) Bool) (declare-const a S)
        (assert (forall ((x S)) (=> (p x) (p (f x))))) (assert (p a))"
            .to_owned()
            + &"(check-sat-assuming ((not (p (f (f a))))))".repeat(3)
            + "(assert (forall ((x S)) (distinct x (f x)))) (check-sat)";
    let mut session = oscsat::Session::new(script.as_bytes(), under(Semantics::Standard));
    let mut answers = Vec::new();
    while session.advance().is_some() {
        let answer = session.check().unwrap();
        answers.push(format!("{} {}", answer.verdict(), answer.statistics().tried.len() == 1));
    }
    assert_eq!(answers, ["unsat false", "unsat false", "unsat true", "sat false"]);
}
