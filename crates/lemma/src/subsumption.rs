//! Whether one pattern is an instance of another.

use itertools::Itertools;
use oscsat_logic::{Args, Op, Pool, Term, deep};

/// The patterns that have been dealt with, and with them all their instances.
#[derive(Default)]
pub(crate) struct Covered(Vec<Args>);

impl Covered {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn insert(&mut self, literals: Args) {
        self.0.push(literals);
    }

    pub fn contains(&self, pool: &Pool, literals: &[Term]) -> bool {
        self.0.iter().any(|general| is_instance(pool, literals, general))
    }
}

/// Whether some values for the variables of the `general` literals make them the `special` ones.
pub(crate) fn is_instance(pool: &Pool, special: &[Term], general: &[Term]) -> bool {
    special.len() == general.len() && match_all(pool, special, general, &Vec::new())
}

/// Variables with their values.
type Binding = Vec<(Term, Term)>;

fn match_all(pool: &Pool, special: &[Term], general: &[Term], binding: &Binding) -> bool {
    let Some((&first, rest)) = general.split_first() else { return true };
    let (atom, sign) = pool.unsigned(first);
    special.iter().cartesian_product([false, true]).any(|(&literal, is_flipped)| {
        let (target, target_sign) = pool.unsigned(literal);
        if sign != target_sign
            || pool.op(atom) != pool.op(target)
            || is_flipped && pool.op(atom) != Op::Eq
        {
            return false;
        }
        let mut binding = binding.clone();
        let mut args = pool.copy_args(target);
        if is_flipped {
            args.reverse();
        }
        match_args(pool, &args, pool.args(atom), &mut binding)
            && match_all(pool, special, rest, &binding)
    })
}

fn match_args(pool: &Pool, special: &[Term], general: &[Term], binding: &mut Binding) -> bool {
    special.len() == general.len()
        && special.iter().zip(general).all(|(&target, &term)| {
            if !pool.is_var(term) {
                let targets = pool.args(target);
                let terms = pool.args(term);
                return pool.op(term) == pool.op(target)
                    && deep(|| match_args(pool, targets, terms, binding));
            }
            match binding.iter().find(|&&(var, _)| var == term) {
                Some(&(_, value)) => value == target,
                None => {
                    binding.push((term, target));
                    pool.sort(term) == pool.sort(target)
                }
            }
        })
}
