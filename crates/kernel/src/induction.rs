//! Orders, and the induction that each semantics grants.

use oscsat_logic::{Direction, Operator, Order, Pool, Semantics, Shape, Sort};

use crate::rejection::{Rejection, require};
use crate::term::{Args, Head, Term, Terms};
use crate::{Induction, Kernel};

impl Terms {
    fn relate(&mut self, order: &Order, left: Term, right: Term) -> Term {
        self.intern(Head::App(order.symbol), Sort::BOOL, &[left, right])
    }

    /// `low < high`. For a reflexive relation, that is its strict part.
    fn less(&mut self, order: &Order, low: Term, high: Term) -> Term {
        match (order.reflexive, order.shape) {
            (false, _) => self.relate(order, low, high),
            (true, Shape::Total) => !self.relate(order, high, low),
            (true, _) => {
                let parts = [self.relate(order, low, high), !self.equal(low, high)];
                self.and(&parts)
            }
        }
    }

    /// The sentences that make a relation a partial or a total order.
    fn axioms(&mut self, order: &Order) -> Vec<Term> {
        let variables = [(); 3].map(|()| self.variable(order.sort));
        let [x, y, z] = variables;
        let [xx, xy, yx, yz, xz] = [[x, x], [x, y], [y, x], [y, z], [x, z]]
            .map(|[left, right]| self.relate(order, left, right));
        let same = self.equal(x, y);
        let chain = self.and(&[xy, yz]);
        let mut axioms = vec![xx.signed(order.reflexive), self.implies(chain, xz)];
        if order.reflexive {
            let both_ways = self.and(&[xy, yx]);
            axioms.push(self.implies(both_ways, same));
        }
        match (order.shape, order.reflexive) {
            (Shape::Total, true) => axioms.push(self.or(&[xy, yx])),
            (Shape::Total, false) => axioms.push(self.or(&[xy, yx, same])),
            _ => {}
        }
        axioms.into_iter().map(|axiom| self.forall(&variables, axiom)).collect()
    }
}

fn check_signature(pool: &Pool, order: &Order) -> Result<(), Rejection> {
    let info = pool.info(order.symbol);
    require(info.domain[..] == [order.sort; 2] && info.range == Sort::BOOL, Rejection::IllSorted)
}

impl Kernel {
    /// Lets later steps use `order`, if its axioms are facts.
    pub(crate) fn recognize(&mut self, pool: &Pool, order: Order) -> Result<(), Rejection> {
        check_signature(pool, &order)?;
        let axioms = self.terms.axioms(&order);
        require(axioms.into_iter().all(|axiom| self.is_fact(axiom)), Rejection::NotAnOrder)?;
        if !self.orders.contains(&order) {
            self.orders.push(order);
        }
        Ok(())
    }

    /// The axiom, if the semantics grants it. The measures of all that have the property form a set
    /// of elements, and the axiom says that it is empty or has an extreme element.
    pub(crate) fn induction(
        &mut self,
        pool: &Pool,
        induction: &Induction,
    ) -> Result<Term, Rejection> {
        let order = &induction.order;
        check_signature(pool, order)?;
        let is_order = order.shape >= Shape::Partial;
        let is_integers = pool.operator(order.symbol) == Some(Operator::Less) && !order.reflexive;
        require(!is_order || is_integers || self.orders.contains(order), Rejection::NotAnOrder)?;
        match self.grant(pool, order, induction.direction) {
            Grant::AllSets => {}
            Grant::BoundedSets => self.check_bounded(pool, induction, Bound::Strict)?,
            Grant::Nothing if is_integers => self.check_bounded(pool, induction, Bound::Weak)?,
            Grant::Nothing => return Err(Rejection::NotGranted),
        }

        let variables = self.import(pool).variables(&induction.variables)?;
        let measure = self.import(pool).of_sort(induction.measure, order.sort)?;
        let property = self.import(pool).formula(induction.property)?;
        let terms = &mut self.terms;
        let others: Args = variables.iter().map(|&x| terms.variable(terms.sort(x))).collect();
        let other_measure = terms.substitute(measure, &variables, &others);
        let other_has_it = terms.substitute(property, &variables, &others);
        let is_beyond = match induction.direction {
            Direction::Down => terms.less(order, other_measure, measure),
            Direction::Up => terms.less(order, measure, other_measure),
        };
        let is_excluded = terms.implies(is_beyond, !other_has_it);
        let none_is_beyond = terms.forall(&others, is_excluded);
        let is_extreme = terms.and(&[property, none_is_beyond]);
        let some = terms.exists(&variables, property);
        let some_extreme = terms.exists(&variables, is_extreme);
        Ok(terms.implies(some, some_extreme))
    }

    /// Which sets have an extreme element in `direction`. If `order` claims to be an order, that
    /// has been proved.
    fn grant(&self, pool: &Pool, order: &Order, direction: Direction) -> Grant {
        let is_order = order.shape >= Shape::Partial;
        let is_total = order.shape == Shape::Total;
        // Where the semantics is about the strict part only, the relation itself may have loops.
        let mut is_meant = self.intended.orders.iter().any(|meant| {
            meant.symbol == order.symbol && (!meant.reflexive || order.reflexive || is_order)
        });
        let mut semantics = self.intended.semantics;
        if let Some(of_interval) = self.restriction
            && pool.operator(order.symbol) == Some(Operator::Less)
        {
            is_meant = !order.reflexive;
            semantics = of_interval;
        }
        match (semantics, direction) {
            (_, Direction::Down) if self.descents.contains(&order.symbol) && !is_order => {
                Grant::AllSets
            }
            (Semantics::Wf, Direction::Down) if is_meant => Grant::AllSets,
            (Semantics::Upwf, Direction::Up) if is_meant => Grant::AllSets,
            (Semantics::Nat, Direction::Down) if is_meant && is_total => Grant::AllSets,
            // Finitely many natural numbers lie below any one.
            (Semantics::Nat, Direction::Up) if is_meant && is_total => Grant::BoundedSets,
            // A relation on a finite sort may have a cycle, but an order has none.
            _ if is_order && self.is_finite(pool, order.sort) => Grant::AllSets,
            _ => Grant::Nothing,
        }
    }

    /// Checks that one of finitely many fixed elements lies beyond every measure.
    fn check_bounded(
        &mut self,
        pool: &Pool,
        induction: &Induction,
        kind: Bound,
    ) -> Result<(), Rejection> {
        let order = &induction.order;
        let variables = self.import(pool).variables(&induction.variables)?;
        let measure = self.import(pool).of_sort(induction.measure, order.sort)?;
        let property = self.import(pool).formula(induction.property)?;
        let mut cases = Vec::new();
        for &bound in &induction.bounds {
            let bound = self.import(pool).of_sort(bound, order.sort)?;
            require(self.terms.occurring(&variables, bound).is_empty(), Rejection::FreeVariable)?;
            let [low, high] = match induction.direction {
                Direction::Down => [bound, measure],
                Direction::Up => [measure, bound],
            };
            cases.push(match kind {
                Bound::Strict => self.terms.less(order, low, high),
                Bound::Weak => !self.terms.less(order, high, low),
            });
        }
        let has_bound = self.terms.or(&cases);
        let is_bounded = self.terms.implies(property, has_bound);
        require(self.is_fact(is_bounded), Rejection::NotGranted)
    }
}

/// Whether a measure may equal its bound.
#[derive(Clone, Copy)]
enum Bound {
    Strict,
    Weak,
}

/// The non-empty sets that are sure to have an extreme element.
enum Grant {
    AllSets,
    BoundedSets,
    Nothing,
}
