//! Induction axioms in words and as assertions.

use itertools::Itertools;
use oscsat_logic::{
    Assertion, Direction, Entailment, Finiteness, Op, Pool, Principle, Shape, Term,
};
use oscsat_proof::Axiom;
use oscsat_smtlib::Printer;

use crate::math::math;
use crate::text::one_line;

/// How many characters of a comment or a formula stand for an assertion.
const SUMMARY_LENGTH: usize = 72;

/// What a reader knows `assertion` by: its name, its comment, or its first words.
pub fn assertion_summary(pool: &Pool, assertion: &Assertion) -> String {
    let words = match (&assertion.name, &assertion.comment) {
        (Some(name), _) => return one_line(name),
        (None, Some(comment)) => one_line(&comment.split_whitespace().join(" ")),
        (None, None) => one_line(&math(pool, assertion.formula)),
    };
    let Some((end, _)) = words.char_indices().nth(SUMMARY_LENGTH) else { return words };
    format!("{} …", &words[..words[..end].rfind(' ').unwrap_or(end)])
}

/// "for any value v, take the least round r with proposal(r, v)".
pub fn axiom_sentence(pool: &Pool, axiom: &Axiom) -> String {
    let typed = |var: Term| {
        let sort = pool.sort_info(pool.sort(var)).name.to_lowercase();
        // A single letter would read as a second variable.
        let noun = if sort.chars().count() > 1 { &sort } else { "element" };
        let noun = if pool.is_int(pool.sort(var)) { "integer" } else { noun };
        format!("{noun} {}", pool.name(var))
    };
    let parameters = axiom.parameters(pool).into_iter().map(typed).join(", ");
    let extreme = match (axiom.direction, axiom.order.shape == Shape::Total) {
        (Direction::Down, true) => "the least",
        (Direction::Up, true) => "the greatest",
        (Direction::Down, false) => "a minimal",
        (Direction::Up, false) => "a maximal",
    };
    let mut sentence =
        if parameters.is_empty() { String::new() } else { format!("for any {parameters}, ") };
    sentence += &format!("take {extreme} {}", typed(axiom.var));
    sentence.extend(
        (axiom.property != Term::TRUE).then(|| format!(" with {}", math(pool, axiom.property))),
    );
    one_line(&(sentence + &range(pool, axiom.var)))
}

/// " (for integers from 0 to n)", if `term` has integer variables and they range over an interval.
pub(crate) fn range(pool: &Pool, term: Term) -> String {
    let is_integer = |&part: &Term| pool.is_var(part) && pool.is_int(pool.sort(part));
    let Some(interval) = pool.interval().filter(|_| pool.subterms([term]).iter().any(is_integer))
    else {
        return String::new();
    };
    let ends = [("from", interval.lower), ("up to", interval.upper)].into_iter();
    format!(
        " (for integers {})",
        ends.filter_map(|(word, end)| Some(format!("{word} {}", math(pool, end?)))).join(" ")
    )
}

/// "the pigeonhole principle for y = f(x), on the finite sort S".
pub fn principle_sentence(pool: &Pool, instance: &Finiteness) -> String {
    let sort = &pool.sort_info(pool.sort(instance.left)).name;
    let [x, y] = [instance.left, instance.right].map(|variable| pool.name(variable));
    let set = match instance.member {
        Term::TRUE => format!("the finite sort {sort}"),
        member => format!("the finitely many {x} of {sort} with {}", math(pool, member)),
    };
    let image =
        |of: Term, at: Term| match (pool.op(instance.relation), pool.args(instance.relation)) {
            (Op::Eq, &[term, other] | &[other, term])
                if other == at && pool.mentions(term, of) && !pool.mentions(term, at) =>
            {
                Some(math(pool, term))
            }
            _ => None,
        };
    let relation = math(pool, instance.relation);
    one_line(&match (
        instance.principle,
        image(instance.left, instance.right),
        image(instance.right, instance.left),
    ) {
        (Principle::Minimal, ..) => format!(
            "on {set}, the strict partial order that has {x} below {y} if {relation} has a minimal element"
        ),
        (_, Some(term), _) => format!(
            "the pigeonhole principle: on {set}, the one-to-one map from {x} to {term} is onto"
        ),
        (_, _, Some(term)) => format!(
            "the pigeonhole principle: on {set}, the map from {y} to {term} is onto, and so one-to-one"
        ),
        _ => format!(
            "the pigeonhole principle: on {set}, each {x} has its own {y} with {relation}, so that is a bijection"
        ),
    })
}

/// The `assert` to paste into the script; `None` if it has a symbol that the script has not.
pub fn principle_assertion(pool: &mut Pool, instance: &Finiteness) -> Option<String> {
    let Entailment { from, to } = instance.assume(pool);
    let formula = pool.implies(from, to);
    let sentence = pool.closure(formula);
    let sentence = pool.spelled_out(sentence);
    let is_writable =
        pool.symbols_in([sentence]).into_iter().all(|it| pool.info(it).origin.is_writable());
    is_writable.then(|| format!("(assert {})", Printer::new(pool).term(sentence)))
}

/// The `assert` to paste into the script.
pub fn axiom_assertion(pool: &mut Pool, axiom: &Axiom) -> String {
    let sentence = axiom.sentence(pool);
    let sentence = pool.spelled_out(sentence);
    format!("(assert {})", Printer::new(pool).term(sentence))
}
