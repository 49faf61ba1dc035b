//! Induction axioms in words and as assertions.

use itertools::Itertools;
use oscsat_logic::{Direction, Pool, Shape, Term};
use oscsat_proof::Axiom;
use oscsat_smtlib::Printer;

use crate::{math, one_line};

/// "for any value v, take the least round r with proposal(r, v)".
pub fn axiom_sentence(pool: &Pool, axiom: &Axiom) -> String {
    let typed = |var: Term| {
        let sort = pool.sort_info(pool.sort(var)).name.to_lowercase();
        // A single letter would read as a second variable.
        let noun = if sort.chars().count() > 1 { &sort } else { "element" };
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
    one_line(&sentence)
}

/// The `assert` to paste into the script.
pub fn axiom_assertion(pool: &mut Pool, axiom: &Axiom) -> String {
    let sentence = axiom.sentence(pool);
    format!("(assert {})", Printer::new(pool).term(sentence))
}
