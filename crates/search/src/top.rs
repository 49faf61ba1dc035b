//! The top solver: Γ, and Ψ at every ground term.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_characterize::{Atoms, Demand, World, demands, likenesses};
use oscsat_ground::{Ground, Lit};
use oscsat_logic::{Pool, Set, Term};
use oscsat_proof::{Fact, Source};
use oscsat_reduce::Reduced;

pub(crate) struct Top {
    pub ground: Ground,
    roots: Vec<Term>,
    wishes: Vec<Lit>,
}

/// What the top solver starts from.
pub(crate) fn facts(
    pool: &mut Pool,
    reduced: &Reduced,
    budget: &Budget,
) -> Result<Vec<Fact>, Stop> {
    let given = reduced.gamma.iter().map(|c| Fact {
        source: Source::Assertion(c.origin),
        formula: c.formula,
        at: vec![],
    });
    let mut facts = given.collect_vec();
    for (&term, conjunct) in reduced.ground_terms.iter().cartesian_product(&reduced.psi) {
        let before = pool.size();
        let formula = pool.substitute(conjunct.formula, &[reduced.x], &[term]);
        budget.record(8 * (pool.size() - before));
        pool.charge(budget)?;
        facts.push(Fact { source: Source::Assertion(conjunct.origin), formula, at: vec![term] });
    }
    Ok(facts)
}

impl Top {
    pub fn new(pool: &mut Pool, reduced: &Reduced, budget: &Budget) -> Result<Self, Stop> {
        let mut ground = Ground::new(&[reduced.order]);
        let roots =
            facts(pool, reduced, budget)?.into_iter().map(|fact| fact.formula).collect_vec();
        for &root in &roots {
            budget.spend(10)?;
            ground.assert(pool, root);
        }
        // The world is read from these, whether or not a formula still mentions them.
        let visible =
            reduced.ground_atoms.iter().chain(&reduced.applications).chain(&reduced.witnesses);
        let arguments =
            visible.flat_map(|&term| pool.args(term)).filter(|&&arg| pool.is_closed(arg));
        for &term in reduced.ground_terms.iter().chain(&reduced.others).chain(arguments) {
            ground.mention(pool, term);
        }

        // Few guards, and leaves that are like their ground terms, leave little to search for.
        let mut wishes = reduced.guards.iter().map(|&guard| pool.not(guard)).collect_vec();
        for (likeness, &term) in
            likenesses(pool, reduced).into_iter().cartesian_product(&reduced.ground_terms)
        {
            pool.charge(budget)?;
            wishes.push(pool.substitute(likeness, &[reduced.x], &[term]));
        }
        let wishes = wishes.into_iter().map(|wish| ground.lit(pool, wish)).collect();
        Ok(Self { ground, roots, wishes })
    }

    pub fn solve(
        &mut self,
        pool: &Pool,
        assumptions: &[Term],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let assumptions =
            assumptions.iter().map(|&formula| self.ground.lit(pool, formula)).collect_vec();
        self.ground.solve(&assumptions, &self.wishes, budget)
    }

    /// The elements that the model needs and no ground term denotes, each confined to its segment.
    pub fn leaves(
        &mut self,
        pool: &Pool,
        reduced: &Reduced,
        atoms: &Atoms,
        world: &World,
    ) -> Vec<Demand> {
        let literals = self.ground.implicant(pool, &self.roots);
        let model = &self.ground;
        let named: Set<_> =
            reduced.ground_terms.iter().map(|&term| model.class(pool, term)).collect();
        let mut leaves = demands(pool, atoms, world, model, &literals, |term| {
            !named.contains(&model.class(pool, term))
        });
        for leaf in &mut leaves {
            let (Ok(segment) | Err(segment)) = world.locate(pool, atoms, model, leaf.class);
            world.confine(atoms, &mut leaf.cube, segment);
        }
        leaves
    }
}
