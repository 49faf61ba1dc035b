//! One semantics for all the queries of a verifier, whatever orders each of them has.

use serde_json::Value;

use crate::generate::TOTAL_ORDER;
use crate::support::{command, feed, run};

const DESCENT: &str = "(declare-fun p (T) Bool) (declare-const c T) (assert (p c))
    (assert (forall ((x T)) (=> (p x) (exists ((y T)) (and (lt y x) (p y))))))";
const SECOND_ORDER: &str = "(declare-sort U 0) (declare-const u U) (declare-const v U)
    (assert (and (distinct u v) ((_ partial-order 0) u v)))";

fn replies(semantics: &str, order: &str, script: &str) -> String {
    let mut command = command();
    command.args(["--lang=smtlib2.6", "--timeout=120"]);
    command.env("OSCSAT_SEMANTICS", semantics).env("OSCSAT_ORDER", order);
    feed(&mut command, format!("{script} (check-sat)")).ok()
}

#[test]
fn a_query_with_no_order_or_several_is_answered() {
    let unordered =
        "(declare-sort S 0) (declare-fun r (S S) Bool) (declare-const a S) (assert (r a a))";
    for semantics in ["wf", "nat", "finite"] {
        assert_eq!(replies(semantics, "", unordered), "sat\n");
        assert_eq!(replies(semantics, "lt", unordered), "sat\n");
        assert_eq!(
            replies(semantics, "", &format!("{unordered} (assert (not (r a a)))")),
            "unsat\n"
        );
        assert_eq!(replies(semantics, "", &format!("{TOTAL_ORDER}{SECOND_ORDER}")), "sat\n");
        assert_eq!(
            replies(semantics, "", &format!("{TOTAL_ORDER}{SECOND_ORDER}{DESCENT}")),
            "unsat\n"
        );
    }
}

#[test]
fn a_named_order_is_the_only_one() {
    let script = format!("{TOTAL_ORDER}{SECOND_ORDER}{DESCENT}");
    assert_eq!(replies("wf", "lt,absent", &script), "unsat\n");
    // The only models are infinite.
    assert_eq!(replies("wf", "partial-order", &script), "unknown\n");
    assert_eq!(replies("wf", "absent", &script), "unknown\n");
}

#[test]
fn a_flag_still_asks_for_one_order() {
    let result = run("--semantics wf", format!("{TOTAL_ORDER}{SECOND_ORDER}(check-sat)"));
    assert_eq!(result.status, Some(1), "{result:?}");
}

#[test]
fn only_proofs_by_induction_are_logged() {
    let log = tempfile::NamedTempFile::new().unwrap();
    let script =
        format!("{TOTAL_ORDER} (check-sat) (check-sat-assuming (false)) {DESCENT} (check-sat)");
    let result = feed(command().arg("--semantics=wf").env("OSCSAT_LEMMA_LOG", log.path()), script);
    assert_eq!(result.ok(), "sat\nunsat\nunsat\n");
    let line: Value = serde_json::from_slice(&std::fs::read(log.path()).unwrap()).unwrap();
    assert_eq!(line["proof"]["axioms"][0]["order"], "lt");
}
