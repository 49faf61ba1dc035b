//! The top solver: Γ, and Ψ at every ground term.
//!
//! An instance of Ψ joins the solver only once a model fails to satisfy it by the ground terms
//! alone. Most never do, and their witnesses never become leaves.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_characterize::{Atoms, Demand, Location, World, demands, likeness};
use oscsat_ground::{Class, Ground, Lit};
use oscsat_logic::{Conjunct, Map, Op, Pool, Set, Term, deep};
use oscsat_proof::{Fact, Source};
use oscsat_reduce::Reduced;

pub(crate) struct Top {
    pub ground: Ground,
    /// What the solver holds, apart from lemmas.
    pub facts: Vec<Fact>,
    /// For each ground term, the conjuncts of Ψ that are not asserted at it.
    dormant: Vec<(Term, Vec<Conjunct>)>,
    wishes: Vec<Lit>,
    wished: Set<Lit>,
}

/// Tells which parts of Ψ the model makes true at a ground term without any witness.
struct Glance<'a> {
    pool: &'a Pool,
    model: &'a Ground,
    x: Term,
    at: Term,
    memo: Map<Term, bool>,
    ticks: usize,
}

impl Glance<'_> {
    fn satisfies(&mut self, formula: Term) -> bool {
        self.ticks += 2;
        let pool = self.pool;
        let op = self.pool.op(formula);
        if op != Op::And && op != Op::Or {
            return self.satisfies_literal(formula);
        }
        if let Some(&known) = self.memo.get(&formula) {
            return known;
        }
        let mut parts = pool.args(formula).iter();
        let result = deep(|| {
            if op == Op::And {
                parts.all(|&p| self.satisfies(p))
            } else {
                parts.any(|&p| self.satisfies(p))
            }
        });
        self.memo.insert(formula, result);
        result
    }

    fn satisfies_literal(&self, literal: Term) -> bool {
        let args = self.pool.args(self.pool.atom_of(literal));
        let classes: Option<Vec<_>> = args.iter().map(|&arg| self.class(arg)).collect();
        classes.is_some_and(|classes| self.model.holds_at(self.pool, literal, &classes))
    }

    /// That of `term`, unless it is a witness.
    fn class(&self, term: Term) -> Option<Class> {
        let term = if term == self.x { self.at } else { term };
        if self.pool.is_closed(term) { self.model.class(self.pool, term) } else { None }
    }
}

impl Top {
    pub fn new(pool: &mut Pool, reduced: &Reduced, budget: &Budget) -> Result<Self, Stop> {
        let dormant =
            reduced.ground_terms.iter().map(|&term| (term, reduced.psi.clone())).collect();
        let mut top = Self {
            ground: Ground::new(&[reduced.order]),
            facts: Vec::new(),
            dormant,
            wishes: Vec::new(),
            wished: Set::default(),
        };
        for conjunct in &reduced.gamma {
            budget.spend(10)?;
            top.assert(pool, Fact::given(Source::Assertion(conjunct.origin), conjunct.formula));
        }
        // The world is read from these, whether or not an asserted formula mentions them.
        let visible =
            reduced.ground_atoms.iter().chain(&reduced.applications).chain(&reduced.witnesses);
        let arguments =
            visible.flat_map(|&term| pool.args(term)).filter(|&&arg| pool.is_closed(arg));
        for &term in reduced.ground_terms.iter().chain(&reduced.others).chain(arguments) {
            top.ground.mention(pool, term);
        }
        // Few guards leave little to search for.
        reduced.guards.iter().for_each(|&guard| {
            let off = pool.not(guard);
            top.wish(pool, off);
        });
        Ok(top)
    }

    fn assert(&mut self, pool: &Pool, fact: Fact) {
        self.ground.assert(pool, fact.formula);
        self.facts.push(fact);
    }

    fn wish(&mut self, pool: &Pool, formula: Term) {
        let wish = self.ground.lit(pool, formula);
        self.wishes.extend(self.wished.insert(wish).then_some(wish));
    }

    /// Whether Γ, all instances and `assumptions` have a model.
    pub fn solve(
        &mut self,
        pool: &mut Pool,
        reduced: &Reduced,
        assumptions: &[Term],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let assumptions =
            assumptions.iter().map(|&formula| self.ground.lit(pool, formula)).collect_vec();
        // Atoms that an earlier model made true would ask for witnesses that nothing needs.
        self.ground.forget_phases();
        while self.ground.solve(&assumptions, &self.wishes, budget)? {
            let mut woken = Vec::new();
            for (at, conjuncts) in &mut self.dormant {
                let mut glance = Glance {
                    pool,
                    model: &self.ground,
                    x: reduced.x,
                    at: *at,
                    memo: Map::default(),
                    ticks: 0,
                };
                woken.extend(
                    conjuncts
                        .extract_if(.., |conjunct| !glance.satisfies(conjunct.formula))
                        .map(|conjunct| (*at, conjunct)),
                );
                budget.record(glance.ticks);
            }
            if woken.is_empty() {
                return Ok(true);
            }
            for (at, conjunct) in woken {
                self.wake(pool, reduced, conjunct, at, budget);
                pool.charge(budget)?;
            }
        }
        Ok(false)
    }

    fn wake(
        &mut self,
        pool: &mut Pool,
        reduced: &Reduced,
        conjunct: Conjunct,
        at: Term,
        budget: &Budget,
    ) {
        let parts = pool.subterms([conjunct.formula]);
        let fact =
            Fact::instance(pool, Source::Assertion(conjunct.origin), conjunct.formula, &[at]);
        budget.record(20 * parts.len());
        self.assert(pool, fact);
        // A leaf that is like its ground term needs no new type.
        for part in parts {
            if let Some(wish) = likeness(pool, reduced, part) {
                let wish = pool.substitute(wish, &[reduced.x], &[at]);
                self.wish(pool, wish);
            }
        }
    }

    /// The elements that the model needs and no ground term denotes, each confined to its segment.
    pub fn leaves(
        &mut self,
        pool: &Pool,
        reduced: &Reduced,
        atoms: &Atoms,
        world: &World,
    ) -> Vec<Demand> {
        let literals =
            self.ground.implicant(pool, &self.facts.iter().map(|fact| fact.formula).collect_vec());
        let model = &self.ground;
        let named: Set<_> =
            reduced.ground_terms.iter().map(|&term| model.class(pool, term)).collect();
        let mut leaves = demands(pool, atoms, world, model, &literals, |term| {
            !named.contains(&model.class(pool, term))
        });
        for leaf in &mut leaves {
            let (Location::Point(segment) | Location::Segment(segment)) =
                world.locate(pool, atoms, model, leaf.class);
            world.confine(atoms, &mut leaf.cube, segment);
        }
        leaves
    }
}
