//! What holds on a finite sort, with or without an order.

use crate::{Entailment, Finiteness, Pool, Principle, Term, Warrant};

impl Finiteness {
    /// Its premise and its conclusion. Notes that the one entails the other.
    pub fn assume(&self, pool: &mut Pool) -> Entailment {
        let [x, y, z] = ["x", "y", "z"].map(|name| pool.var(name, pool.sort(self.left)));
        let [px, py, pz] = [x, y, z].map(|it| pool.substitute(self.member, &[self.left], &[it]));
        let [xx, xy, xz, yx, yz, zy] = [[x, x], [x, y], [x, z], [y, x], [y, z], [z, y]]
            .map(|pair| pool.substitute(self.relation, &[self.left, self.right], &pair));
        let always = |pool: &mut Pool, premises: &[Term], conclusion: Term| {
            let premise = pool.and(premises.iter().copied());
            let body = pool.implies(premise, conclusion);
            pool.forall(&[x, y, z], body)
        };
        let some = |pool: &mut Pool, variable: Term, parts: [Term; 2]| {
            let body = pool.and(parts);
            pool.exists(&[variable], body)
        };
        let entailment = match self.principle {
            Principle::Minimal => {
                let is_irreflexive = always(pool, &[px, xx], Term::FALSE);
                let is_transitive = always(pool, &[px, py, pz, xy, yz], xz);
                let is_inhabited = pool.exists(&[x], px);
                let has_smaller = some(pool, y, [py, yx]);
                let is_minimal = pool.not(has_smaller);
                let premise = pool.and([is_irreflexive, is_transitive, is_inhabited]);
                Entailment::new(premise, some(pool, x, [px, is_minimal]))
            }
            Principle::Pigeonhole => {
                let has_image = some(pool, y, [py, xy]);
                let has_origin = some(pool, x, [px, xy]);
                let [same_origin, same_image] = [pool.eq(x, z), pool.eq(y, z)];
                let premises = [
                    always(pool, &[px], has_image),
                    always(pool, &[px, py, pz, xy, zy], same_origin),
                ];
                let conclusions = [
                    always(pool, &[py], has_origin),
                    always(pool, &[px, py, pz, xy, xz], same_image),
                ];
                Entailment::new(pool.and(premises), pool.and(conclusions))
            }
        };
        pool.note(entailment, Warrant::Finiteness(*self));
        entailment
    }
}
