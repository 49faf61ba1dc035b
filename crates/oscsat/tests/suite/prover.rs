//! Queries that need no induction: frames, equations, patterns, stated axioms and larger models.

use oscsat::{Basis, Engine, Semantics, Verdict};

use crate::known::Fixture;
use crate::proofs::check_proof;
use crate::support::{fixture, run, under, verdict};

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
