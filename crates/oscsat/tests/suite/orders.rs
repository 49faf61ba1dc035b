//! Which relation a semantics is about, and which induction that allows.

use oscsat::{ErrorKind, Semantics, Strategy, Verdict};

use crate::generate::TOTAL_ORDER;
use crate::support::{command, feed, fixture, run, under, verdict, verdicts};

const RELATION: &str = "(declare-sort T 0) (declare-fun r (T T) Bool) (declare-fun f (T) T) (declare-const a T) (declare-const b T)";
const TRANSITIVE: &str = "(assert (forall ((x T) (y T) (z T)) (=> (and (r x y) (r y z)) (r x z))))";
const ASYMMETRIC: &str = "(assert (forall ((x T) (y T)) (not (and (r x y) (r y x)))))";
const DESCENDS: &str = "(assert (forall ((x T)) (and (r (f x) x) (distinct (f x) x))))";

fn with_r(assertions: &str, semantics: Semantics) -> Verdict {
    verdict(&format!("{RELATION}{assertions}"), &under(semantics).order("r"))
}

#[test]
fn orders_are_found_however_they_are_spelled() {
    let spellings = [
        // Ivy's: asymmetry, and no irreflexivity.
        format!(
            "{TRANSITIVE}{ASYMMETRIC}(assert (forall ((x T) (y T)) (or (r x y) (= x y) (r y x))))"
        ),
        // Reflexivity follows from totality.
        format!(
            "{TRANSITIVE}(assert (forall ((x T) (y T)) (ite (= x y) (r x y) (xor (r x y) (r y x)))))"
        ),
        "(assert (not (exists ((x T) (y T) (z T)) (let ((step (r x y)))
            (or (r z z) (and step (r y z) (not (r x z))) (not (or step (= x y) (r y x))))))))"
            .into(),
        // Behind a guard, so that only all the assertions together make it an order.
        "(declare-const on Bool) (assert on) (assert (=> on (forall ((x T) (y T) (z T))
            (and (not (r x x)) (or (r x y) (= x y) (r y x)) (=> (r x y) (r y z) (r x z))))))"
            .into(),
    ];
    for axioms in spellings {
        assert_eq!(
            verdicts(&format!("{RELATION}{axioms}{DESCENDS}")),
            "sat unsat sat unsat unsat",
            "{axioms}"
        );
    }
}

#[test]
fn a_partial_order_is_not_taken_for_a_total_one() {
    let incomparable = format!(
        "{TRANSITIVE}{ASYMMETRIC}(assert (and (distinct a b) (not (r a b)) (not (r b a))))"
    );
    for semantics in [Semantics::Standard, Semantics::Wf, Semantics::Upwf, Semantics::Finite] {
        assert_eq!(with_r(&incomparable, semantics), Verdict::Sat);
    }
    let refusal =
        oscsat::solve(&format!("{RELATION}{incomparable}"), &under(Semantics::Nat)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Order);
    assert_eq!(with_r(&format!("{incomparable}{DESCENDS}"), Semantics::Finite), Verdict::Unsat);
}

#[test]
fn a_finite_relation_need_not_be_well_founded() {
    for cycle in ["(assert (and (r a b) (r b a)))", DESCENDS] {
        assert_eq!(with_r(cycle, Semantics::Finite), Verdict::Sat, "{cycle}");
        assert_eq!(with_r(cycle, Semantics::Wf), Verdict::Unsat, "{cycle}");
    }
    assert_eq!(with_r("(assert (and (r a b) (r b a)))", Semantics::Upwf), Verdict::Unsat);
    assert_eq!(
        with_r("(assert (and (r a b) (r b (f b)) (not (r a (f b)))))", Semantics::Wf),
        Verdict::Sat
    );
}

#[test]
fn a_reflexive_relation_is_read_by_its_strict_part_or_refused() {
    let defined = format!(
        "{TOTAL_ORDER}(declare-fun le (T T) Bool) (assert (forall ((x T) (y T)) (= (le x y) (or (lt x y) (= x y)))))"
    );
    assert_eq!(verdict(&defined, &under(Semantics::Wf).order("le")), Verdict::Sat);
    let preorder = format!("{RELATION}{TRANSITIVE}(assert (forall ((x T)) (r x x)))");
    assert_eq!(
        oscsat::solve(&preorder, &under(Semantics::Wf).order("r")).unwrap_err().kind(),
        ErrorKind::Order
    );
}

#[test]
fn induction_ends_with_the_axioms_that_allowed_it() {
    let script =
        format!("{RELATION}{DESCENDS}(push){TRANSITIVE}{ASYMMETRIC}(check-sat)(pop)(check-sat)");
    assert_eq!(run("--semantics finite --order r", script).ok(), "unsat\nsat\n");
}

#[test]
fn a_relation_that_starts_empty_is_no_rival() {
    let script = format!(
        "{TOTAL_ORDER}(declare-fun sent (T T) Bool) (assert (forall ((x T) (y T)) (not (sent x y))))"
    );
    assert_eq!(verdicts(&script), "sat sat sat sat sat");
}

#[test]
fn several_orders_need_a_choice() {
    let second = TOTAL_ORDER.replace("lt", "before").replace('T', "U");
    let script = format!(
        "{TOTAL_ORDER}{second}(declare-fun f (U) U) (assert (forall ((x U)) (before (f x) x)))(check-sat)"
    );
    insta::assert_snapshot!(run("--semantics wf", &script).transcript());
    assert_eq!(run("--semantics wf --order lt", &script).ok(), "sat\n");
    assert_eq!(run("--semantics wf --order lt --order before", &script).ok(), "unsat\n");
    assert_eq!(run("--semantics finite --order lt", &script).ok(), "sat\n");
    assert_eq!(run("--semantics finite --order before", &script).ok(), "unsat\n");
    assert!(run("--semantics finite", &script).stdout.contains("several orders: lt, before"));
    assert_eq!(
        run("--semantics finite", format!("{TOTAL_ORDER}{second}(check-sat)")).ok(),
        "sat\n"
    );
    assert!(run("--order befor", &script).stdout.contains("did you mean `before`?"));
}

#[test]
fn without_an_order_finite_is_finite_model_finding() {
    let script = format!("{RELATION}(assert (forall ((x T)) (and (distinct x (f x) (f (f x))))))");
    assert_eq!(
        oscsat::solve(&script, &under(Semantics::Finite)).unwrap().model().unwrap().size("T"),
        Some(3)
    );
    assert_eq!(oscsat::solve(&script, &under(Semantics::Wf)).unwrap_err().kind(), ErrorKind::Order);
}

#[test]
fn a_finite_sort_has_a_greatest_image() {
    let script = "(declare-sort Id 0) (declare-sort Node 0) (declare-fun id (Node) Id)
        (assert (forall ((n Node)) (exists ((m Node)) (not ((_ linear-order 0) (id m) (id n))))))";
    assert_eq!(verdicts(script), "sat sat unsat sat unsat");
}

#[test]
fn a_defined_relation_serves_as_a_literal() {
    let script = fixture("paper/dll-length").replace("(check-sat)", "")
        + "(define-fun bad ((x Node)) Bool (exists ((n Length)) (and (dlllen x n) (not (listlen x n)))))";
    let options = under(Semantics::Wf).strategy(Strategy::BruteForce);
    assert_eq!(verdict(&script, &options), Verdict::Unsat);
}

#[test]
fn flags_win_over_the_environment_and_that_over_the_script() {
    let script =
        format!("(set-info :semantics wf) (set-info :order lt)\n{}", fixture("paper/paxos-simple"));
    let with = |semantics: &str, flags: &[&str]| {
        feed(command().env("OSCSAT_SEMANTICS", semantics).args(flags), &script)
    };
    assert_eq!(with("", &[]).ok(), "unsat\n");
    assert_eq!(with("upwf", &[]).ok(), "sat\n");
    assert_eq!(with("upwf", &["--semantics", "nat"]).ok(), "unsat\n");
    assert_eq!(with("well-founded", &[]).status, Some(2));
}

#[test]
fn a_monotone_function_on_a_finite_chain_has_a_fixed_point() {
    let script = format!(
        "{TOTAL_ORDER}(declare-fun f (T) T)
         (assert (forall ((x T) (y T)) (=> (lt x y) (not (lt (f y) (f x))))))
         (assert (forall ((x T)) (distinct (f x) x)))"
    );
    assert_eq!(verdicts(&script), "sat sat sat sat unsat");
}
