//! Restates axioms in the user's symbols, and as few of them as possible.
//!
//! A parameter in place of a ground term only makes an axiom stronger, and it is still an
//! induction axiom.

use itertools::Itertools;
use oscsat_logic::{Map, Pool, Set, Sort, Term};

use crate::Axiom;

/// The variables that stand for ground terms, shared so that equal axioms become the same term.
#[derive(Default)]
struct Parameters {
    variables: Map<(Sort, usize), Term>,
}

impl Parameters {
    /// Turns the largest ground terms that `chosen` accepts into parameters.
    fn abstracted(
        &mut self,
        pool: &mut Pool,
        axiom: Axiom,
        chosen: impl Fn(Term) -> bool,
    ) -> Axiom {
        let mut used = Map::<Sort, usize>::default();
        let mut next = |pool: &mut Pool, term: Term| {
            let count = used.entry(pool.sort(term)).or_default();
            *count += 1;
            *self.variables.entry((pool.sort(term), *count)).or_insert_with(|| {
                let initial =
                    pool.sort_info(pool.sort(term)).name.chars().find(char::is_ascii_alphabetic);
                let initial = initial.unwrap_or('x').to_ascii_lowercase();
                pool.var(
                    &if *count == 1 { initial.into() } else { format!("{initial}{count}") },
                    pool.sort(term),
                )
            })
        };
        let var = next(pool, axiom.var);
        let property = pool.replace(axiom.property, &mut |pool, term| {
            let is_chosen = pool.is_closed(term) && pool.head(term).is_some() && chosen(term);
            if term == axiom.var { Some(var) } else { is_chosen.then(|| next(pool, term)) }
        });
        Axiom { var, property, ..axiom }
    }
}

/// Axioms without Skolem constants that entail `axioms`. Those that differ only in their ground
/// terms become one.
pub fn generalize(pool: &mut Pool, axioms: &[Axiom]) -> Vec<Axiom> {
    let subterms = pool.subterms(axioms.iter().map(|axiom| axiom.property));
    let (mut fresh, mut values) = (Set::default(), Set::default());
    for term in subterms {
        let is_fresh = pool.head(term).is_some_and(|symbol| !pool.info(symbol).origin.is_users());
        let is_value = pool.sort(term) != Sort::BOOL;
        if is_fresh || is_value && pool.args(term).iter().any(|arg| fresh.contains(arg)) {
            fresh.insert(term);
        }
        if is_fresh || is_value {
            values.insert(term);
        }
    }
    let mut parameters = Parameters::default();
    let mut forms = Vec::new();
    for &axiom in axioms {
        let specific = parameters.abstracted(pool, axiom, |term| fresh.contains(&term));
        forms.push((specific, parameters.abstracted(pool, axiom, |term| values.contains(&term))));
    }
    let forms = forms.into_iter().unique().collect_vec();
    let alike = forms.iter().counts_by(|form| form.1);
    forms
        .iter()
        .map(|&(specific, general)| if alike[&general] > 1 { general } else { specific })
        .unique()
        .collect()
}
