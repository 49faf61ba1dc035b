//! Seeded property tests of the verdicts.

use std::collections::BTreeSet;

use itertools::Itertools;
use oscsat::{AxiomsOver, Options, Problem, Semantics, Verdict};

use crate::generate::{TOTAL_ORDER, problems, wild_scripts};
use crate::reference;
use crate::support::{cvc5, replays, under, verdict, verdicts};

fn read(script: &str) -> Problem {
    Problem::read(script.as_bytes(), &Options::default()).unwrap()
}

fn words(satisfiable: &[bool]) -> String {
    satisfiable.iter().map(|&sat| if sat { "sat" } else { "unsat" }).join(" ")
}

#[test]
fn the_engine_agrees_with_explicit_fixpoints() {
    let mut patterns = BTreeSet::new();
    for problem in problems(1, 1200) {
        let expected = reference::decide(&problem);
        let script = problem.script();
        assert_eq!(verdicts(&script), words(&expected), "{script}");
        let [standard, wf, upwf, nat, finite] = expected[..] else { unreachable!() };
        assert!(
            finite <= nat && nat <= wf && wf <= standard && finite <= upwf && upwf <= standard,
            "{script}"
        );
        patterns.insert((problem.has_values, expected));
    }
    // The problems tell every two semantics apart, with one sort and with two.
    for (has_values, [a, b]) in
        [false, true].into_iter().cartesian_product((0..5).array_combinations())
    {
        assert!(
            patterns.iter().any(|(values, sat)| *values == has_values && sat[a] != sat[b]),
            "{has_values} {a} {b}"
        );
    }
}

#[test]
fn the_table_infers_only_what_is_true() {
    for script in problems(2, 200).iter().map(|problem| problem.script()) {
        let table = read(&script).solve_all(&Options::default()).unwrap();
        assert_eq!(
            table.rows().iter().map(|row| row.verdict.as_ref().unwrap()).join(" "),
            verdicts(&script),
            "{script}"
        );
    }
}

#[test]
fn the_reduced_formula_has_the_same_verdicts() {
    for script in problems(3, 200).iter().map(|problem| problem.script()) {
        let reduced = read(&script).reduce(&Options::default()).unwrap();
        assert_eq!(reduced.matches("declare-sort").count(), 1);
        assert!(!reduced.contains("exists"));
        assert_eq!(verdicts(&reduced), verdicts(&script), "{script}");
    }
}

#[test]
fn the_eager_axioms_are_sound_and_complete() {
    let mut over_characterizations = 0;
    for (problem, &semantics) in problems(4, 60).iter().cartesian_product(&Semantics::ALL[1..]) {
        let script = problem.script();
        let is_tiny = problem.predicates * problem.functions * problem.constants == 1;
        over_characterizations += usize::from(is_tiny);
        for over in
            [AxiomsOver::Types].into_iter().chain(is_tiny.then_some(AxiomsOver::Characterizations))
        {
            let eager = read(&script).axioms(over, &under(semantics)).unwrap();
            let expected = verdict(&script, &under(semantics));
            assert_eq!(
                verdict(&eager, &under(Semantics::Standard)),
                expected,
                "{semantics} {over:?}\n{script}"
            );
        }
    }
    assert!(over_characterizations > 10);
}

#[test]
fn pasted_axioms_refute_and_certificates_replay() {
    let mut inductions = 0;
    for (problem, &semantics) in problems(5, 200).iter().cartesian_product(Semantics::ALL) {
        let script = problem.script();
        let answer = oscsat::solve(&problem.script(), &under(semantics)).unwrap();
        let Some(proof) = answer.proof().unwrap() else { continue };
        inductions += proof.axioms().len();
        // Only the assertions that the proof cites are kept.
        let is_cited = |line: usize| proof.assertions().iter().any(|used| used.line == line);
        let cited = script
            .lines()
            .zip(1..)
            .filter(|(text, line)| !text.starts_with("(assert") || is_cited(*line));
        let pasted = cited.map(|line| line.0).chain([&*proof.explain()]).join("\n");
        assert_eq!(verdict(&pasted, &under(Semantics::Standard)), Verdict::Unsat, "{pasted}");
        assert!(replays(&proof.certificate()), "{semantics}\n{script}");
    }
    assert!(inductions > 30);
}

#[test]
fn stored_models_verify() {
    for (problem, &semantics) in problems(6, 60).iter().cartesian_product(Semantics::ALL) {
        let problem = read(&problem.script());
        let answer = problem.solve(&under(semantics)).unwrap();
        if answer.verdict() == &Verdict::Sat {
            let verification =
                problem.verify(answer.to_json().as_bytes(), &Options::default()).unwrap();
            assert_eq!(verification.to_string(), "valid");
        }
    }
}

/// A script in which the functions are those of a printed model, over exactly its elements.
fn with_model(script: &str, model: &str) -> String {
    let elements = model
        .lines()
        .filter_map(|line| line.trim().strip_prefix("(declare-fun ")?.split(' ').next())
        .collect_vec();
    let definitions = &model[model.find("(define-fun").unwrap()..model.len() - 1];
    let sort = elements.iter().map(|element| format!("({element})")).join(" ");
    format!(
        "(set-logic ALL)(declare-datatype S ({sort})){definitions}{}(check-sat)",
        &script[script.find("(define-fun").unwrap()..]
    )
}

#[test]
fn every_construct_means_what_cvc5_takes_it_to_mean() {
    let mut seen = BTreeSet::new();
    for script in wild_scripts(7, 200) {
        let answer = oscsat::solve(&script, &under(Semantics::Standard)).unwrap();
        seen.insert(answer.verdict().to_string());
        let (check, expected) = match answer.model() {
            Some(model) => (with_model(&script, &model.to_string()), "sat\n"),
            None => (format!("(set-logic UF){script}(check-sat)"), "unsat\n"),
        };
        assert_eq!(
            cvc5(&format!("(set-option :finite-model-find true){check}")),
            expected,
            "{check}"
        );
    }
    assert_eq!(seen.into_iter().join(" "), "sat unsat");
}

#[test]
fn small_cases() {
    let cases = [
        ("(forall ((x T)) (lt (f x) x))", "sat unsat sat unsat unsat"),
        (
            "(forall ((x T)) (and (lt (g x) c) (lt x (f x)) (lt c (f x))))",
            "sat sat unsat sat unsat",
        ),
        ("(forall ((x T)) (not (= (f x) x)))", "sat sat sat sat sat"),
        (
            "(and (lt (g c) c) (forall ((x T)) (=> (lt x c) (and (lt x (f x)) (lt (f x) c)))))",
            "sat sat unsat unsat unsat",
        ),
    ];
    for (formula, expected) in cases {
        let script = format!(
            "{TOTAL_ORDER}(declare-fun f (T) T) (declare-fun g (T) T) (declare-const c T) (assert {formula})"
        );
        assert_eq!(verdicts(&script), expected, "{formula}");
    }
}
