//! Evidence as people read it: its layout, what a counterexample leads with, and the report.

use insta::assert_snapshot;
use itertools::Itertools;
use oscsat::{Options, Semantics, fit_to_width};

use crate::support::{command, feed, fixture, run, under};

/// A step that hands a token on, and forgets to take it away.
const STEP: &str = "(declare-sort Node 0) (declare-const from Node) (declare-const to Node)
(declare-fun holds (Node) Bool) (declare-fun new_holds (Node) Bool)
(declare-fun link (Node Node) Bool) (declare-fun |link'| (Node Node) Bool)
(declare-fun route (Node Node Node) Bool) (declare-fun hop (Node Node) Node)
(declare-const last Node) (declare-const last_post Node)
(assert (and (holds from) (link from to) (route from to to) (= (hop from to) to) (= last from) (= last_post to)))
(assert (forall ((x Node) (y Node)) (and (=> (holds x) (holds y) (= x y)) (= (|link'| x y) (link x y)))))
(assert (forall ((x Node)) (= (new_holds x) (or (holds x) (= x to)))))
(assert (! (not (and (new_holds to) (forall ((x Node) (y Node)) (=> (new_holds x) (new_holds y) (= x y))))) :named mutex))
(check-sat)";

#[test]
fn a_counterexample_leads_with_the_goal_and_the_change() {
    assert_snapshot!(run("--explain -j 1", STEP).ok());
    let answer = oscsat::solve(STEP, &under(Semantics::Standard)).unwrap();
    let model = answer.model().unwrap();
    assert_snapshot!("step_as_svg", model.to_svg());
    assert_snapshot!("step_as_dot", model.to_dot());
}

#[test]
fn a_model_gives_the_value_of_a_term() {
    let answer = oscsat::solve(STEP, &under(Semantics::Standard)).unwrap();
    let value = |term| answer.model().unwrap().value(term, &Options::default());
    assert_eq!(value("(exists ((x Node)) (link from x))").unwrap(), "true");
    assert_eq!(value("(hop from to)").unwrap(), value("last_post").unwrap());
    assert_ne!(value("from").unwrap(), value("to").unwrap());
    assert!(value("(hop from)").is_err());
}

#[test]
fn an_assertion_is_shown_by_its_name_its_comment_or_its_first_words() {
    let script = "; About the whole file.
(declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (declare-const s Bool) ; Four of them.
(assert (=> p q))
;; From q
;; follows r.
(assert (=> q r))
; A heading.

(assert (=> r s)) ; So does s.
; Ignored for the name.
(assert (! (and p (not s)) :named goal))
(check-sat)";
    assert_snapshot!(run("--explain", script).ok());
}

#[test]
fn an_explanation_fits_the_width_and_means_the_same() {
    let arguments = ["fixtures/paper/paxos.smt2", "--semantics=wf", "--explain", "-j1"];
    let piped = feed(command().args(arguments), "").ok();
    assert!(piped.lines().all(|line| !line.starts_with(' ')));
    let formulas = |text: &str| {
        text.lines().filter(|line| !line.starts_with(';')).flat_map(str::split_whitespace).join(" ")
    };
    for columns in [60, 100] {
        let fitted = feed(command().args(arguments).env("COLUMNS", columns.to_string()), "").ok();
        assert!(fitted.lines().all(|line| line.chars().count() <= columns), "{fitted}");
        assert_eq!(formulas(&fitted), formulas(&piped));
    }
}

#[test]
fn a_layout_never_breaks_a_name() {
    let text = format!("(assert (and (p |first\n; {}|) (q x)))\n", "word ".repeat(20));
    assert_eq!(fit_to_width(&text, 30), text);
    let deep = format!("(assert {}p{})\n", "(not ".repeat(50_000), ")".repeat(50_000));
    assert_eq!(fit_to_width(&deep, 30), deep);
}

#[test]
fn a_report_is_written_for_every_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let report = |flags: &str, script: &[u8]| {
        run(&format!("--report {} -j 1 {flags}", path.display()), script).ok();
        let page = std::fs::read_to_string(&path).unwrap();
        page.split_once("<body>").unwrap().1.to_owned()
    };
    let script = fixture("paper/paxos-simple");
    let proof = report("--semantics wf", script.as_bytes());
    assert_snapshot!(proof);
    let saved_on_windows = format!("\u{feff}{}", script.replace('\n', "\r\n"));
    let utf16 = saved_on_windows.encode_utf16().flat_map(u16::to_le_bytes).collect_vec();
    assert_eq!(report("--semantics wf", &utf16), proof);

    let model = report("", STEP.as_bytes());
    assert!(model.contains("<svg") && model.contains("<mark id=\"line-9\""), "{model}");
    let theories = report("", b"(declare-const n Int) (assert (= n 4)) (check-sat)");
    assert!(theories.contains("(define-fun n () Int"), "{theories}");
    let unknown = report("--semantics finite --timeout 0.1", crate::limits::ENDLESS.as_bytes());
    assert!(unknown.contains("The reason: timeout"), "{unknown}");
}
