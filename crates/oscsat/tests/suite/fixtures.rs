//! The problems with known answers, as they stand and in disguise.

use itertools::Itertools;
use oscsat::{Basis, Engine, Options, Problem, Semantics, Strategy, Verdict};

use crate::proofs::check_proof;
use crate::support::{fixture, replays, root, under, verdict};

struct Fixture {
    name: String,
    script: String,
    expected: Vec<(Semantics, String)>,
}

impl Fixture {
    fn is_osc(&self) -> bool {
        self.script.contains("; fragment: osc")
    }

    fn check(&self, script: &str, options: impl Fn(Semantics) -> Options) {
        for (semantics, expected) in &self.expected {
            assert_eq!(
                verdict(script, &options(*semantics)).to_string(),
                *expected,
                "{} under {semantics}\n{script}",
                self.name
            );
        }
    }
}

fn fixtures() -> Vec<Fixture> {
    let files = ["paper", "generated", "families"]
        .into_iter()
        .flat_map(|folder| root().join("fixtures").join(folder).read_dir().unwrap());
    let fixture = |path: std::path::PathBuf| {
        let script = std::fs::read_to_string(&path).unwrap();
        let pairs =
            script.lines().find_map(|line| line.strip_prefix("; expect: ")).unwrap().split(' ');
        let expected = pairs
            .map(|pair| pair.split_once('=').unwrap())
            .map(|(s, v)| (s.parse().unwrap(), v.into()))
            .collect();
        Fixture { name: path.file_stem().unwrap().to_str().unwrap().into(), script, expected }
    };
    files.map(|entry| entry.unwrap().path()).sorted().map(fixture).collect()
}

/// The declarations and the asserted formulas, each on one line.
fn commands(script: &str) -> (Vec<String>, Vec<String>) {
    let text = script
        .lines()
        .filter(|line| !line.starts_with(';'))
        .map(|line| line.replacen("(", "\0(", usize::from(line.starts_with('('))));
    let text = text.collect_vec().join(" ");
    let declarations = text
        .split('\0')
        .filter(|command| command.starts_with("(declare"))
        .map(String::from)
        .collect();
    let formulas = text
        .split('\0')
        .filter_map(|command| command.strip_prefix("(assert")?.trim().strip_suffix(')'));
    (declarations, formulas.map(String::from).collect())
}

/// Gives every declared name another, which needs quotes and sorts in another order.
fn renamed(script: &str) -> String {
    let names = commands(script)
        .0
        .iter()
        .map(|command| command.split(' ').nth(1).unwrap().to_owned())
        .collect_vec();
    let spaced = script
        .lines()
        .filter(|line| !line.starts_with(';'))
        .join(" ")
        .replace('(', "( ")
        .replace(')', " )");
    let rename = |token: &str| {
        names
            .iter()
            .position(|name| name == token)
            .map_or(token.into(), |at| format!("|é'{}|", names.len() - at))
    };
    spaced.split_whitespace().map(rename).join(" ")
}

fn shuffled(script: &str) -> String {
    let (declarations, formulas) = commands(script);
    let formulas = formulas.iter().enumerate().sorted_by_key(|(at, _)| (at * 7 + 3) % 5).rev();
    declarations
        .into_iter()
        .chain(formulas.map(|(_, formula)| format!("(assert {formula})")))
        .join("\n")
}

/// As flyvy writes it: a reflexive order, inside one negated implication.
fn as_implication(script: &str) -> String {
    let (declarations, formulas) = commands(script);
    let sort = declarations
        .iter()
        .find_map(|command| command.strip_prefix("(declare-fun lt (")?.split(' ').next())
        .unwrap();
    let order = format!(
        "(declare-fun le ({sort} {sort}) Bool) (define-fun lt ((a {sort}) (b {sort})) Bool (and (le a b) (distinct a b)))"
    );
    let axioms = format!(
        "(forall ((X {sort})) (le X X)) (forall ((X {sort}) (Y {sort}) (Z {sort})) (=> (and (le X Y) (le Y Z)) (le X Z)))
         (forall ((X {sort}) (Y {sort})) (and (=> (and (le X Y) (le Y X)) (= X Y)) (or (le X Y) (le Y X))))"
    );
    let declarations = declarations
        .iter()
        .map(|command| if command.starts_with("(declare-fun lt ") { &order } else { command })
        .join("\n");
    let (goal, premises) = formulas[3..].split_last().unwrap();
    format!(
        "{declarations}\n(assert (not (=> (and {axioms} {}) (not {goal}))))",
        premises.join(" ")
    )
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
        assert_eq!(proof.axioms().len(), if name == "line-leader" { 2 } else { 1 }, "{name}");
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
