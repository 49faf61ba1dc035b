//! Restates axioms in the user's symbols, and as few of them as possible.
//!
//! A parameter in place of a ground term only makes an axiom stronger, and it is still an
//! induction axiom.

use itertools::Itertools;
use oscsat_logic::{Map, Pool, Set, Sort, Term};

use crate::Axiom;

/// The variables of the restated axioms, shared so that equal axioms become the same term.
#[derive(Default)]
struct Variables(Map<(Sort, String), Term>);

impl Variables {
    /// A variable named after `sort`, unlike all `taken` names.
    fn next(&mut self, pool: &mut Pool, sort: Sort, taken: &mut Set<String>) -> Term {
        let initial = pool
            .sort_info(sort)
            .name
            .chars()
            .find(char::is_ascii_alphabetic)
            .unwrap_or('x')
            .to_ascii_lowercase();
        let mut name = String::from(initial);
        for number in 1.. {
            if !pool.is_reserved(&name) && taken.insert(name.clone()) {
                break;
            }
            name = format!("{initial}{number}");
        }
        *self.0.entry((sort, name)).or_insert_with_key(|(sort, name)| pool.var(name, *sort))
    }

    /// Turns the largest ground terms that `chosen` accepts into parameters.
    fn abstracted(
        &mut self,
        pool: &mut Pool,
        axiom: Axiom,
        chosen: impl Fn(Term) -> bool,
    ) -> Axiom {
        let parameters = axiom.parameters(pool);
        let is_bound = |&term: &Term| pool.is_var(term) && !pool.mentions(axiom.property, term);
        let mut taken = pool
            .subterms([axiom.property])
            .into_iter()
            .filter(is_bound)
            .map(|var| pool.name(var).into())
            .collect();
        let var = self.next(pool, axiom.order.sort, &mut taken);
        let property = pool.replace(axiom.property, &mut |pool, term| {
            let is_chosen = parameters.contains(&term)
                || pool.is_closed(term) && pool.head(term).is_some() && chosen(term);
            if term == axiom.var {
                Some(var)
            } else {
                is_chosen.then(|| self.next(pool, pool.sort(term), &mut taken))
            }
        });
        Axiom { var, property, ..axiom }
    }
}

/// An axiom with parameters for its Skolem terms, and with parameters for all its ground terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Forms {
    specific: Axiom,
    general: Axiom,
}

/// Axioms without Skolem constants that entail `axioms`. Those that differ only in their ground
/// terms become one.
pub fn generalize(pool: &mut Pool, axioms: &[Axiom]) -> Vec<Axiom> {
    let subterms = pool.subterms(axioms.iter().map(|axiom| axiom.property));
    let mut fresh = Set::default();
    let mut values = Set::default();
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
    let mut variables = Variables::default();
    let mut forms = Vec::new();
    for &axiom in axioms {
        let specific = variables.abstracted(pool, axiom, |term| fresh.contains(&term));
        let general = variables.abstracted(pool, axiom, |term| values.contains(&term));
        forms.push(Forms { specific, general });
    }
    let forms = forms.into_iter().unique().collect_vec();
    let alike = forms.iter().counts_by(|forms| forms.general);
    let chosen =
        |forms: &Forms| if alike[&forms.general] > 1 { forms.general } else { forms.specific };
    forms.iter().map(chosen).unique().collect()
}
