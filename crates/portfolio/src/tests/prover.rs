//! What the prover does to its clauses, held against Z3 and plain graph search.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::with_shared_names;

use super::{alone, generate, read};
use crate::{Analysis, Engine, Request};

/// `script` with twins of `p`, `r` and `k` in every other assertion, and a relation that nothing
/// uses.
fn framed(script: &str) -> String {
    let frames = "(declare-fun p1 (S) Bool) (declare-fun p2 (S) Bool) (declare-fun r1 (S S) Bool)
        (declare-fun k1 (Bool) S) (declare-fun idle (S S) Bool)
        (assert (forall ((x S) (y S)) (and (= (p1 x) (p x)) (= (p1 y) (p2 y)) (= (r1 y x) (r y x)))))
        (assert (forall ((s Bool)) (= (k s) (k1 s))))
        (assert (forall ((x S) (y S)) (= (idle x y) (or (r1 y x) (and (= x a) (p y))))))";
    let (header, assertions) = script.split_at(script.find("(assert").unwrap());
    let twin =
        |line: &str| line.replace("(p ", "(p2 ").replace("(r ", "(r1 ").replace("(k ", "(k1 ");
    let mixed = |(at, line): (usize, &str)| if at % 2 == 0 { twin(line) } else { line.into() };
    format!("{header}{frames}{}", assertions.lines().enumerate().map(mixed).join("\n"))
}

#[test]
fn frames_and_blocked_clauses_change_no_verdict() {
    let request = Request::default();
    let mut answers = Vec::new();
    for script in generate::wild_scripts(14, 300) {
        let plain = read(&script);
        let framed = read(&framed(&script));
        let Some(is_sat) = alone(Engine::Z3, &plain, &request) else { continue };
        if alone(Engine::Instantiation, &plain, &request).is_some() {
            assert_eq!(alone(Engine::Instantiation, &framed, &request), Some(is_sat), "{script}");
            answers.push(is_sat);
        }
        let by_triggers = alone(Engine::Triggers, &framed, &request);
        assert!(by_triggers.is_none_or(|found| found == is_sat), "{script}");
    }
    let models = answers.iter().filter(|&&is_sat| is_sat).count();
    assert!(models > 40 && answers.len() - models > 40, "{models} of {}", answers.len());
}

#[test]
fn shared_names_change_no_verdict() {
    let mut proofs = 0;
    for wild in generate::wild_scripts(15, 200) {
        let script = wild
            + "(assert (forall ((y S)) (= (p y) (m q y)))) (assert (forall ((y S)) (=> (r y a) (m s y))))
               (assert (not (m s b))) (assert (m q a))";
        let mut problem = read(&script);
        let budget = Budget::unlimited();
        let analysis = Analysis::new(&mut problem, &Request::default(), &budget).unwrap();
        if with_shared_names(&mut problem.pool, &analysis.normal.conjuncts, &budget)
            .unwrap()
            .is_some()
        {
            let [by_z3, named] = [Engine::Z3, Engine::StatedAxioms]
                .map(|engine| alone(engine, &read(&script), &Request::default()));
            assert_eq!(by_z3 == Some(false), named == Some(false), "{script}");
            proofs += usize::from(named.is_some());
        }
    }
    assert!(proofs > 20, "{proofs}");
}

#[test]
fn a_frame_holds_only_where_its_guard_does() {
    let script = |guard: &str| {
        read(&format!(
            "(declare-sort S 0) (declare-const a S) (declare-const taken Bool) (declare-const other Bool)
             (declare-fun old (S) Bool) (declare-fun new (S) Bool)
             (assert (=> taken (forall ((x S)) (= (new x) (old x))))) (assert {guard})
             (assert (new a)) (assert (not (old a)))"
        ))
    };
    for (guard, is_sat) in [("taken", false), ("(not taken)", true), ("(or taken other)", true)] {
        let found = alone(Engine::Instantiation, &script(guard), &Request::default());
        assert_eq!(found, Some(is_sat), "{guard}");
    }
}

#[test]
fn a_proof_by_cases_covers_every_case() {
    let request = Request::default();
    let mut proofs = 0;
    for (&seed, split) in [16, 17].iter().zip([1, 2]) {
        for scripts in generate::wild_scripts(seed, 600).chunks(6) {
            let (header, _) = scripts[0].split_at(scripts[0].find("(assert").unwrap());
            let branch = |script: &String| {
                let parts = script[header.len()..].replace("(assert ", "(and ");
                format!("(and (forall ((z S)) (or (p z) (r z z))) {parts})")
            };
            let disjunction =
                |part: &[String]| format!("(assert (or {}))", part.iter().map(branch).join(" "));
            let script =
                header.to_owned() + &scripts.chunks(3).take(split).map(disjunction).join("\n");
            let problem = read(&script);
            if alone(Engine::Cases, &problem, &request).is_some() {
                assert_ne!(alone(Engine::Z3, &problem, &request), Some(true), "{script}");
                proofs += 1;
            }
        }
    }
    assert!(proofs > 10, "{proofs}");
}

#[test]
fn a_large_partial_order_relates_just_what_a_path_does() {
    const SIZE: usize = 150;
    let mut random = fastrand::Rng::with_seed(18);
    let mut refuted = 0;
    for _ in 0..30 {
        let mut script = String::from(
            "(declare-sort S 0) (declare-fun lt (S S) Bool) (assert (forall ((x S)) (not (lt x x))))
             (assert (forall ((x S) (y S) (z S)) (=> (and (lt y z) (lt x y)) (lt x z))))",
        );
        script.extend((0..SIZE).map(|at| format!("(declare-const c{at} S)")));
        let mut is_reached = vec![true];
        for high in 1..SIZE {
            let low = high.saturating_sub(random.usize(1..3));
            let is_linked = random.u8(..100) > 0;
            is_reached.push(is_linked && is_reached[low]);
            script.extend(is_linked.then(|| format!("(assert (lt c{low} c{high}))")));
        }
        let last = SIZE - 1;
        for denial in [format!("(not (lt c0 c{last}))"), format!("(lt c{last} c0)")] {
            let problem = read(&format!("{script}(assert {denial})"));
            let found = alone(Engine::Instantiation, &problem, &Request::default());
            assert_eq!(found == Some(false), is_reached[last], "{script}");
            refuted += usize::from(is_reached[last]);
        }
    }
    assert!((10..50).contains(&refuted), "{refuted}");
}
