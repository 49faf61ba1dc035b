//! Problems that need a lemma: finding it, showing it, offering it and keeping it.

use std::collections::BTreeSet;
use std::time::Duration;

use insta::assert_snapshot;
use itertools::Itertools;
use oscsat::{Answer, Options, Problem, Proof, Semantics, Strategy, Verdict};
use serde_json::Value;

use crate::disguise::{Hiding, as_implication, hidden, renamed, shuffled};
use crate::generate::{TOTAL_ORDER, problems};
use crate::known::{self, Fixture};
use crate::proofs::check_proof;
use crate::reference;
use crate::support::{command, feed, fixture, replays, run, under, verdict};

/// A request is granted only after it was made, and is served only after it was granted. The goal
/// is not inductive: it needs that what is granted was requested.
const SERVICE: &str = "
(declare-fun prev (T) T) (declare-const start T)
(declare-fun requested (T) Bool) (declare-fun granted (T) Bool) (declare-fun served (T) Bool)
(assert (forall ((t T)) (=> (distinct t start) (lt (prev t) t))))
(assert (and (not (granted start)) (not (served start))))
(assert (forall ((t T)) (=> (and (distinct t start) (requested (prev t))) (requested t))))
(assert (forall ((t T)) (=> (and (distinct t start) (granted t)) (or (granted (prev t)) (requested t)))))
(assert (forall ((t T)) (=> (and (distinct t start) (served t)) (granted (prev t)))))
";
const UNREQUESTED: &str = "(assert (exists ((t T)) (and (served t) (not (requested t)))))";

fn searching(semantics: Semantics) -> Options {
    under(semantics).strategy(Strategy::Lemmas)
}

fn solved(fixture: &Fixture) -> Answer {
    let options = fixture.under(fixture.proving_semantics()).strategy(Strategy::Lemmas);
    let answer = oscsat::solve(&fixture.script, &options).unwrap();
    assert_eq!(answer.verdict(), &Verdict::Unsat, "{}", fixture.name);
    assert_eq!(answer.statistics().incidents, []);
    answer
}

fn proof(answer: &Answer) -> &Proof {
    answer.proof().unwrap().unwrap()
}

#[test]
fn each_kind_of_lemma_is_found_and_its_proof_checks() {
    for (name, sign) in [
        ("induction/chroot-path-walk", "least first"),
        ("induction/audit-log-hash-chain", "greatest first"),
        ("induction/tendermint-locking", "polka"),
        ("induction/hsm-key-wrapping", "sensitive"),
        ("induction/sandbox-no-new-privs", "by the same induction"),
        ("induction/two-phase-commit-trace", "Lemma 3"),
        ("induction/in-sync-replicas", "isr_at_"),
        ("induction/futex-wakeup", "Z. "),
        ("naturals/lexicographic-pairs", ", then "),
        ("naturals/plus-zero", "∃Z"),
    ] {
        let fixture = Fixture::named(name);
        let answer = solved(&fixture);
        let explanation = proof(&answer).explain();
        assert!(explanation.contains(sign), "{name}\n{explanation}");
        assert!(replays(&proof(&answer).certificate()), "{name}");

        let pasted = fixture.script.replace("(check-sat)", &explanation);
        assert_eq!(verdict(&pasted, &under(Semantics::Standard)), Verdict::Unsat, "{pasted}");
    }
}

#[test]
fn a_proof_with_lemmas_is_stored_and_verified() {
    for name in ["dijkstra-scholten", "tlb-shootdown", "aodv-route-delivery", "hazard-pointers"] {
        let fixture = Fixture::named(&format!("induction/{name}"));
        let options = fixture.under(fixture.proving_semantics()).strategy(Strategy::Lemmas);
        assert!(check_proof(&fixture.script, &options).is_some(), "{name}");
    }
}

#[test]
fn every_twin_with_a_bug_has_a_model() {
    let all = known::in_folders(&["induction", "unseen"]);
    let twins = all.iter().filter(|fixture| fixture.name.ends_with("-bug")).collect_vec();
    assert_eq!(2 * twins.len(), all.len());
    for twin in twins {
        let (semantics, _) = twin.expected.last().unwrap();
        assert_eq!(verdict(&twin.script, &twin.under(*semantics)), Verdict::Sat, "{}", twin.name);
    }
}

#[test]
fn lemmas_are_found_in_any_disguise() {
    for name in ["dijkstra-scholten", "tlb-shootdown", "chroot-path-walk", "tendermint-locking"] {
        let fixture = Fixture::named(&format!("induction/{name}"));
        let order = format!("(set-info :order {})", fixture.comment("order"));
        let body = fixture.script.replace("(check-sat)", "");
        for script in [renamed(&(body.clone() + &order)), shuffled(&body) + &order] {
            let options = searching(fixture.proving_semantics());
            assert_eq!(verdict(&script, &options), Verdict::Unsat, "{script}");
        }
    }
    let script =
        format!("{TOTAL_ORDER}{SERVICE}{UNREQUESTED}").replace(") (declare", ")\n(declare");
    assert_eq!(verdict(&as_implication(&script), &searching(Semantics::Wf)), Verdict::Unsat);
}

#[test]
fn osc_problems_keep_their_verdicts_outside_the_fragment() {
    let mut proved = 0;
    let plain = problems(31, 80).into_iter().filter(|problem| !problem.has_values);
    for (problem, hiding) in plain.zip([Hiding::Witness, Hiding::State].into_iter().cycle()) {
        let script = hidden(&problem.script(), hiding);
        let [is_standard, .., is_finite] = reference::decide(&problem)[..] else { unreachable!() };
        let options = searching(Semantics::Finite).order("lt");
        let found = verdict(&script, &options);
        assert_eq!(found, if is_finite { Verdict::Sat } else { Verdict::Unsat }, "{script}");
        proved += usize::from(is_standard && !is_finite);
    }
    assert!(proved >= 10, "{proved}");
}

#[test]
fn zigzag_takes_a_chain_of_lemmas_in_both_directions() {
    for hiding in [Hiding::Witness, Hiding::State] {
        let script = hidden(&fixture("families/zigzag-4"), hiding);
        let problem = Problem::read(script.as_bytes(), &Options::default()).unwrap();
        assert!(!problem.fragment(&Options::default()).unwrap().is_osc());
        let answer = problem.solve(&searching(Semantics::Finite)).unwrap();
        let inductions = proof(&answer).lemmas().iter().filter_map(|it| it.induction.as_ref());
        let directions: BTreeSet<_> = inductions.map(|text| text.contains("least")).collect();
        assert_eq!(directions.len(), 2, "{hiding:?}");
    }
}

#[test]
fn lemmas_are_explained_in_the_users_symbols() {
    let script = format!("{TOTAL_ORDER}{SERVICE}{UNREQUESTED}(check-sat)");
    let arguments = "--semantics wf --strategy lemmas -j 1";
    assert_snapshot!(run(&format!("{arguments} --explain"), &script).transcript());
    let answer: Value =
        serde_json::from_str(&run(&format!("{arguments} --json"), &script).ok()).unwrap();
    assert_snapshot!(serde_json::to_string_pretty(&answer["proof"]["lemmas"]).unwrap());
}

#[test]
fn sorts_with_one_initial_get_different_variables() {
    let answer = solved(&Fixture::named("induction/futex-wakeup"));
    for lemma in proof(&answer).lemmas() {
        let (variables, _) = lemma.sentence.split_once(". ").unwrap();
        assert!(variables.trim_start_matches('∀').split(", ").all_unique(), "{}", lemma.sentence);
    }
    assert!(proof(&answer).explain().contains("(Th1 Thread)"));
}

#[test]
fn an_offered_lemma_is_proved_first() {
    let Fixture { script, .. } = Fixture::named("induction/hotstuff-three-chain");
    let lemma = "(forall ((Later Block))
        (=> (and (certified Later) (le (view b0) (view Later))) (extends Later b0)))";
    let options = searching(Semantics::Wf).order("le");
    let in_script = script.replace("(check-sat)", &format!("(set-info :lemma {lemma})"));
    for answer in
        [oscsat::solve(&script, &options.clone().lemma(lemma)), oscsat::solve(&in_script, &options)]
    {
        let answer = answer.unwrap();
        let [only] = proof(&answer).lemmas() else { panic!("{}", proof(&answer).explain()) };
        assert_eq!(only.induction.as_deref(), Some("view(Later), least first in le"));
    }
}

#[test]
fn a_false_offer_is_never_assumed() {
    let script = format!("{TOTAL_ORDER}{SERVICE}(assert (exists ((t T)) (served t)))");
    for lemma in
        ["false", "(forall ((t T)) (not (granted t)))", "(forall ((t T)) (not (served t)))"]
    {
        assert_eq!(
            verdict(&script, &searching(Semantics::Wf).lemma(lemma)),
            Verdict::Sat,
            "{lemma}"
        );
    }
    // Nor is a true one, where the semantics does not grant its induction.
    let script = format!("{TOTAL_ORDER}{SERVICE}{UNREQUESTED}");
    let options =
        searching(Semantics::Upwf).lemma("(forall ((t T)) (=> (granted t) (requested t)))");
    assert_eq!(verdict(&script, &options), Verdict::Sat);
}

#[test]
fn an_offer_that_cannot_be_read_is_an_error() {
    let script = format!("{TOTAL_ORDER}{SERVICE}{UNREQUESTED}(check-sat)");
    let flag = feed(command().args(["--semantics=wf", "--lemma=(grunted start)"]), &script);
    let info = run("--semantics wf", format!("{TOTAL_ORDER}(set-info :lemma (lt 1 2))(check-sat)"));
    assert_snapshot!(flag.transcript() + &info.transcript());
}

#[test]
fn a_lemma_serves_later_queries_while_its_premises_stand() {
    let lemma = "(set-info :lemma (forall ((Mine T)) (=> (granted Mine) (requested Mine))))";
    let query = format!("(push 1){UNREQUESTED}(check-sat)(pop 1)");
    let weaker = SERVICE.replace("(or (granted (prev t)) (requested t))", "true");
    let script = format!(
        "{TOTAL_ORDER}(push 1){SERVICE}(push 1){lemma}{query}(pop 1){query}(pop 1){weaker}{query}"
    );
    let output = run("--semantics wf --strategy lemmas -j 1 --json", script).ok();
    let answers: Vec<Value> =
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        answers.iter().map(|answer| &answer["verdict"]).collect_vec(),
        ["unsat", "unsat", "sat"]
    );
    // Only the first query was told that name.
    let sentence = &answers[1]["proof"]["lemmas"][0]["sentence"];
    assert_eq!(sentence, "∀Mine. granted(Mine) → requested(Mine)");
}

#[test]
fn a_timeout_tells_how_far_the_search_got() {
    // The goal is false, but only in a model with addition, which no template describes.
    let Fixture { script, .. } = Fixture::named("naturals/plus-commutative");
    let script = script.replace("(= (plus x y) (plus y x))", "(= (plus x y) (plus x x))");
    let options = searching(Semantics::Nat)
        .lemma("(forall ((n N)) (= (plus n zero) n))")
        .lemma("(forall ((n N)) (= (plus zero n) zero))");
    let has_both = |answer: &Answer| {
        answer.progress().is_some_and(|it| it.lemmas.len() > 1 && it.nearest.is_some())
    };
    let within =
        |seconds| oscsat::solve(&script, &options.clone().timeout(Duration::from_secs(seconds)));
    let answer = [1, 4, 16, 64].into_iter().map(|it| within(it).unwrap()).find(has_both).unwrap();
    let progress = answer.progress().unwrap();
    assert_eq!(progress.lemmas[1].sentence, "∀n. plus(n, zero) = n");
    let nearest = progress.nearest.as_ref().unwrap();
    assert_eq!(nearest.lemma.sentence, "∀n. plus(zero, n) = zero");
    assert!(nearest.case.contains("lt(zero, n)"), "{}", nearest.case);
    assert!(answer.explain_progress().unwrap().contains("The nearest guess, not proved"));
    assert!(answer.to_json().contains("\"progress\":{\"lemmas\":[{"));
}
