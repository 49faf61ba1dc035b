//! The checker accepts stored models, and rejects corrupted ones.

use insta::assert_snapshot;
use oscsat::{Options, Problem, Semantics};
use serde_json::{Value, json};

use crate::support::{fixture, root, run};

/// Answers that oscsat stored in version 1 of the format. They must stay readable.
fn stored(name: &str) -> Value {
    serde_json::from_slice(
        &std::fs::read(root().join(format!("fixtures/answers/{name}.v1.json"))).unwrap(),
    )
    .unwrap()
}

fn check(name: &str, options: &Options, edit: impl FnOnce(&mut Value)) -> String {
    let problem = Problem::read(fixture(&format!("paper/{name}")).as_bytes(), options).unwrap();
    let mut answer = stored(name);
    edit(&mut answer["model"]);
    problem
        .verify(answer.to_string().as_bytes(), options)
        .map_or_else(|error| format!("error: {error}"), |found| found.to_string())
}

fn symbol<'a>(model: &'a mut Value, name: &str) -> &'a mut Value {
    model["symbols"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .find(|symbol| symbol["name"] == name)
        .unwrap()
}

#[test]
fn version_1_stays_readable() {
    for name in ["paxos-simple-bug", "paxos-bidi", "be-tree", "be-line"] {
        assert_eq!(
            run(&format!("verify fixtures/paper/{name}.smt2 fixtures/answers/{name}.v1.json"), "")
                .ok(),
            "valid\n"
        );
    }
}

#[test]
fn corrupted_finite_models_are_rejected() {
    let corrupt = |edit: fn(&mut Value)| check("paxos-simple-bug", &Options::default(), edit);
    let results = [
        corrupt(|model| symbol(model, "safe")["entries"] = json!([])),
        corrupt(|model| {
            symbol(model, "safe")["entries"] = json!([{ "at": ["Value#0"] }, { "at": ["Value#1"] }])
        }),
        corrupt(|model| symbol(model, "proposal")["entries"] = json!([])),
        corrupt(|model| symbol(model, "lt")["reflexive"] = json!(true)),
        corrupt(|model| {
            *symbol(model, "lt") = json!({ "name": "lt", "arguments": ["Round", "Round"], "result": "Bool", "kind": "relation", "entries": [] });
        }),
        corrupt(|model| symbol(model, "lt")["ranks"] = json!([["Round#0"]])),
        corrupt(|model| symbol(model, "safe")["entries"] = json!([{ "at": ["Round#0"] }])),
        corrupt(|model| symbol(model, "safe")["entries"] = json!([{ "at": [] }])),
        corrupt(|model| symbol(model, "safe")["name"] = json!("sane")),
        corrupt(|model| model["sorts"][0]["nodes"] = json!([])),
        corrupt(|model| *model = Value::Null),
    ];
    assert!(!results.contains(&"valid".into()));
    assert_snapshot!(results.join("\n"));
}

#[test]
fn corrupted_symbolic_models_are_rejected() {
    let corrupt = |edit: fn(&mut Value)| check("paxos-bidi", &Options::default(), edit);
    let under = |name, semantics| check(name, &Options::default().semantics(semantics), |_| ());
    let results = [
        corrupt(|model| symbol(model, "w")["entries"][0]["index"]["offset"] = json!(0)),
        corrupt(|model| symbol(model, "w")["entries"][0]["index"]["offset"] = json!(-1)),
        corrupt(|model| symbol(model, "w")["entries"][0]["index"]["offset"] = json!(i64::MAX)),
        corrupt(|model| symbol(model, "w")["entries"][0]["index"]["argument"] = json!(7)),
        corrupt(|model| {
            symbol(model, "proposal")["entries"][1]["when"] =
                json!([[[{ "argument": 0, "offset": 0 }, "<", { "offset": 1000 }]]])
        }),
        corrupt(|model| {
            model["sorts"][0]["nodes"][1]["bound"] = json!({ "min": null, "max": null })
        }),
        corrupt(|model| model["sorts"][0]["nodes"][1]["bound"] = json!({ "min": 1, "max": 0 })),
        under("paxos-bidi", Semantics::Finite),
        under("paxos-bidi", Semantics::Upwf),
        under("be-tree", Semantics::Wf),
        check("paxos-bidi", &Options::default().semantics(Semantics::Nat), |model| {
            symbol(model, "lt")["ranks"] = json!([["Round#1"], ["Round#0"]])
        }),
    ];
    assert!(!results.contains(&"valid".into()));
    assert_snapshot!(results.join("\n"));
}

#[test]
fn a_step_outside_a_bound_needs_the_right_value() {
    let with = |outside: Value| {
        check("be-line", &Options::default(), |model| {
            symbol(model, "parent")["entries"][1]["outside"] = outside
        })
    };
    assert_eq!(with(json!({ "node": "Node#0", "index": 0 })), "valid");
    assert!(
        with(json!({ "node": "Node#2", "index": 0 }))
            .starts_with("invalid: the assertion at line 30")
    );
    assert!(
        with(json!({ "node": "Node#0", "index": 1 })).starts_with("invalid: the table of parent")
    );
    assert!(with(Value::Null).starts_with("invalid: the table of parent"));
}

#[test]
fn a_cycle_is_not_well_founded() {
    let script = "(declare-sort T 0) (declare-fun r (T T) Bool) (assert (exists ((a T) (b T)) (and (distinct a b) (r a b) (r b a))))";
    let problem = Problem::read(script.as_bytes(), &Options::default()).unwrap();
    let answer = problem.solve(&Options::default()).unwrap().to_json();
    let verification = problem
        .verify(answer.as_bytes(), &Options::default().semantics(Semantics::Wf).order("r"))
        .unwrap();
    assert!(verification.to_string().starts_with("invalid: r has a cycle through T#"));
}

#[test]
fn a_later_version_is_refused() {
    let refusal = run("verify fixtures/paper/paxos-bidi.smt2 -", r#"{"version": 2}"#);
    assert_eq!(refusal.status, Some(1));
    assert!(refusal.stderr.contains("format version 2"));
}
