//! Integers as an order, against the fixpoints for an abstract one.

use oscsat::{Basis, Semantics, Verdict};

use crate::generate::{Generated, problems};
use crate::proofs::check_proof;
use crate::reference;
use crate::support::{fixture, under, verdict};
use crate::theories::check_model;

/// `problem` over the integers from 0 on, and up to a constant if it `is_bounded`.
fn over_integers(problem: &Generated, is_bounded: bool) -> String {
    let range = if is_bounded { "(<= 0 x top)" } else { "(<= 0 x)" };
    let mut out = format!(
        "(define-sort T () Int) (declare-const top Int)
         (define-fun lt ((x T) (y T)) Bool (< x y)) (define-fun inside ((x T)) Bool {range})\n"
    );
    out += &problem.declarations();
    if problem.has_values {
        out += "(assert (forall ((x T) (v V)) (=> (inside x) (inside (f x v)))))\n";
    } else {
        let stays = |f| format!("(assert (forall ((x T)) (=> (inside x) (inside (f{f} x)))))\n");
        out.extend((0..problem.functions).map(stays));
    }
    out.extend((0..problem.constants).map(|c| format!("(assert (inside c{c}))\n")));
    out + &problem.assertions(|rule| format!("(=> (inside x) {rule})"))
}

#[test]
fn an_interval_is_finite_and_a_ray_is_nat() {
    let options = under(Semantics::Standard);
    let mut inductions = 0;
    let mut endless = 0;
    for problem in problems(41, 120) {
        let [standard, _, _, nat, finite] = reference::decide(&problem)[..] else { unreachable!() };
        for (is_bounded, is_satisfiable) in [(true, finite), (false, nat)] {
            let script = over_integers(&problem, is_bounded);
            match verdict(&script, &options) {
                // `nat` allows a finite order, whose elements can be repeated only in some
                // problems.
                Verdict::Unsat if !is_bounded && finite => {}
                found => assert_eq!(found == Verdict::Sat, is_satisfiable, "{found}\n{script}"),
            }
            if !is_satisfiable && standard {
                assert_eq!(
                    check_proof(&script, &options.clone().kernel_only(true)),
                    Some(Basis::Kernel),
                    "{script}"
                );
                inductions += 1;
            } else if is_satisfiable && !finite {
                check_model(&script);
                endless += 1;
            }
        }
    }
    assert!(inductions > 20 && endless > 2, "{inductions} {endless}");
}

#[test]
fn the_integers_are_not_well_founded() {
    let descent = |guard| {
        format!(
            "(declare-fun p (Int) Bool) (declare-const c Int) (assert (p c))
             (assert (forall ((x Int)) (=> (p x) (exists ((y Int)) (and {guard} (< y x) (p y))))))"
        )
    };
    let options = under(Semantics::Standard);
    assert_eq!(verdict(&descent("(<= (- 5) y)"), &options), Verdict::Unsat);
    check_model(&descent("true"));
    // No semantics is about the integers, whatever it says of the other sorts.
    for &semantics in Semantics::ALL {
        let answer = oscsat::solve(&descent("true"), &under(semantics)).unwrap();
        assert_eq!(
            (answer.verdict(), &answer.statistics().incidents[..]),
            (&Verdict::Sat, &[][..])
        );
    }
    check_model(&descent("(<= y 5)"));
}

#[test]
fn lemmas_are_found_over_the_integers() {
    let script = fixture("theories/termination-detection-int");
    let options = under(Semantics::Standard).kernel_only(true);
    assert_eq!(check_proof(&script, &options), Some(Basis::Kernel));
    let answer = oscsat::solve(&script, &options).unwrap();
    let explained = answer.proof().unwrap().unwrap().explain();
    assert!(explained.contains("(forall ((") && explained.contains(" Int)"), "{explained}");
}
