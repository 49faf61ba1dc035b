//! The principles of finiteness, against the enumeration of small models.

use std::time::Duration;

use insta::assert_snapshot;
use itertools::Itertools;
use oscsat::{Basis, Engine, Semantics, Verdict};
use proptest::sample::subsequence;

use crate::generate::sample;
use crate::known;
use crate::proofs::check_proof;
use crate::support::{run, under, verdict};

/// A structure for `f`, `p` and `c`, in which `c` is 0.
struct Table {
    f: Vec<usize>,
    p: Vec<bool>,
}

impl Table {
    fn all(&self, holds: impl Fn(usize) -> bool) -> bool {
        (0..self.f.len()).all(holds)
    }

    fn any(&self, holds: impl Fn(usize) -> bool) -> bool {
        (0..self.f.len()).any(holds)
    }
}

/// A sentence, and its truth in a table.
#[derive(Clone, Copy, Debug)]
struct Property {
    text: &'static str,
    holds: fn(&Table) -> bool,
}

const DECLARATIONS: &str =
    "(declare-sort S 0) (declare-fun f (S) S) (declare-fun p (S) Bool) (declare-const c S)";

const PROPERTIES: [Property; 10] = [
    Property {
        text: "(forall ((x S) (y S)) (=> (= (f x) (f y)) (= x y)))",
        holds: |t| t.f.iter().all_unique(),
    },
    Property {
        text: "(forall ((x S) (y S)) (=> (and (p x) (p y) (= (f x) (f y))) (= x y)))",
        holds: |t| t.all(|x| t.all(|y| !(t.p[x] && t.p[y] && t.f[x] == t.f[y]) || x == y)),
    },
    Property {
        text: "(forall ((y S)) (exists ((x S)) (= (f x) y)))",
        holds: |t| t.all(|y| t.f.contains(&y)),
    },
    Property {
        text: "(exists ((x S)) (and (distinct x c) (= (f x) (f c))))",
        holds: |t| t.any(|x| x != 0 && t.f[x] == t.f[0]),
    },
    Property { text: "(forall ((x S)) (distinct (f x) c))", holds: |t| !t.f.contains(&0) },
    Property {
        text: "(forall ((x S)) (=> (p x) (distinct (f x) c)))",
        holds: |t| t.all(|x| !t.p[x] || t.f[x] != 0),
    },
    Property {
        text: "(forall ((x S)) (=> (p x) (p (f x))))",
        holds: |t| t.all(|x| !t.p[x] || t.p[t.f[x]]),
    },
    Property {
        text: "(exists ((x S)) (and (not (p x)) (p (f x))))",
        holds: |t| t.any(|x| !t.p[x] && t.p[t.f[x]]),
    },
    Property { text: "(p c)", holds: |t| t.p[0] },
    Property { text: "(forall ((x S)) (distinct (f x) x))", holds: |t| t.all(|x| t.f[x] != x) },
];

fn has_small_model(properties: &[Property]) -> bool {
    (1..=5).any(|size| {
        let functions = (0..size).map(|_| 0..size).multi_cartesian_product();
        let sets = (0..size).map(|_| [false, true]).multi_cartesian_product();
        let mut tables = functions.cartesian_product(sets).map(|(f, p)| Table { f, p });
        tables.any(|table| properties.iter().all(|property| (property.holds)(&table)))
    })
}

#[test]
fn the_principles_agree_with_enumeration() {
    let options = under(Semantics::Finite).timeout(Duration::from_secs(20));
    let mut counted = 0;
    for properties in sample(subsequence(&PROPERTIES[..], 2..=5), 51, 120) {
        let assertions = properties.iter().map(|it| format!("(assert {})\n", it.text));
        let script = format!("{DECLARATIONS}\n{}", assertions.format(""));
        let answer = oscsat::solve(&script, &options).unwrap();
        let expected = if has_small_model(&properties) { Verdict::Sat } else { Verdict::Unsat };
        assert_eq!(*answer.verdict(), expected, "{script}");
        counted += usize::from(answer.statistics().engine == Some(Engine::Finiteness));
    }
    assert!(counted > 10, "{counted}");
}

#[test]
fn textbook_facts_about_finite_structures_are_proved() {
    let fixtures = known::in_folders(&["finite"]);
    assert!(fixtures.len() > 15);
    for fixture in fixtures {
        let basis = check_proof(&fixture.script, &under(Semantics::Finite).jobs(2));
        assert_eq!(basis, Some(Basis::Kernel), "{}", fixture.name);
    }
}

#[test]
fn a_sort_that_the_semantics_leaves_open_may_be_infinite() {
    let ordered = "(declare-sort T 0) (declare-const a T) (declare-const b T) (assert (not ((_ linear-order 0) a b)))";
    let ascent = "(declare-sort S 0) (declare-fun r (S S) Bool) (declare-fun f (S) S)
        (assert (forall ((x S) (y S) (z S)) (and (r x (f x)) (not (r x x)) (=> (r x y) (r y z) (r x z)))))";
    let shift =
        format!("{DECLARATIONS} (assert {}) (assert {})", PROPERTIES[0].text, PROPERTIES[4].text);
    for endless in [ascent, &shift] {
        let options = under(Semantics::Finite).order("linear-order");
        assert_eq!(verdict(&format!("{ordered} {endless}"), &options), Verdict::Sat, "{endless}");
    }
    assert_eq!(verdict(&shift, &under(Semantics::Finite)), Verdict::Unsat);
    let on_integers = shift.replace("(declare-sort S 0)", "(define-sort S () Int)");
    assert_eq!(verdict(&on_integers, &under(Semantics::Finite)), Verdict::Sat);
}

#[test]
fn the_principle_is_named() {
    let explain = |name| {
        run(&format!("fixtures/finite/{name}.smt2 --semantics finite --explain -j 1"), "").ok()
    };
    assert_snapshot!(["pigeonhole-injective", "preorder-has-maximal"].map(explain).join("\n"));
}
