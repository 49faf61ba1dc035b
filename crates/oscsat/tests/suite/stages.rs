//! The stages of the paper.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use itertools::Itertools;

use crate::generate::TOTAL_ORDER;
use crate::support::{run, verdicts};

const PAXOS: &str = "fixtures/paper/paxos-simple.smt2";

#[test]
fn fragment() {
    assert_snapshot!("osc", run(&format!("fragment {PAXOS}"), "").ok());
    assert_snapshot!("neither", run("fragment fixtures/paper/list-length.smt2", "").ok());
    let near_misses = [
        "(forall ((x T) (y T)) (or (p x) (not (p y))))",
        "(forall ((x T) (y T)) (=> (lt x y) (p x)))",
        "(forall ((x T)) (lt (f (f x)) x))",
        "(forall ((x T)) (r x (f x)))",
        "(forall ((x T)) (exists ((v V)) (and (q x v) (lt (g v) x))))",
        "(forall ((v V)) (exists ((w V)) (distinct v w)))",
    ];
    let header = "(declare-sort V 0) (declare-fun p (T) Bool) (declare-fun q (T V) Bool) (declare-fun r (T T) Bool) (declare-fun f (T) T) (declare-fun g (V) T)";
    let reports = near_misses.map(|formula| {
        format!(
            "{formula}\n{}",
            run("fragment -", format!("{TOTAL_ORDER}{header}\n(assert {formula})")).ok()
        )
    });
    assert_snapshot!("near_misses", reports.join("\n"));
}

#[test]
fn reduce() {
    assert_snapshot!(run(&format!("reduce {PAXOS}"), "").ok());
    let refusal = run("reduce fixtures/paper/dll.smt2", "");
    assert_eq!(refusal.status, Some(1));
    assert!(refusal.stderr.contains("not in OSC: line"));
}

#[test]
fn reduce_spells_out_congruence() {
    let header = "(declare-sort V 0) (declare-sort W 0) (declare-fun h (V) W) (declare-fun p (T W Bool) Bool) (declare-fun s (V) Bool)
        (declare-const a V) (declare-const b V) (declare-const c V) (declare-fun f (T) T)
        (assert (forall ((x T)) (and (p x (h a) (s a)) (not (p (f x) (h c) (s c))))))";
    for (equations, expected) in [("(= a b)", "sat"), ("(= a b) (= b c)", "unsat")] {
        let reduced =
            run("reduce -", format!("{TOTAL_ORDER}{header}(assert (and {equations}))")).ok();
        assert_eq!(verdicts(&reduced), [expected; 5].join(" "));
    }
}

#[test]
fn bound() {
    assert_snapshot!("paxos", run(&format!("bound {PAXOS}"), "").ok());
    assert_snapshot!("huge", run("bound fixtures/families/epochs-16.smt2", "").ok());
}

#[test]
fn axioms() {
    let over_types = run(&format!("axioms {PAXOS} --semantics wf --over types"), "").ok();
    assert_snapshot!(over_types);
    assert_eq!(run("-", over_types).ok(), "unsat\n");
    assert_snapshot!(
        "too_many",
        run("axioms fixtures/families/cycle-16.smt2 --semantics wf", "").transcript()
    );
}

/// The regular and summary characterizations over one predicate, one function and two constants
/// that `keep` accepts, by trying all values of `x`, `f(x)` and the constants in a small order.
fn brute_force(keep: impl Fn(&[u32], u32) -> bool) -> String {
    let mut found = BTreeSet::new();
    for (values, holds) in (0..4)
        .map(|_| 0..4_u32)
        .multi_cartesian_product()
        .cartesian_product(0..16_u32)
        .filter(|(v, p)| keep(v, *p))
    {
        let [x, image, c, d] = values[..] else { unreachable!() };
        let sides = [x.cmp(&c), x.cmp(&d), image.cmp(&c), image.cmp(&d), x.cmp(&image)];
        found.insert((x == c || x == d, sides, holds >> x & 1, holds >> image & 1));
    }
    let regular = found.iter().filter(|characterization| characterization.0).count();
    format!("regular: {regular}\nsummary: {}\ntotal: {}\n", found.len() - regular, found.len())
}

#[test]
fn characterizations_are_counted_exactly() {
    let script = format!(
        "{TOTAL_ORDER}(declare-fun p (T) Bool) (declare-fun f (T) T) (declare-const c T) (declare-const d T)
         (assert (and (lt c d) (p c) (forall ((x T)) (=> (p x) (p (f x))))))"
    );
    assert_eq!(run("characterizations - --count --all", &script).ok(), brute_force(|_, _| true));
    // Any other element can be its own image, so nothing further constrains these four.
    let is_consistent =
        |v: &[u32], p: u32| v[2] < v[3] && p >> v[2] & 1 == 1 && p >> v[0] & 1 <= p >> v[1] & 1;
    assert_eq!(run("characterizations - --count", &script).ok(), brute_force(is_consistent));
}

#[test]
fn characterizations() {
    let script = format!(
        "{TOTAL_ORDER}(declare-fun f (T) T) (declare-const c T) (assert (forall ((x T)) (and (lt x (f x)) (not (lt x c)))))"
    );
    assert_snapshot!(run("characterizations -", script).ok());
    assert_snapshot!(
        "paxos_count",
        run(&format!("characterizations {PAXOS} --count --all"), "").ok()
    );
}
