//! The problems with known answers, as they stand and in disguise.

use itertools::Itertools;
use oscsat::{Basis, Engine, Options, Problem, Semantics, Strategy, Verdict};

use crate::disguise::{as_implication, renamed, shuffled};
use crate::known::{self, Fixture};
use crate::proofs::check_proof;
use crate::support::{fixture, replays, under, verdict};

fn fixtures() -> Vec<Fixture> {
    known::in_folders(&["paper", "generated", "families"])
}

#[test]
fn osc_problems_are_decided_in_any_disguise() {
    let all = fixtures().into_iter().filter(Fixture::is_osc).collect_vec();
    assert_eq!(all.len(), 8 + 103 + 16);
    for fixture in all {
        for script in [
            fixture.script.clone(),
            renamed(&fixture.script),
            shuffled(&fixture.script),
            as_implication(&fixture.script),
        ] {
            fixture.check(&script, under);
        }
        let answer = oscsat::solve(&fixture.script, &under(Semantics::Wf)).unwrap();
        assert_eq!(answer.statistics().tried, [Engine::Osc], "{}", fixture.name);
    }
}

#[test]
fn fragments_are_recognised() {
    for fixture in fixtures() {
        let problem = Problem::read(fixture.script.as_bytes(), &Options::default()).unwrap();
        assert_eq!(
            problem.fragment(&Options::default()).unwrap().is_osc(),
            fixture.is_osc(),
            "{}",
            fixture.name
        );
    }
}

/// The problems whose infinite models are larger than the templates that the search gets through.
fn is_open(name: &str) -> bool {
    ["voting", "simple-paxos", "implicit-paxos", "paxos", "flexible-paxos"].contains(&name)
}

#[test]
fn problems_beyond_osc_get_their_verdicts() {
    for mut fixture in fixtures().into_iter().filter(|fixture| !fixture.is_osc()) {
        fixture.expected.retain(|(_, verdict)| verdict == "unsat" || !is_open(&fixture.name));
        fixture.check(&fixture.script, |semantics| under(semantics).order("lt").jobs(2));
    }
}

#[test]
fn every_proof_passes_verify() {
    let mut count = 0;
    for fixture in fixtures() {
        for (semantics, _) in fixture.expected.iter().filter(|(_, verdict)| verdict == "unsat") {
            let basis = check_proof(&fixture.script, &under(*semantics).order("lt").jobs(2));
            assert_eq!(basis, Some(Basis::Kernel), "{} under {semantics}", fixture.name);
            count += 1;
        }
    }
    assert!(count > 300, "{count}");
}

#[test]
fn a_goal_is_found_inside_a_negated_implication() {
    for name in ["dll-length", "self-stab-sanity", "flexible-paxos", "simple-paxos"] {
        let script = as_implication(&fixture(&format!("paper/{name}")));
        assert_eq!(verdict(&script, &under(Semantics::Wf)), Verdict::Unsat, "{name}");
    }
}

#[test]
fn a_goal_is_found_when_it_is_skolemized() {
    let goal = "(assert (not (forall ((x Node) (n Length)) (=> (dlllen x n) (listlen x n)))))";
    let facts = "(declare-const a Node) (declare-const k Length) (assert (dlllen a k))\n(assert (not (listlen a k)))";
    let script = fixture("paper/dll-length").replace(goal, facts);
    let answer = oscsat::solve(&script, &under(Semantics::Wf).strategy(Strategy::Goal)).unwrap();
    let proof = answer.proof().unwrap().unwrap();
    assert_eq!(
        proof.axioms()[0].sentence(),
        "take the least node n with ∃k. dlllen(n, k) ∧ ¬listlen(n, k)"
    );
    assert!(proof.assertions().iter().map(|used| used.line).collect_vec().ends_with(&[51, 52]));
    assert!(replays(&proof.certificate()));
}

#[test]
fn bugs_have_small_finite_models() {
    for fixture in fixtures().into_iter().filter(|fixture| fixture.name.ends_with("-bug")) {
        let answer = oscsat::solve(&fixture.script, &under(Semantics::Standard)).unwrap();
        let model = answer.model().unwrap();
        let sorts = fixture
            .script
            .lines()
            .filter_map(|line| line.strip_prefix("(declare-sort ")?.split(' ').next());
        assert!(
            sorts.map(|sort| model.size(sort).unwrap()).all(|size| size <= 5),
            "{}\n{model}",
            fixture.name
        );
    }
}

#[test]
fn proofs_beyond_osc_have_few_axioms_and_replay() {
    for name in
        ["be-tree", "list-length", "line-leader", "ring-leader", "self-stab-safety", "paxos"]
    {
        let answer = oscsat::solve(
            &fixture(&format!("paper/{name}")),
            &under(Semantics::Finite).order("lt"),
        )
        .unwrap();
        let proof = answer.proof().unwrap().unwrap();
        let most = if ["line-leader", "self-stab-safety"].contains(&name) { 3 } else { 1 };
        assert!((1..=most).contains(&proof.axioms().len()), "{name}");
        assert!(replays(&proof.certificate()), "{name}");
    }
}

#[test]
fn each_strategy_proves_on_its_own() {
    for (strategy, engine) in [
        (Strategy::Goal, Engine::Goal),
        (Strategy::Guided, Engine::Guided),
        (Strategy::BruteForce, Engine::BruteForce),
    ] {
        for name in ["paxos-simple", "sorted-list"] {
            let answer = oscsat::solve(
                &fixture(&format!("paper/{name}")),
                &under(Semantics::Wf).order("lt").strategy(strategy),
            )
            .unwrap();
            assert_eq!(
                (answer.verdict(), answer.statistics().engine),
                (&Verdict::Unsat, Some(engine)),
                "{name}"
            );
            assert!(
                replays(&answer.proof().unwrap().unwrap().certificate()),
                "{name} {strategy:?}"
            );
        }
    }
}
