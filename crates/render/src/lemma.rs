//! Lemmas in words and as assertions.

use itertools::Itertools;
use oscsat_logic::{Direction, Pool, Signed, Term};
use oscsat_proof::{Implication, Measure, Statement};
use oscsat_smtlib::Printer;

use crate::explain::range;
use crate::math::math;
use crate::text::one_line;

fn joined(pool: &Pool, parts: &[Term], separator: &str) -> String {
    let bracketed = |&part: &Term| {
        let is_compound =
            pool.is_quantified(part) || pool.operands(Signed::new(part, true)).parts.len() > 1;
        let text = math(pool, part);
        if is_compound && parts.len() > 1 { format!("({text})") } else { text }
    };
    parts.iter().map(bracketed).join(separator)
}

/// "a ∧ b ∧ c".
pub fn conjunction(pool: &Pool, parts: &[Term]) -> String {
    one_line(&joined(pool, parts, " ∧ "))
}

/// "∀T. cached(T) → mapped(T) ∨ pending(T)".
pub fn lemma_sentence(pool: &mut Pool, statement: &Statement) -> String {
    let Implication { premises, conclusions } = statement.implication(pool);
    let variables =
        pool.free(statement.counterexample).iter().map(|&var| pool.name(var)).join(", ");
    let mut sentence =
        if variables.is_empty() { String::new() } else { format!("∀{variables}. ") };
    if !premises.is_empty() {
        sentence += &format!("{} → ", joined(pool, &premises, " ∧ "));
    }
    one_line(
        &(sentence + &joined(pool, &conclusions, " ∨ ") + &range(pool, statement.counterexample)),
    )
}

/// "rank(N), least first in lt, then M, greatest first in before"; `None` with no measure.
pub fn lemma_induction(pool: &Pool, statement: &Statement) -> Option<String> {
    let measure = |&Measure { order, direction, term }: &Measure| {
        let first = if direction == Direction::Down { "least" } else { "greatest" };
        format!("{}, {first} first in {}", math(pool, term), pool.info(order.symbol).name)
    };
    let text = statement.measures.iter().map(measure).join(", then ");
    (!text.is_empty()).then(|| one_line(&text))
}

/// The sentence in SMT-LIB; `None` if it has a symbol that the script has not.
pub fn lemma_smtlib(pool: &mut Pool, statement: &Statement) -> Option<String> {
    let sentence = statement.sentence(pool);
    let sentence = pool.spelled_out(sentence);
    let is_writable =
        pool.symbols_in([sentence]).into_iter().all(|s| pool.info(s).origin.is_writable());
    is_writable.then(|| Printer::new(pool).term(sentence))
}
