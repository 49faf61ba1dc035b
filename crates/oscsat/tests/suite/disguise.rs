//! Other ways to write a problem, which must not change its verdict.

use itertools::Itertools;

/// The declarations and the asserted formulas, each on one line.
fn commands(script: &str) -> (Vec<String>, Vec<String>) {
    let text = script
        .lines()
        .filter(|line| !line.starts_with(';'))
        .map(|line| line.replacen("(", "\0(", usize::from(line.starts_with('('))));
    let text = text.collect_vec().join(" ");
    let declarations = text
        .split('\0')
        .filter(|command| command.starts_with("(declare") || command.starts_with("(define"))
        .map(String::from)
        .collect();
    let formulas = text
        .split('\0')
        .filter_map(|command| command.strip_prefix("(assert")?.trim().strip_suffix(')'));
    (declarations, formulas.map(String::from).collect())
}

/// Gives every declared name another, which needs quotes and sorts in another order.
pub fn renamed(script: &str) -> String {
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

/// Puts the assertions in another order, so that the goal is not last.
pub fn shuffled(script: &str) -> String {
    let (declarations, formulas) = commands(script);
    let formulas = formulas.iter().enumerate().sorted_by_key(|(at, _)| (at * 7 + 3) % 5).rev();
    declarations
        .into_iter()
        .chain(formulas.map(|(_, formula)| format!("(assert {formula})")))
        .join("\n")
}

/// As flyvy writes it: a reflexive order, inside one negated implication.
pub fn as_implication(script: &str) -> String {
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

/// The two ways in which `hidden` writes a predicate.
#[derive(Clone, Copy, Debug)]
pub enum Hiding {
    /// `p(x)` as `∃n. holds(n, x)`.
    Witness,
    /// `p(x)` as `state(x) = on`.
    State,
}

/// Takes an OSC problem over the sort `T` out of the fragment.
pub fn hidden(script: &str, hiding: Hiding) -> String {
    let rewrite = |line: &str| {
        let declared =
            line.strip_prefix("(declare-fun ").and_then(|it| it.strip_suffix(" (T) Bool)"));
        let Some(p) = declared else { return line.to_owned() };
        let (declaration, body) = match hiding {
            Hiding::Witness => {
                (format!("holds_{p} (N T) Bool"), format!("(exists ((n N)) (holds_{p} n x))"))
            }
            Hiding::State => (format!("state_{p} (T) N"), format!("(= (state_{p} x) on)")),
        };
        format!("(declare-fun {declaration}) (define-fun {p} ((x T)) Bool {body})")
    };
    format!("(declare-sort N 0) (declare-const on N)\n{}", script.lines().map(rewrite).join("\n"))
}
