//! Formulas as a mathematician writes them.

use itertools::Itertools;
use oscsat_logic::{Op, Pool, Quantifier, Sort, Term};

/// Text is cut off after about this many bytes, which also bounds the recursion.
const LIMIT: usize = 600;

/// `term` in infix notation, cut off if it is long.
pub fn math(pool: &Pool, term: Term) -> String {
    let mut out = String::new();
    write(pool, term, false, &mut out);
    out
}

fn separated(pool: &Pool, terms: &[Term], separator: &str, nested: bool, out: &mut String) {
    for (index, &term) in terms.iter().enumerate() {
        if out.ends_with('…') {
            return;
        }
        out.push_str(if index == 0 { "" } else { separator });
        write(pool, term, nested, out);
    }
}

fn write(pool: &Pool, term: Term, nested: bool, out: &mut String) {
    if out.len() > LIMIT {
        return out.push('…');
    }
    let args = pool.args(term);
    let is_compound = |term: Term| match pool.op(term) {
        Op::Eq => pool.args(term).iter().any(|&arg| pool.sort(arg) == Sort::BOOL),
        op => matches!(op, Op::And | Op::Or | Op::Bind(_)),
    };
    let bracketed = nested && is_compound(term);
    out.push_str(if bracketed { "(" } else { "" });
    match pool.op(term) {
        Op::Const(value) => out.push_str(if value { "true" } else { "false" }),
        Op::Var(_) | Op::App(_) | Op::Ite => {
            out.push_str(if pool.op(term) == Op::Ite { "ite" } else { pool.name(term) });
            if !args.is_empty() {
                out.push('(');
                separated(pool, args, ", ", false, out);
                out.push(')');
            }
        }
        Op::Not if pool.op(args[0]) == Op::Eq => {
            separated(pool, pool.args(args[0]), " ≠ ", true, out)
        }
        Op::Not => {
            out.push('¬');
            write(pool, args[0], true, out);
        }
        Op::And => separated(pool, args, " ∧ ", true, out),
        Op::Or => separated(pool, args, " ∨ ", true, out),
        Op::Eq => separated(pool, args, " = ", true, out),
        Op::Bind(quantifier) => {
            out.push(if quantifier == Quantifier::Forall { '∀' } else { '∃' });
            out.push_str(&args[..args.len() - 1].iter().map(|&var| pool.name(var)).join(", "));
            out.push_str(". ");
            write(pool, args[args.len() - 1], false, out);
        }
    }
    out.push_str(if bracketed { ")" } else { "" });
}
