//! Random sequences of commands. Each `check-sat` must equal a fresh run of what is in force.

use std::collections::BTreeSet;

use itertools::Itertools;
use oscsat::{Event, Options, Session};
use proptest::prelude::*;

use crate::generate::sample;
use crate::support::run;

/// A command that sets something up, with the names that it declares and those that it needs.
#[derive(Clone, Copy, Debug)]
struct Setup {
    text: &'static str,
    declares: &'static [&'static str],
    needs: &'static [&'static str],
}

const fn setup(
    text: &'static str,
    declares: &'static [&'static str],
    needs: &'static [&'static str],
) -> Setup {
    Setup { text, declares, needs }
}

const SETUPS: &[Setup] = &[
    setup("(declare-sort S 0)", &["S"], &[]),
    setup("(declare-datatypes ((S 0)) (((u) (v))))", &["S", "u"], &[]),
    setup("(declare-const u Bool)", &["u"], &[]),
    setup("(declare-const a S) (declare-const b S) (declare-const c S)", &["a"], &["S"]),
    setup("(declare-fun f (S) S)", &["f"], &["S"]),
    setup("(declare-fun lt (S S) Bool)", &["lt"], &["S"]),
    setup("(declare-fun gt (S S) Bool)", &["gt"], &["S"]),
    setup("(declare-const p Bool)", &["p"], &[]),
    setup("(define-fun p () Bool true)", &["p"], &[]),
    setup("(define-fun-rec p () Bool (not p))", &["p"], &[]),
    setup("(define-fun p () Bool ((_ linear-order 0) a b))", &["p"], &["a"]),
    setup("(set-info :semantics wf)", &[], &[]),
    setup("(set-info :semantics finite)", &[], &[]),
    setup("(set-info :semantics standard)", &[], &[]),
    setup("(set-info :order lt)", &[], &["lt"]),
    setup("(set-info :order gt)", &[], &["gt"]),
    setup("(assert (not p))", &[], &["p"]),
    setup("(assert (distinct a b c))", &[], &["a"]),
    setup("(assert (and (lt a a) (not (lt b b))))", &[], &["a", "lt"]),
    setup("(assert (and (gt a a) (not (gt b b))))", &[], &["a", "gt"]),
    setup("(assert ((_ linear-order 0) b a))", &[], &["a"]),
    setup("(assert (forall ((x S)) (not ((_ linear-order 0) x (f x)))))", &[], &["f"]),
];

#[derive(Clone, Copy, Debug)]
enum Command {
    Set(Setup),
    Push(usize),
    Pop(usize),
    ResetAssertions,
    Reset { is_global: bool },
    Check,
    CheckAssumingAnOrder,
}

/// The assertion stack, as the standard describes it.
#[derive(Default)]
struct Stack {
    /// What is in force, with its level; `None` for what is global.
    entries: Vec<(Option<usize>, Setup)>,
    /// The `:order`s that a `reset-assertions` has removed, for as long as no other is named.
    former_orders: Vec<Setup>,
    depth: usize,
    is_global: bool,
}

impl Stack {
    fn has(&self, name: &&str) -> bool {
        self.entries.iter().any(|(_, setup)| setup.declares.contains(name))
    }

    fn in_force(&self) -> String {
        let orders = self.former_orders.iter().filter(|order| self.has(&order.needs[0]));
        self.entries.iter().map(|(_, setup)| setup).chain(orders).map(|setup| setup.text).join("")
    }

    fn pop_to(&mut self, depth: usize) {
        self.depth = depth;
        self.entries.retain(|&(level, _)| level <= Some(depth));
    }

    /// Carries out `command`, and gives its text; `None` if the standard does not allow it now.
    fn apply(&mut self, command: Command) -> Option<String> {
        Some(match command {
            Command::Set(setup) => {
                let is_allowed = setup.needs.iter().all(|name| self.has(name))
                    && !setup.declares.iter().any(|name| self.has(name));
                is_allowed.then_some(())?;
                if setup.text.contains(":order") {
                    self.former_orders.clear();
                }
                let is_local = !self.is_global || setup.text.starts_with("(assert");
                self.entries.push((is_local.then_some(self.depth), setup));
                setup.text.into()
            }
            Command::Push(levels) => {
                self.depth += levels;
                format!("(push {levels})")
            }
            Command::Pop(levels) => {
                self.pop_to(self.depth.checked_sub(levels)?);
                format!("(pop {levels})")
            }
            Command::ResetAssertions => {
                self.pop_to(0);
                let goes = |(level, setup): &mut (Option<usize>, Setup)| {
                    level.is_some() && !setup.text.contains(":semantics")
                };
                let gone = self.entries.extract_if(.., goes).map(|(_, setup)| setup);
                self.former_orders.extend(gone.filter(|setup| setup.text.contains(":order")));
                "(reset-assertions)".into()
            }
            Command::Reset { is_global } => {
                *self = Self { is_global, ..Self::default() };
                format!("(reset) (set-option :global-declarations {is_global})")
            }
            Command::Check => "(check-sat)".into(),
            Command::CheckAssumingAnOrder => {
                self.has(&"a").then_some("(check-sat-assuming (((_ partial-order 0) a b)))")?.into()
            }
        })
    }
}

/// The verdicts, or the kinds of error.
fn replies(script: &str) -> Vec<String> {
    let mut session = Session::new(script.as_bytes(), Options::default().jobs(1));
    let mut replies = Vec::new();
    while let Some(event) = session.advance() {
        assert!(matches!(event, Event::CheckSat), "{event:?}\n{script}");
        replies.push(match session.check() {
            Ok(answer) => answer.verdict().to_string(),
            Err(error) => format!("{:?}", error.kind()),
        });
    }
    replies
}

#[test]
fn every_check_sat_equals_a_fresh_run() {
    let command = prop_oneof![
        60 => prop::sample::select(SETUPS).prop_map(Command::Set),
        5 => (0..3_usize).prop_map(Command::Push),
        6 => (0..3_usize).prop_map(Command::Pop),
        2 => Just(Command::ResetAssertions),
        1 => prop::bool::weighted(0.4).prop_map(|is_global| Command::Reset { is_global }),
        6 => Just(Command::Check),
        1 => Just(Command::CheckAssumingAnOrder),
    ];
    let mut seen = BTreeSet::new();
    for commands in sample(prop::collection::vec(command, 200), 1, 100) {
        let mut stack = Stack::default();
        let mut script = String::new();
        let mut expected = Vec::new();
        for command in commands {
            let Some(text) = stack.apply(command) else { continue };
            if text.starts_with("(check-sat") {
                expected.extend(replies(&(stack.in_force() + &text)));
            }
            script += &format!("{text}\n");
        }
        assert_eq!(replies(&script), expected, "{script}");
        seen.extend(expected);
    }
    assert_eq!(seen.into_iter().join(" "), "Order sat unsat");
}

#[test]
fn a_failed_command_costs_the_answers_at_its_level() {
    let script = "(push) (assert missing) (check-sat) (push) (pop) (check-sat) (pop) (check-sat)";
    assert!(run("", script).stdout.ends_with(")\nunknown\nunknown\nsat\n"));
}

#[test]
fn what_is_used_after_a_reset_keeps_its_meaning_and_a_name_of_its_own() {
    let script = "(declare-datatypes ((S 0)) (((u) (v)))) (declare-const a S) (define-fun-rec p () Bool (= a u))
        (reset-assertions) (assert (not p)) (declare-sort S 0) (declare-const a S) (check-sat)";
    let answer = run("--json", script).ok();
    assert!(answer.contains(r#""name":"a!1","arguments":[],"result":"S!1""#), "{answer}");
    let problem = oscsat::Problem::read(script.as_bytes(), &Options::default()).unwrap();
    let verification = problem.verify(answer.as_bytes(), &Options::default()).unwrap();
    assert_eq!(verification.to_string(), "valid");
    assert_eq!(run("", format!("{script} (assert p) (check-sat)")).ok(), "sat\nunsat\n");
}
