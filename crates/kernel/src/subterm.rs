//! Relations that lead from a value of a datatype to its parts, and so are well-founded.

use oscsat_logic::{Op, Operator, Pool, Term};

fn operands(pool: &Pool, op: Op, formula: &Term) -> Vec<Term> {
    if pool.op(*formula) == op { pool.args(*formula).into() } else { vec![*formula] }
}

/// Whether `path` is one or more selectors applied to `whole`, each to a term that `conditions` say
/// has its constructor. On any other, a selector's value is arbitrary.
fn is_proper_part(pool: &Pool, mut path: Term, whole: Term, conditions: &[Term]) -> bool {
    while let Some(Operator::Selector(tester)) = pool.operator_of(path) {
        let [inner] = *pool.args(path) else { return false };
        if !conditions.iter().any(|&it| pool.head(it) == Some(tester) && pool.args(it) == [inner]) {
            return false;
        }
        if inner == whole {
            return true;
        }
        path = inner;
    }
    false
}

/// Whether each case of `body` says that the first argument of `name` is a proper part of the
/// second.
pub(crate) fn is_descent(pool: &Pool, name: Term, body: Term) -> bool {
    let [part, whole] = *pool.args(name) else { return false };
    let descends = |case: &Term| {
        let conditions = operands(pool, Op::And, case);
        conditions.iter().any(|&condition| match (pool.op(condition), pool.args(condition)) {
            (Op::Eq, &[left, right]) => [[left, right], [right, left]]
                .iter()
                .any(|&[one, path]| one == part && is_proper_part(pool, path, whole, &conditions)),
            _ => false,
        })
    };
    part != whole && operands(pool, Op::Or, &body).iter().all(descends)
}
