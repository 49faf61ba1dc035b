//! The formula that each literal of the SAT search stands for.
//!
//! Read this way, a clause that the solver was not told to assert is valid in total orders.

use oscsat_logic::{Map, Op, Order, Pool, Term};
use oscsat_sat::Lit;

use crate::Ground;
use crate::class::{Head, Node};

#[derive(Clone, Copy)]
enum Meaning {
    Formula(Term),
    Equal(Term, Term),
    Less(Order, Term, Term),
}

/// The meanings of the literals of one solver, by variable.
pub struct Meanings(Map<usize, Meaning>);

impl Meanings {
    /// Gives a meaning to a [switch](Ground::switch).
    pub fn define(&mut self, switch: Lit, formula: Term) {
        self.0.insert(switch.var(), Meaning::Formula(formula));
    }

    /// The formula of `lit`. The constant, and a switch without a meaning, count as `true`.
    pub fn formula(&self, pool: &mut Pool, lit: Lit) -> Term {
        let formula = match self.0.get(&lit.var()) {
            Some(&Meaning::Formula(formula)) => formula,
            Some(&Meaning::Equal(left, right)) => pool.eq(left, right),
            Some(&Meaning::Less(order, low, high)) => order.less(pool, low, high),
            None => Term::TRUE,
        };
        pool.signed(formula, lit.is_positive())
    }

    /// The order that `lit` compares in, if it does.
    pub fn order(&self, lit: Lit) -> Option<Order> {
        if let Some(&Meaning::Less(order, ..)) = self.0.get(&lit.var()) {
            Some(order)
        } else {
            None
        }
    }
}

impl Ground {
    /// What the literals so far stand for.
    pub fn meanings(&self, pool: &Pool) -> Meanings {
        let mut meanings = Map::default();
        let mut terms = Map::<Node, Term>::default();
        for (term, node) in self.nodes.iter() {
            terms.insert(node, term);
            if let Some(lit) = self.sat.theory().entries[node.index()].lit {
                meanings.insert(lit.var(), Meaning::Formula(term));
            }
        }
        for (formula, gate) in self.lits.iter() {
            if matches!(pool.op(formula), Op::And | Op::Or) {
                meanings.insert(gate.var(), Meaning::Formula(formula));
            }
        }
        for (&(head, left, right), lit) in &self.comparisons {
            let left = terms[&left];
            let right = terms[&right];
            let order = self.orders.iter().find(|order| order.sort == pool.sort(left));
            let meaning = match order.filter(|_| head == Head::Less) {
                Some(&order) => Meaning::Less(order, left, right),
                None => Meaning::Equal(left, right),
            };
            meanings.insert(lit.var(), meaning);
        }
        Meanings(meanings)
    }
}
