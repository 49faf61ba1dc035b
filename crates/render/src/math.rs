//! Formulas as a mathematician writes them.

use itertools::Itertools;
use oscsat_logic::{Op, Operator, Pool, Quantifier, Sort, Term, deep};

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

fn is_infix(pool: &Pool, term: Term) -> bool {
    match pool.operator_of(term) {
        Some(Operator::Less | Operator::Offset(_)) => true,
        Some(Operator::Named) => {
            pool.args(term).len() > 1 && !pool.name(term).contains(char::is_alphabetic)
        }
        _ => false,
    }
}

/// Whether `term` is a negation that has no sign of its own, as `≠` and `≤` do.
fn is_premise(pool: &Pool, term: Term) -> bool {
    let has_sign = |inner: Term| pool.op(inner) == Op::Eq || is_infix(pool, inner);
    pool.op(term) == Op::Not && !has_sign(pool.args(term)[0])
}

/// The disjunction of `parts`, all but the last of which are negations.
fn implication(pool: &Pool, parts: &[Term], out: &mut String) {
    let Some((&conclusion, denials)) = parts.split_last() else { return };
    let premises = denials.iter().take(LIMIT).map(|&denial| pool.args(denial)[0]).collect_vec();
    let is_one_conjunction = matches!(premises[..], [only] if pool.op(only) == Op::And);
    // Nothing is written before the premise, so the limit on the text does not bound this.
    deep(|| separated(pool, &premises, " ∧ ", !is_one_conjunction, out));
    out.push_str(" → ");
    write(pool, conclusion, pool.op(conclusion) == Op::Eq, out);
}

fn bracketed_if_infix(pool: &Pool, term: Term, out: &mut String) {
    out.push_str(if is_infix(pool, term) { "(" } else { "" });
    write(pool, term, true, out);
    out.push_str(if is_infix(pool, term) { ")" } else { "" });
}

fn infix(pool: &Pool, term: Term, out: &mut String) {
    let args = pool.args(term);
    match pool.operator_of(term) {
        Some(Operator::Less) => separated(pool, args, " < ", true, out),
        Some(Operator::Offset(amount)) => {
            // Nothing is written before the argument, so the limit on the text does not bound this.
            deep(|| write(pool, args[0], true, out));
            out.push_str(&format!(
                " {} {}",
                if amount < 0 { '-' } else { '+' },
                amount.unsigned_abs()
            ));
        }
        _ => {
            for (at, &arg) in args.iter().enumerate().take(LIMIT) {
                out.extend((at > 0).then(|| format!(" {} ", pool.name(term))));
                bracketed_if_infix(pool, arg, out);
            }
        }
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
        Op::App(_) if is_infix(pool, term) => infix(pool, term, out),
        Op::Not if pool.operator_of(args[0]) == Some(Operator::Less) => {
            separated(pool, &[pool.args(args[0])[1], pool.args(args[0])[0]], " ≤ ", true, out)
        }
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
            bracketed_if_infix(pool, args[0], out);
        }
        Op::And => separated(pool, args, " ∧ ", true, out),
        Op::Or if args[..args.len() - 1].iter().all(|&arg| is_premise(pool, arg)) => {
            implication(pool, args, out)
        }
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
