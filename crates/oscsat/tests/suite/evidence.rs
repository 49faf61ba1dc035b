//! Models, explanations, certificates and drawings.

use insta::assert_snapshot;
use itertools::Itertools;
use oscsat::Semantics;

use crate::generate::TOTAL_ORDER;
use crate::support::{cvc5, fixture, replays, run, under};

fn paper(name: &str, flags: &str) -> String {
    run(&format!("fixtures/paper/{name}.smt2 -j 1 {flags}"), "").ok()
}

#[test]
fn models() {
    assert_snapshot!(
        "finite",
        paper("sorted-list-max-bug", "--semantics finite --model --explain")
    );
    assert_snapshot!("descending", paper("paxos-simple", "--model --explain"));
    assert_snapshot!("ascending", paper("paxos-bidi", "--semantics wf --model --explain"));
    assert_snapshot!("partial", paper("be-tree", "--model --explain"));
}

#[test]
fn explanations() {
    assert_snapshot!("one_axiom", paper("paxos-simple", "--semantics wf --explain"));
    assert_snapshot!("both_ways", paper("paxos-bidi", "--semantics finite --explain"));
    assert_snapshot!("least_counterexample", paper("dll-length", "--semantics wf --explain"));
    assert_snapshot!(
        "bounded",
        run("fixtures/families/epochs-2.smt2 --semantics nat --explain", "").ok()
    );
}

#[test]
fn axioms_that_differ_only_in_a_constant_become_one() {
    let answer = oscsat::solve(&fixture("families/values-16"), &under(Semantics::Wf)).unwrap();
    assert_eq!(answer.proof().unwrap().unwrap().axioms().len(), 1);
}

#[test]
fn a_vacuous_proof_is_pointed_out() {
    let script = format!(
        "{TOTAL_ORDER}(declare-fun bad (T) Bool)\n(assert (forall ((x T)) (exists ((y T)) (lt x y))))\n(assert (exists ((x T)) (bad x)))\n(check-sat)"
    );
    assert_snapshot!(run("--semantics finite --explain", script).ok());
}

#[test]
fn the_table_of_all_semantics() {
    let partial = "(declare-sort T 0) (declare-fun f (T) T) (assert (forall ((x T)) (and (distinct x (f x)) ((_ partial-order 0) (f x) x)))) (check-sat)";
    let tables = [
        paper("paxos-simple", "--semantics all"),
        paper("paxos-simple-bug", "--semantics all"),
        run("--semantics all", partial).ok(),
    ];
    assert_snapshot!(tables.join("\n"));
}

#[test]
fn output_is_the_same_on_every_run() {
    for (name, flags) in [
        ("echo-machine", "--model"),
        ("paxos-bug", "--model"),
        ("ring-leader", "--semantics finite --explain"),
    ] {
        assert!((0..3).map(|_| paper(name, flags)).all_equal(), "{name}");
    }
    let decided =
        |jobs: usize| run(&format!("fixtures/families/tree-4.smt2 --model -j {jobs}"), "").ok();
    assert_eq!(decided(1), decided(8));
}

fn certificate(name: &str, semantics: Semantics) -> String {
    oscsat::solve(&fixture(name), &under(semantics))
        .unwrap()
        .proof()
        .unwrap()
        .unwrap()
        .certificate()
}

#[test]
fn a_certificate_needs_every_fact() {
    assert_snapshot!(certificate("paper/paxos-simple", Semantics::Wf));
    for (name, semantics) in [
        ("paper/paxos-simple", Semantics::Wf),
        ("families/zigzag-4", Semantics::Finite),
        ("paper/dll", Semantics::Wf),
    ] {
        let whole = certificate(name, semantics);
        assert!(replays(&whole) && !whole.contains("(forall"), "{name}");
        for omitted in whole.lines().positions(|line| line.starts_with("(assert")) {
            let rest = whole
                .lines()
                .enumerate()
                .filter(|line| line.0 != omitted)
                .map(|line| line.1)
                .join("\n");
            assert!(
                cvc5(&rest).lines().any(|reply| reply == "sat"),
                "{name} without line {omitted}"
            );
        }
    }
}

#[test]
fn an_altered_certificate_fails() {
    let whole = certificate("paper/paxos-simple", Semantics::Wf);
    let weaker_lemma = ("(not (proposal x v1!1))", "true");
    let hypothesis_upside_down =
        ("(assert (=> (lt (r1!1 x!7 v1!1) x!7)", "(assert (=> (lt x!7 (r1!1 x!7 v1!1))");
    for (original, altered) in [weaker_lemma, hypothesis_upside_down] {
        assert!(whole.contains(original));
        assert!(
            cvc5(&whole.replace(original, altered)).lines().any(|reply| reply == "sat"),
            "{altered}"
        );
    }
}

#[test]
fn minimize_proves_the_size() {
    for (name, sort, size) in [
        ("families/counter-3", "T", 8),
        ("families/tree-4", "T", 9),
        ("paper/paxos-bug", "Ballot", 3),
    ] {
        let answer = oscsat::solve(&fixture(name), &under(Semantics::Wf).minimize(true)).unwrap();
        let model = answer.model().unwrap();
        assert_eq!((model.size(sort), model.is_minimal()), (Some(size), true), "{name}");
    }
    let answer =
        oscsat::solve(&fixture("paper/paxos-bidi"), &under(Semantics::Wf).minimize(true)).unwrap();
    assert!(!answer.model().unwrap().is_minimal());
}

#[test]
fn an_infinite_model_names_the_semantics_that_exclude_it() {
    let answer =
        oscsat::solve(&fixture("paper/paxos-simple"), &under(Semantics::Standard)).unwrap();
    assert_eq!(
        answer.model().unwrap().excluded_by(),
        [Semantics::Wf, Semantics::Nat, Semantics::Finite]
    );
}

#[test]
fn a_model_prints_in_linear_space() {
    let length = |name| {
        oscsat::solve(&fixture(name), &under(Semantics::Finite))
            .unwrap()
            .model()
            .unwrap()
            .to_string()
            .len()
    };
    // Eight times the elements, and twice the predicates.
    assert!(length("families/counter-6") < 16 * length("families/counter-3"));
}

#[test]
fn drawings() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["svg", "dot"] {
        let path = folder.path().join(format!("model.{extension}"));
        assert_eq!(
            paper("sorted-list-max", &format!("--semantics wf --draw {}", path.display())),
            "sat\n"
        );
        assert_snapshot!(extension, std::fs::read_to_string(path).unwrap());
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    assert_eq!(run("--draw model.png", "").status, Some(2));
    assert_eq!(run("--draw /nonexistent/model.svg", "(check-sat)").status, Some(1));
}

#[test]
fn names_stay_text_in_every_format() {
    let name = "<b>&amp;\"\n(assert false)\u{1}";
    let script = fixture("paper/paxos-simple")
        .replace("proposal", &format!("|{name}|"))
        .replace("Value", "|V]]>\";|");
    let script = script
        .lines()
        .skip_while(|line| !line.starts_with("(set-logic"))
        .filter(|line| !line.starts_with(';'))
        .join("\n");
    let answer = oscsat::solve(&script, &under(Semantics::Standard)).unwrap();
    let model = answer.model().unwrap();
    assert!(
        model.to_svg().contains("&lt;b&gt;&amp;amp;&quot;\\n(assert false)\\u{1}")
            && !model.to_svg().contains("<b>")
    );
    assert!(model.to_dot().contains(r#"<b>&amp;amp;\"\\n(assert false)"#));
    assert!(model.explain().lines().all(|line| line.starts_with(';')));
    let json: serde_json::Value = serde_json::from_str(&answer.to_json()).unwrap();
    assert_eq!(json["model"]["symbols"][2]["name"], name);

    let script = script.replace('\u{1}', "");
    let answer = oscsat::solve(&script, &under(Semantics::Wf)).unwrap();
    let proof = answer.proof().unwrap().unwrap();
    assert!(replays(&proof.certificate()));
    assert_eq!(
        run("", script.replace("(check-sat)", &(proof.explain() + "(check-sat)"))).ok(),
        "unsat\n"
    );
}

#[test]
fn json() {
    for (name, semantics) in [("paxos-bidi", "wf"), ("paxos-bidi", "finite")] {
        let mut json: serde_json::Value =
            serde_json::from_str(&paper(name, &format!("--semantics {semantics} --json"))).unwrap();
        assert!(json["statistics"]["seconds"].take().is_f64());
        assert_snapshot!(format!("json_{semantics}"), serde_json::to_string_pretty(&json).unwrap());
    }
}
