//! Stored proofs: `verify` accepts them as they are, and rejects them when anything is wrong.

use insta::assert_snapshot;
use itertools::Itertools;
use oscsat::{Basis, ErrorKind, Options, Problem, Semantics, Strategy, Verification};
use serde_json::{Value, json};

use crate::generate::{problems, wild_scripts};
use crate::support::{fixture, root, run, under};

/// Proofs in version 1 of the format, with their scripts. They must stay valid.
const STORED: [(&str, &str); 10] = [
    ("paxos-simple", "paper/paxos-simple"),
    ("zigzag-4", "families/zigzag-4"),
    ("dll-length", "paper/dll-length"),
    ("by-z3", "proofs/by-z3"),
    ("every-rule", "proofs/every-rule"),
    ("termination-detection-int", "theories/termination-detection-int"),
    ("sum-of-first", "theories/sum-of-first"),
    ("mirror-twice", "theories/mirror-twice"),
    ("pigeonhole-injective", "finite/pigeonhole-injective"),
    ("preorder-has-maximal", "finite/preorder-has-maximal"),
];

fn stored(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("fixtures/proofs/{name}.v1.proof"))).unwrap()
}

fn read(script: &str) -> Problem {
    Problem::read(script.as_bytes(), &Options::default()).unwrap()
}

fn verify(problem: &Problem, proof: &str, options: &Options) -> String {
    let verification = problem.verify(proof.as_bytes(), options);
    verification.map_or_else(|error| format!("error: {error}"), |found| found.to_string())
}

fn records(proof: &str) -> Vec<Value> {
    proof.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn version_1_stays_readable() {
    let mut rules = Vec::new();
    for (name, script) in STORED {
        let arguments = format!("verify fixtures/{script}.smt2 fixtures/proofs/{name}.v1.proof");
        assert_eq!(run(&arguments, "").ok(), "valid\n");
        for record in records(&stored(name)) {
            rules.extend(
                record["step"]["by"].as_object().into_iter().flat_map(|by| by.keys().cloned()),
            );
        }
    }
    assert_eq!(
        rules.iter().sorted().dedup().join(" "),
        "arithmetic assertion cases definition generalize ground induction instance minimal open \
         order pigeonhole restriction subterm theory witness z3"
    );
}

#[test]
fn a_proof_goes_through_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("vc.proof");
    let script = "fixtures/paper/paxos-simple.smt2";
    let solve = |semantics| {
        run(&format!("{script} --semantics {semantics} --proof {}", path.display()), "")
    };
    assert!(solve("upwf").stderr.contains("no proof is written") && !path.exists());
    assert_eq!(solve("wf").ok(), "unsat\n");
    let verify =
        |flags| run(&format!("verify {script} {} {flags}", path.display()), "").transcript();
    assert_snapshot!(["", "--semantics finite", "--semantics upwf"].map(verify).join("\n"));
}

#[test]
fn a_proof_holds_under_a_stronger_semantics_and_no_other() {
    let problem = read(&fixture("paper/paxos-simple"));
    let proof = stored("paxos-simple");
    let is_valid = |&semantics: &Semantics| verify(&problem, &proof, &under(semantics)) == "valid";
    assert_eq!(Semantics::ALL.iter().map(is_valid).collect_vec(), [false, true, false, true, true]);
    let plain = read(&format!("(set-info :semantics standard){}", fixture("paper/paxos-simple")));
    assert!(verify(&plain, &proof, &Options::default()).ends_with("does not grant this induction"));
}

#[test]
fn a_proof_is_for_one_script() {
    let script = fixture("paper/paxos-simple");
    let proof = stored("paxos-simple");
    let others = [
        fixture("paper/paxos-simple-bug"),
        fixture("paper/dll"),
        script.replace("(check-sat)", "(assert true)"),
        script.replacen("(not (lt ", "(not (= ", 1),
    ];
    let results = others.map(|other| verify(&read(&other), &proof, &under(Semantics::Wf)));
    assert!(results.iter().all(|result| result.starts_with("invalid: ")), "{results:?}");
    assert_snapshot!(results.join("\n"));
    let reformatted = script.replace('\n', "\r\n\r\n").replace("(x ", "(x  ");
    assert_eq!(verify(&read(&reformatted), &proof, &Options::default()), "valid");
}

#[test]
fn a_proof_that_is_cut_short_is_invalid() {
    let problem = read(&fixture("paper/paxos-simple"));
    let proof = stored("paxos-simple");
    let header = proof.find('\n').unwrap();
    let line_ends = proof.trim_end().match_indices('\n').map(|(at, _)| at);
    for length in (header..proof.len() - 1).step_by(97).chain(line_ends) {
        let result = verify(&problem, &proof[..length], &Options::default());
        assert!(result.starts_with("invalid: ") && result.ends_with("cut short"), "{result}");
    }
}

#[test]
fn a_proof_is_read_as_people_save_it() {
    let problem = read(&fixture("paper/paxos-simple"));
    let proof = stored("paxos-simple");
    let indented = records(&proof).iter().map(|record| format!("{record:#}")).join("\n");
    let utf16 = format!("\u{feff}{proof}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = format!("\u{feff}{}", proof.replace('\n', "\r\n"));
    for bytes in [indented.into_bytes(), utf16, windows.into_bytes()] {
        assert_eq!(problem.verify(&bytes[..], &Options::default()).unwrap(), Verification::Valid);
    }
    let later = proof.replacen(r#""version":1"#, r#""version":2"#, 1);
    let refusal = problem.verify(later.as_bytes(), &Options::default()).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Proof);
}

/// Ways to make one step claim what its rule does not give. `negation` is that of its conclusion.
fn mutations(step: &Value, negation: u64) -> Vec<Value> {
    let changed = |pointer: &str, value: Value| {
        let mut mutant = step.clone();
        *mutant.pointer_mut(pointer)? = value;
        Some(mutant).filter(|mutant| mutant != step)
    };
    let direction = "/step/by/induction/direction";
    let flipped = if step.pointer(direction) == Some(&json!("up")) { "down" } else { "up" };
    [
        changed("/step/gives", json!(negation)),
        changed(direction, json!(flipped)),
        changed("/step/by/instance/premise", json!(negation)),
        changed("/step/by/instance/values/0", json!(negation)),
        changed("/step/by/ground/premises/0", json!(negation)),
        changed("/step/by/witness/witnesses/0", json!(negation)),
        changed(
            "/step/by/order/reflexive",
            json!(step["step"]["by"]["order"]["reflexive"] == false),
        ),
    ]
    .into_iter()
    .flatten()
    .collect()
}

#[test]
fn a_mutated_step_is_named() {
    const NEGATION: u64 = 1 << 30;
    for (name, script) in [STORED[0], STORED[4], STORED[5], STORED[8]] {
        let problem = read(&fixture(script));
        let records = records(&stored(name));
        let steps = records.iter().positions(|record| record.get("step").is_some()).collect_vec();
        // The negation of the last conclusion is true.
        for (number, &at) in (1..).zip(&steps[..steps.len() - 1]) {
            let gives = &records[at]["step"]["gives"];
            let negation = json!({ "not": { "id": NEGATION, "args": [gives] } });
            for mutant in mutations(&records[at], NEGATION) {
                let mut lines = records.iter().collect_vec();
                lines.splice(at..=at, [&negation, &mutant]);
                let result = verify(&problem, &lines.iter().join("\n"), &Options::default());
                assert!(
                    result.starts_with(&format!("invalid: step {number} ")),
                    "{mutant}: {result}"
                );
            }
        }
    }
}

#[test]
fn no_edit_makes_a_proof_of_what_has_a_model() {
    let problem = read(&fixture("paper/paxos-simple"));
    let proof = stored("paxos-simple");
    let options = under(Semantics::Upwf);
    let numbers = proof.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).step_by(7);
    let with_digit = |at: usize| format!("{}{}{}", &proof[..at], at % 10, &proof[at + 1..]);
    let flipped = proof.replace(r#""down""#, r#""up""#);
    for edited in numbers.map(with_digit).chain([flipped]) {
        assert_ne!(verify(&problem, &edited, &options), "valid");
    }
}

#[test]
fn z3s_part_is_told_and_can_be_refused() {
    let script = fixture("paper/paxos-simple");
    let options = under(Semantics::Wf).strategy(Strategy::BruteForce);
    assert_eq!(oscsat::solve(&script, &options).unwrap().basis(), Some(Basis::KernelAndZ3));
    let alone = oscsat::solve(&script, &options.kernel_only(true)).unwrap();
    assert_eq!(alone.basis(), Some(Basis::Kernel));

    let flags = "--semantics wf --strategy brute-force -j 1 --json --no-evidence";
    assert!(run(flags, &script).ok().contains(r#""rests_on":["kernel","z3"]"#));
    assert!(
        run(&format!("{flags} --kernel-only"), &script).ok().contains(r#""rests_on":["kernel"]"#)
    );
    let files = "fixtures/proofs/by-z3.smt2 fixtures/proofs/by-z3.v1.proof";
    let verify = |flags| run(&format!("verify {files} {flags}"), "");
    assert_snapshot!(["", "--kernel-only"].map(|flags| verify(flags).transcript()).join("\n"));
    let weaker = stored("by-z3").replace("[4,7]", "[4]");
    let result = self::verify(&read(&fixture("proofs/by-z3")), &weaker, &Options::default());
    assert!(result.ends_with("Z3 does not confirm it"), "{result}");
}

/// Solves `script`. If that is `unsat`, checks the stored proof, and tells what it rests on.
pub fn check_proof(script: &str, options: &Options) -> Option<Basis> {
    let answer = oscsat::solve(script, options).unwrap();
    assert_eq!(answer.statistics().incidents, [], "{script}");
    let basis = answer.proof().unwrap_or_else(|error| panic!("{error}\n{script}"))?.basis();
    let review = read(script).review(answer.to_proof_file()?.as_bytes(), options).unwrap();
    assert_eq!((review.verification, review.basis), (Verification::Valid, Some(basis)), "{script}");
    Some(basis)
}

#[test]
fn proofs_of_random_problems_pass_without_z3() {
    let osc = problems(31, 150).into_iter().map(|generated| generated.script());
    let cases = osc.zip(Semantics::ALL.iter().copied().cycle());
    let cases = cases.chain(wild_scripts(32, 500).into_iter().map(|s| (s, Semantics::Standard)));
    let bases = cases.filter_map(|(script, semantics)| check_proof(&script, &under(semantics)));
    let bases = bases.collect_vec();
    assert!(bases.len() > 100 && bases.iter().all(|&basis| basis == Basis::Kernel), "{bases:?}");
}
