//! What the public API cannot show: each engine on its own, and models before they are shrunk.

mod faults;
#[path = "../../../oscsat/tests/suite/generate.rs"]
mod generate;
mod prover;

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use itertools::Itertools;
use oscsat_budget::{Budget, Signal};
use oscsat_kernel::Basis;
use oscsat_logic::{Problem, Semantics};
use oscsat_render::certificate;
use oscsat_smtlib::{Context, Reader};

use crate::engines::Run;
use crate::evidence::Setback;
use crate::library::Library;
use crate::plan::Plan;
use crate::{Analysis, Evidence, Solved, TrimmedProof};
use crate::{Engine, Request, Statistics, solve};

const EFFORT: u64 = 1_000_000;

/// Whether `engine` finds a model; `None` if it gives up or needs more effort.
fn alone(engine: Engine, problem: &Problem, request: &Request) -> Option<bool> {
    let mut problem = problem.clone();
    let budget = Budget::unlimited();
    let analysis = Analysis::new(&mut problem, request, &budget).unwrap();
    let plan = Plan { offers: Vec::new(), reduced: None, library: Library::default() };
    let is_slow_to_start = matches!(engine, Engine::BruteForce | Engine::Invariants);
    let effort = if is_slow_to_start { 4 * EFFORT } else { EFFORT };
    let statistics = Statistics::default();
    let mut run =
        Run { plan: &plan, problem, analysis: &analysis, request, statistics, budget: &budget };
    match budget.within(effort, || Ok(run.engine(engine))).ok()?? {
        Ok(evidence) => Some(matches!(evidence?, Evidence::Model(_))),
        Err(Setback::Stopped(_)) => None,
        Err(Setback::Rejected(why) | Setback::Died(why)) => panic!("{engine}: {why}"),
    }
}

fn read(script: &str) -> Problem {
    let budget = Budget::unlimited();
    let mut reader = Reader::new(script.as_bytes());
    let mut context = Context::default();
    while let Some(command) = reader.next(&budget).unwrap() {
        context.execute(&command, &budget).unwrap();
    }
    context.problem()
}

fn under(semantics: Semantics) -> Request {
    Request { semantics, ..Request::default() }
}

fn solved(problem: &Problem, request: &Request) -> Solved {
    solve(problem.clone().into(), request.clone(), &Signal::default()).unwrap()
}

#[test]
fn no_engine_contradicts_the_decision_procedure() {
    use Engine::*;
    let engines = [
        Instantiation,
        FiniteModels,
        Z3,
        Templates,
        Goal,
        Guided,
        BruteForce,
        Lemmas,
        Invariants,
        Triggers,
        StatedAxioms,
    ];
    let mut answered = BTreeSet::new();
    for (generated, &semantics) in
        generate::problems(11, 30).iter().cartesian_product(Semantics::ALL)
    {
        // The constants become a goal, so that the strategy for goals has one.
        let script = generated.script();
        let facts = generated.ground.len();
        let lines = script.lines().collect_vec();
        let (rules, facts) = lines.split_at(lines.len() - facts);
        let goal = facts.join(" ").replace("(assert ", "(and ").replace("c0", "y");
        let script = format!("{}\n(assert (exists ((y T)) (and {goal})))", rules.join("\n"));
        let problem = read(&script);
        let request = under(semantics);
        let is_sat = matches!(solved(&problem, &request).evidence, Evidence::Model(_));
        for engine in engines {
            if let Some(found) = alone(engine, &problem, &request) {
                assert_eq!(found, is_sat, "{engine} under {semantics}\n{script}");
                answered.insert(engine.to_string());
            }
        }
    }
    assert_eq!(answered.len(), engines.len(), "{answered:?}");
}

#[test]
fn z3_finishes_a_proof_with_the_lemmas_of_another_engine() {
    let problem = read(include_str!("../../../../fixtures/induction/tlb-shootdown.smt2"));
    let request = under(Semantics::Wf);
    let budget = Budget::unlimited();
    let mut analysed = problem.clone();
    let analysis = Analysis::new(&mut analysed, &request, &budget).unwrap();
    let plan = Plan { offers: Vec::new(), reduced: None, library: Library::default() };
    let start = || Run {
        plan: &plan,
        problem: analysed.clone(),
        analysis: &analysis,
        request: &request,
        statistics: Statistics::default(),
        budget: &budget,
    };
    assert!(matches!(start().engine(Engine::Lemmas), Ok(Some(_))));
    let mut run = start();
    let evidence = run.engine(Engine::Z3).ok().flatten().unwrap();

    let Run { problem, statistics, .. } = run;
    let solved = Solved { problem, analysis: analysis.into(), evidence, statistics };
    let Evidence::Proof(proved) = &solved.evidence else { panic!("a model") };
    let mut trimmed = TrimmedProof::new(&solved, proved, &budget).unwrap();
    assert_eq!(trimmed.checked.basis(), Basis::KernelAndZ3);
    assert!(trimmed.refutation.proved().count() > 0);

    // Each query of its certificate stands alone.
    let certificate = certificate(&mut trimmed.problem, &trimmed.refutation);
    let mut cvc5 = Command::new("cvc5")
        .args(["--lang=smt2", "--full-saturate-quant", "--tlimit=60000"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    cvc5.stdin.take().unwrap().write_all(certificate.as_bytes()).unwrap();
    let replies = String::from_utf8(cvc5.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(replies, "unsat\n".repeat(trimmed.refutation.steps.len()), "{certificate}");
}

#[test]
fn normal_forms_keep_the_meaning_that_z3_gives_the_input() {
    let request = Request::default();
    let mut compared = 0;
    for script in generate::wild_scripts(12, 300) {
        let problem = read(&script);
        let answers = [
            Engine::Z3,
            Engine::Instantiation,
            Engine::FiniteModels,
            Engine::Triggers,
            Engine::StatedAxioms,
        ]
        .map(|engine| alone(engine, &problem, &request));
        assert!(answers.iter().flatten().all_equal(), "{answers:?}\n{script}");
        compared += usize::from(answers.iter().flatten().count() > 1);
    }
    assert!(compared > 250, "{compared}");
}

#[test]
fn constructed_models_obey_the_tighter_bound() {
    let mut largest = 0;
    for script in generate::problems(13, 1000).iter().map(|generated| generated.script()) {
        let solved = solved(&read(&script), &under(Semantics::Finite));
        if let Evidence::Model(model) = solved.evidence {
            let size = model.domain(solved.analysis.question.intended.orders[0].sort).len() as u64;
            let options = oscsat::Options::default();
            let problem = oscsat::Problem::read(script.as_bytes(), &options).unwrap();
            assert!(size <= problem.bounds(&options).unwrap().tight().unwrap(), "{script}");
            largest = largest.max(size);
        }
    }
    assert!(largest >= 4);
}
