//! Engines that are made to go wrong. None may get an `unsat` past the kernel.

use itertools::Itertools;
use oscsat_budget::{Budget, Signal};
use oscsat_induction::{Setting, guided};
use oscsat_kernel::Rejection;
use oscsat_logic::{Direction, Fault, ModelClass, Problem, Semantics};
use oscsat_proof::Axiom;
use oscsat_smtlib::read_sentences;

use super::{EFFORT, generate, read, solved, under};
use crate::decide::decide;
use crate::engines::Run;
use crate::evidence::Setback;
use crate::plan::Plan;
use crate::{
    Analysis, Engine, Evidence, Failure, Incident, Proved, Reason, Request, Statistics, Strategy,
    solve,
};

/// Random OSC problems that have a model under `wf`.
fn satisfiable(seed: u8, count: usize) -> Vec<Problem> {
    let problems = generate::problems(seed, count).into_iter().map(|found| read(&found.script()));
    let has_model = |problem: &Problem| {
        matches!(solved(problem, &under(Semantics::Wf)).evidence, Evidence::Model(_))
    };
    problems.filter(has_model).collect()
}

/// Whether `engine`, with `fault`, claims a proof that the kernel then rejects.
fn is_caught(engine: Engine, fault: Fault, problem: &Problem) -> bool {
    let mut problem = problem.clone();
    let budget = Budget::unlimited();
    let request = under(Semantics::Wf);
    let analysis = Analysis::new(&mut problem, &request, &budget).unwrap();
    problem.pool.plant(fault);
    let plan = Plan::new(&mut problem.pool, &analysis, Strategy::Auto, &budget).unwrap();
    let mut run = Run {
        plan: &plan,
        problem,
        analysis: &analysis,
        request: &request,
        statistics: Statistics::default(),
        budget: &budget,
    };
    match budget.within(EFFORT, || Ok(run.engine(engine))) {
        Ok(Some(Ok(Some(Evidence::Proof(_))))) => panic!("{engine} got {fault:?} past the kernel"),
        Ok(Some(Err(Setback::Rejected(why)))) => why.contains("kernel"),
        _ => false,
    }
}

#[test]
fn a_dropped_literal_and_a_flipped_direction_are_caught() {
    let mut problems = satisfiable(21, 60);
    // Whichever case the decision procedure tries first, one of these needs the lemma that nothing
    // has `p`, and then elements that a stronger lemma would exclude.
    problems.extend(["(or (p c) (q c))", "(or (q c) (p c))"].map(|cases| {
        read(&format!(
            "{} (declare-fun p (T) Bool) (declare-fun q (T) Bool) (declare-fun r (T) Bool)
             (declare-const c T) (assert {cases})
             (assert (forall ((x T)) (=> (p x) (exists ((y T)) (and (lt y x) (p y))))))
             (assert (forall ((x T)) (=> (q x) (exists ((y T)) (and (lt x y) (r y))))))
             (assert (forall ((x T)) (=> (r x) (exists ((y T)) (and (lt x y) (q y))))))",
            generate::TOTAL_ORDER
        ))
    }));
    for (fault, engine) in [
        (Fault::DroppedLiteral, Engine::Osc),
        (Fault::DroppedLiteral, Engine::Instantiation),
        (Fault::DroppedLiteral, Engine::Lemmas),
        (Fault::FlippedDirection, Engine::Lemmas),
        (Fault::FlippedDirection, Engine::BruteForce),
    ] {
        let caught = problems.iter().filter(|problem| is_caught(engine, fault, problem));
        assert!(caught.count() > 0, "{fault:?} never misled {engine}");
    }
}

#[test]
fn a_capturing_substitution_is_caught() {
    let mut problem = read(include_str!("../../../../fixtures/faults/captured-parameter.smt2"));
    let budget = Budget::unlimited();
    let analysis = Analysis::new(&mut problem, &under(Semantics::Wf), &budget).unwrap();
    let text = "(exists ((r R) (v V)) (and (P r v) (= (f v) r)))";
    let sentence = read_sentences(&mut problem, text, &budget).unwrap()[0];
    let pool = &mut problem.pool;
    let (_, &[r, v], body) = pool.binder(sentence).unwrap() else { unreachable!() };
    let &[related, image] = pool.args(body) else { unreachable!() };

    // `v` is a parameter of the least `r`, and is also bound around it.
    let is_image = pool.exists(&[v], image);
    let property = pool.and([related, is_image]);
    let order = analysis.question.intended.orders[0];
    let axiom = Axiom { order, direction: Direction::Down, var: r, property };
    pool.plant(Fault::Capture);
    let refutation = analysis.setting(&[], &[]).prove(pool, &[axiom], &budget).unwrap().unwrap();
    let rejection = Proved::from_steps(refutation, &mut problem, &analysis, &budget).err();
    assert!(rejection.is_some_and(|it| !matches!(it, Rejection::Stopped(_))));
}

#[test]
fn an_ungranted_scheme_is_caught() {
    let budget = Budget::unlimited();
    let mut by_search = 0;
    let mut by_axioms = 0;
    for mut problem in satisfiable(22, 80) {
        let analysis = Analysis::new(&mut problem, &under(Semantics::Wf), &budget).unwrap();
        let plan = Plan::new(&mut problem.pool, &analysis, Strategy::Auto, &budget).unwrap();
        let reduced = plan.reduced.as_ref().unwrap();
        let statistics = &mut Statistics::default();
        match decide(&mut problem, &analysis, reduced, Semantics::Finite, statistics, &budget) {
            Ok(evidence) => assert!(matches!(evidence, Evidence::Model(_))),
            Err(_) => by_search += 1,
        }

        let intended =
            ModelClass { semantics: Semantics::Finite, ..analysis.question.granted.clone() };
        let setting = Setting { intended: &intended, ..analysis.setting(&[], &[]) };
        let found = budget.within(EFFORT, || guided(&mut problem.pool, &setting, &budget));
        if let Some(refutation) = found.unwrap().flatten() {
            let proved = Proved::from_steps(refutation, &mut problem, &analysis, &budget);
            assert_eq!(proved.err(), Some(Rejection::NotGranted));
            by_axioms += 1;
        }
    }
    assert!(by_search > 0 && by_axioms > 0, "{by_search} and {by_axioms}");
}

#[test]
fn the_other_engines_go_on_after_a_rejection() {
    let script =
        "(declare-sort S 0) (declare-const a S) (declare-fun p (S) Bool) (declare-fun q (S) Bool)
        (assert (forall ((x S)) (or (p x) (q x)))) (assert (forall ((x S)) (or (not (p x)) (q x))))
        (assert (forall ((x S)) (or (not (q x)) (p x))))";
    let mut problem = read(script);
    problem.pool.plant(Fault::DroppedLiteral);
    let request = Request { jobs: Some(1), ..Request::default() };
    let result = solve(problem.into(), request.clone(), &Signal::default());
    assert!(matches!(result.unwrap().evidence, Evidence::Model(_)));
    let incidents = request.roster.take().incidents;
    assert!(
        matches!(incidents[..], [Incident::Rejected { engine: Engine::Instantiation, .. }]),
        "{}",
        incidents.iter().join("; ")
    );
}

#[test]
fn with_no_other_answer_a_rejection_is_an_internal_error() {
    // Z3 may not have the last word, and the finder sees that no size would help.
    let mut problem = read(
        "(declare-sort S 0) (declare-fun p (S) Bool) (declare-fun q (S) Bool)
         (assert (forall ((x S)) (or (p x) (q x)))) (assert (forall ((x S)) (or (p x) (not (q x)))))
         (assert (forall ((x S)) (or (not (p x)) (q x))))
         (assert (forall ((x S)) (or (not (p x)) (not (q x)))))",
    );
    problem.pool.plant(Fault::DroppedLiteral);
    let request = Request { kernel_only: true, ..Request::default() };
    let result = solve(problem.into(), request, &Signal::default());
    assert!(matches!(result, Err(Failure::Unknown(Reason::Internal(_)))));
}
