//! The scripts in `fixtures/faults`, each of which tempts a solver into a wrong answer.

use crate::support::{fixture, run};

fn replies(name: &str, flags: &str) -> String {
    run(&format!("fixtures/faults/{name}.smt2 --timeout 120 {flags}"), "").ok()
}

#[test]
fn an_axiom_does_not_capture_its_parameter() {
    for semantics in ["wf", "finite"] {
        let result = run(&format!("--semantics {semantics}"), fixture("faults/captured-parameter"));
        assert_eq!((&*result.stdout, &*result.stderr), ("sat\n", ""));
    }
}

#[test]
fn a_guarded_order_is_not_taken_for_a_strict_one() {
    assert_eq!(replies("guarded-reflexive-order", "--semantics wf --order le"), "sat\n");
}

#[test]
fn a_doubt_about_reflexivity_is_put_to_the_user() {
    // `le` is reflexive unless `in` is a dense order, which no structure of ours can show.
    let script =
        "(declare-sort T 0) (declare-fun le (T T) Bool) (declare-const a T) (assert (le a a))
        (declare-sort Q 0) (declare-fun in (Q Q) Bool) (declare-const p Q) (declare-const q Q)
        (assert (or (forall ((x T)) (le x x)) (and (in p q) (forall ((x Q) (y Q) (z Q)) (and
            (not (in x x)) (=> (in x y) (in y z) (in x z))
            (=> (in x y) (exists ((m Q)) (and (in x m) (in m y)))))))))
        (check-sat)";
    let result = run("--semantics wf --order le --timeout 120", script);
    assert!(
        result.stdout.contains("undecided whether the assertions make `le` reflexive"),
        "{result:?}"
    );
    assert_eq!(result.status, Some(1));
}

#[test]
fn a_core_has_its_assumptions() {
    assert_eq!(replies("core-omits-assumptions", ""), "unsat\n(n p q)\n");
}

#[test]
fn what_a_script_sets_up_goes_with_its_level() {
    assert_eq!(replies("order-survives-pop", ""), "sat\nsat\n");
    assert_eq!(replies("reset-keeps-definition", ""), "unsat\nsat\n");
    assert_eq!(replies("reset-loses-enumeration", ""), "unsat\n");
    let flags = "--semantics finite --strategy goal --timeout 120";
    assert_eq!(run(flags, fixture("faults/reset-keeps-order")).ok(), "unsat\n");
}

#[test]
fn a_stored_model_does_not_choose_the_order() {
    let stored = "fixtures/faults/verify-takes-order.json";
    let script = fixture("faults/verify-takes-order");
    for flags in ["", "--semantics wf"] {
        let result = run(&format!("verify - {stored} {flags}"), &script);
        assert!(result.stdout.starts_with("invalid: lt has a cycle"), "{result:?}");
    }
    assert_eq!(run(&format!("verify - {stored} --order other"), &script).ok(), "valid\n");
}
