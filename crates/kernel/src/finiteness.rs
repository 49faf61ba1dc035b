//! What holds on a finite sort.

use oscsat_logic::{Finiteness, Pool, Principle, Semantics, Sort};

use crate::Kernel;
use crate::rejection::{Rejection, require};
use crate::term::{Term, Terms};

impl Terms {
    /// `∀variables. premises → conclusion`.
    fn always(&mut self, variables: &[Term], premises: &[Term], conclusion: Term) -> Term {
        let premise = self.and(premises);
        let body = self.implies(premise, conclusion);
        self.forall(variables, body)
    }

    /// `∃variable. parts`.
    fn some(&mut self, variable: Term, parts: [Term; 2]) -> Term {
        let body = self.and(&parts);
        self.exists(&[variable], body)
    }
}

impl Kernel {
    /// Whether the semantics makes `sort` finite. With no order it does so for each uninterpreted
    /// one.
    pub(crate) fn is_finite(&self, pool: &Pool, sort: Sort) -> bool {
        let orders = &self.intended.orders;
        let is_meant = match orders[..] {
            [] => pool.theory(sort).is_none(),
            _ => orders.iter().any(|order| order.sort == sort),
        };
        self.intended.semantics == Semantics::Finite && is_meant
            || self.restriction == Some(Semantics::Finite) && pool.is_int(sort)
    }

    /// The instance of the principle, if its sort is finite.
    pub(crate) fn finiteness(
        &mut self,
        pool: &Pool,
        instance: &Finiteness,
    ) -> Result<Term, Rejection> {
        let pair = self.import(pool).variables(&[instance.left, instance.right])?;
        let relation = self.import(pool).formula(instance.relation)?;
        let member = self.import(pool).formula(instance.member)?;
        let sort = self.terms.sort(pair[0]);
        require(self.terms.sort(pair[1]) == sort, Rejection::IllSorted)?;
        require(self.is_finite(pool, sort), Rejection::NotFinite)?;

        // The instances are about new variables, so whatever else is free in them is a parameter.
        let terms = &mut self.terms;
        let all = [(); 3].map(|()| terms.variable(sort));
        let [x, y, z] = all;
        let [px, py, pz] = all.map(|it| terms.substitute(member, &pair[..1], &[it]));
        let [xx, xy, xz, yx, yz, zy] = [[x, x], [x, y], [x, z], [y, x], [y, z], [z, y]]
            .map(|it| terms.substitute(relation, &pair, &it));
        let (premise, conclusion) = match instance.principle {
            Principle::Minimal => {
                let is_irreflexive = terms.always(&all, &[px, xx], Term::FALSE);
                let is_transitive = terms.always(&all, &[px, py, pz, xy, yz], xz);
                let is_inhabited = terms.exists(&[x], px);
                let has_smaller = terms.some(y, [py, yx]);
                (
                    terms.and(&[is_irreflexive, is_transitive, is_inhabited]),
                    terms.some(x, [px, !has_smaller]),
                )
            }
            Principle::Pigeonhole => {
                let has_image = terms.some(y, [py, xy]);
                let has_origin = terms.some(x, [px, xy]);
                let [same_origin, same_image] = [terms.equal(x, z), terms.equal(y, z)];
                let is_total = terms.always(&all, &[px], has_image);
                let is_injective = terms.always(&all, &[px, py, pz, xy, zy], same_origin);
                let is_onto = terms.always(&all, &[py], has_origin);
                let is_functional = terms.always(&all, &[px, py, pz, xy, xz], same_image);
                (terms.and(&[is_total, is_injective]), terms.and(&[is_onto, is_functional]))
            }
        };
        Ok(terms.implies(premise, conclusion))
    }
}
