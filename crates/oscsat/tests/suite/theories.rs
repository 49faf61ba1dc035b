//! Scripts with theories, and in the spellings of Z3's clients.

use insta::assert_snapshot;
use itertools::Itertools;
use oscsat::{Basis, Options, Problem, Semantics, Verdict, Verification};
use serde_json::{Value, json};

use crate::known;
use crate::proofs::check_proof;
use crate::support::{cvc5, fixture, root, run, under};

fn verify(script: &str, stored: &str) -> Verification {
    let problem = Problem::read(script.as_bytes(), &Options::default()).unwrap();
    problem.verify(stored.as_bytes(), &under(Semantics::Standard)).unwrap()
}

/// Solves `script`, which must have a model, and checks that once it has been stored.
pub fn check_model(script: &str) {
    let answer = oscsat::solve(script, &under(Semantics::Standard)).unwrap();
    assert_eq!(*answer.verdict(), Verdict::Sat, "{script}");
    assert_eq!(verify(script, &answer.to_json()), Verification::Valid, "{script}");
}

#[test]
fn every_answer_has_evidence_that_verifies() {
    let fixtures = known::in_folders(&["theories"]);
    assert!(fixtures.len() > 10);
    for fixture in fixtures {
        if fixture.expected.contains(&(Semantics::Standard, "sat".into())) {
            check_model(&fixture.script);
        } else {
            assert!(
                check_proof(&fixture.script, &under(Semantics::Standard)).is_some(),
                "{}",
                fixture.name
            );
        }
    }
}

#[test]
fn every_spelling_gets_its_answer() {
    let files =
        root().join("fixtures/forms").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let transcript = |path: std::path::PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap();
        format!(
            "{name}\n{}",
            run(&format!("fixtures/forms/{name} --semantics wf --timeout 120"), "").transcript()
        )
    };
    assert_snapshot!(files.sorted().map(transcript).join("\n"));
}

/// Scripts whose assertions fix the values that they ask for.
const VALUES: [(&str, &str); 9] = [
    ("(declare-const x Int) (assert (< (- 4) x (- 2)))", "x (abs x) ((_ divisible 3) x)"),
    ("(declare-const x Real) (assert (= (* 4 x) 3.0))", "(to_int (* x 2)) (< x 1)"),
    ("(declare-const x (_ BitVec 8)) (assert (= (bvmul x #x03) (_ bv7 8)))", "(bvult x #xae) (bvult x #xad)"),
    ("(declare-const a (Array Int Int)) (assert (= a (store ((as const (Array Int Int)) 7) 1 2)))", "(select a 1) (select a 5)"),
    ("(declare-const s String) (assert (= (str.++ s \"b\") \"ab\"))", "s (str.len s)"),
    (
        "(declare-datatypes ((P 2)) ((par (A B) ((mk (fst A) (snd B)))))) (declare-const p (P Int Bool))
         (assert (and (snd p) (= (fst p) 2)))",
        "(fst p) (snd p)",
    ),
    (
        "(declare-datatype N ((z) (s (p N)))) (declare-const n N) (assert (= (s n) (s (s z))))",
        "n (match n ((z 0) ((s k) 1)))",
    ),
    ("(declare-const x Int) (assert (= (div x 0) 5))", "(div x 0)"),
    ("(declare-fun f (Int) Int) (assert (= (f 1) 2)) (assert (= (f 2) 3))", "(f (f 1))"),
];

#[test]
fn values_are_those_of_cvc5() {
    let tokens = |text: String| text.split_whitespace().join(" ");
    for (assertions, terms) in VALUES {
        let script =
            format!("(set-option :produce-models true) (set-logic ALL) {assertions} (check-sat)");
        for reply in run("", format!("{script} (get-value ({terms}))")).ok().lines().skip(1) {
            // Each pair of a term and its value must hold in every model.
            let pairs = reply.strip_prefix("((").unwrap().strip_suffix("))").unwrap();
            let equations = split_pairs(&format!("({pairs})"))
                .iter()
                .map(|pair| format!("(= {}", &pair[1..]))
                .join(" ");
            let denial = format!(
                "(set-logic ALL) {assertions} (assert (not (and true {equations}))) (check-sat)"
            );
            assert_eq!(tokens(cvc5(&denial)), "unsat", "{denial}");
        }
    }
}

/// The lists at the top of `text`.
fn split_pairs(text: &str) -> Vec<&str> {
    let mut lists = Vec::new();
    let mut starts = Vec::new();
    for (at, letter) in text.char_indices() {
        match letter {
            '(' => starts.push(at),
            ')' => lists
                .extend(starts.pop().filter(|_| starts.is_empty()).map(|start| &text[start..=at])),
            _ => {}
        }
    }
    assert!(!lists.is_empty(), "{text}");
    lists
}

#[test]
fn an_irrational_value_is_a_model_too() {
    check_model("(declare-const x Real) (assert (= (* x x) 2.0))");
}

#[test]
fn a_recursive_definition_with_no_solution_has_no_model() {
    let script = "(define-fun-rec f ((n Int)) Int (+ 1 (f n))) (check-sat)";
    assert_eq!(run("--timeout 120", script).ok(), "unsat\n");
}

#[test]
fn the_answer_says_what_rests_on_z3() {
    let sums = fixture("theories/sum-of-first");
    assert_eq!(check_proof(&sums, &under(Semantics::Standard)), Some(Basis::KernelAndZ3));
    let stored: Value = serde_json::from_str(&run("--json", &sums).ok()).unwrap();
    assert_eq!(stored["rests_on"], json!(["kernel", "z3"]));
    let bystander = fixture("forms/unused-int-declaration");
    assert_eq!(check_proof(&bystander, &under(Semantics::Wf)), Some(Basis::Kernel));
    let strict = run(
        "--kernel-only --timeout 0.5",
        "(declare-const x Int) (assert (< (* x x) 0)) (check-sat)",
    );
    assert_eq!(strict.stdout, "unknown\n");
}

#[test]
fn a_derived_problem_does_not_borrow_the_names_of_the_scripts_normal_form() {
    for needs_a_name in ["(q (ite c a b))", "(exists ((y S)) (q y))"] {
        let script = format!(
            "(declare-sort S 0) (declare-const a S) (declare-const b S) (declare-const c Bool)
             (declare-fun p (S) Bool) (declare-fun q (S) Bool) (declare-fun size (S) Int)
             (assert (forall ((x S)) (=> (q x) (< 0 (size x)))))
             (assert (and {needs_a_name} (not (exists ((x S)) (p x)))))
             (assert (p b)) (check-sat)"
        );
        let strict = run("--kernel-only -j 1", &script);
        assert_eq!(strict.stdout, "unsat\n", "{needs_a_name}");
        assert_eq!(strict.stderr, "");
    }
}

#[test]
fn a_stored_model_with_theories_is_checked() {
    let script = fixture("theories/flooding-rounds-int");
    let path = root().join("fixtures/answers/flooding-rounds-int.v1.json");
    let stored = std::fs::read_to_string(path).unwrap();
    assert_eq!(verify(&script, &stored), Verification::Valid);
    let stricter = script.replace("(check-sat)", "(assert (forall ((p P)) (distinct p p)))");
    assert!(matches!(verify(&stricter, &stored), Verification::Invalid(_)));
    let mut smuggled: Value = serde_json::from_str(&stored).unwrap();
    smuggled["model"]["theories"]["definitions"]
        .as_array_mut()
        .unwrap()
        .push(json!("(assert false)"));
    assert!(matches!(verify(&script, &smuggled.to_string()), Verification::Invalid(_)));
}

#[test]
fn what_cannot_be_done_gets_one_message() {
    let script =
        "(declare-const x (_ FiniteField 7)) (assert (= x x)) (assert (distinct x x)) (check-sat)";
    assert_snapshot!(run("", script).transcript());
}
