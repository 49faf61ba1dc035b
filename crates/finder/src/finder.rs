//! The loop of proposing a structure and adding the instances that it violates.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_logic::{
    Args, Clause, Clausifier, Intent, Map, Naming, Nnf, Order, Pool, Semantics, Sort, Term,
};
use oscsat_structure::{Element, Evaluator, Goal, Node, Program, Reach, Structure};

use crate::choices::Choices;
use crate::encode::Encoder;
use crate::shape::{Shape, ground_term_counts};

/// The most instances of one clause that a round adds.
const INSTANCES_PER_ROUND: usize = 24;
/// Violations in summary nodes are sought this far from index 0 before the real check is asked,
/// and this far if that check disagrees.
const WINDOWS: [i64; 2] = [2, 4];
/// The effort for each template in the first pass. It doubles with each pass.
const FIRST_EFFORT: u64 = 1_000_000;

/// Says whether a structure really is a model.
pub type Accept<'a> = &'a mut dyn FnMut(&Pool, &Structure) -> Result<bool, Stop>;

struct Rule {
    literals: Clause,
    vars: Args,
    violations: Option<Goal>,
}

/// A formula prepared for the search.
pub struct Finder {
    intent: Intent,
    orders: Vec<Order>,
    rules: Vec<Rule>,
    program: Program,
    terms: Map<Sort, usize>,
}

/// A finite relation is well-founded exactly if it lies within some strict partial order.
pub fn acyclicity(pool: &mut Pool, order: &Order) -> Term {
    let symbol = pool.fresh_symbol("closure", &[order.sort; 2], Sort::BOOL);
    let closure =
        Order { symbol, sort: order.sort, reflexive: false, shape: oscsat_logic::Shape::Partial };
    let [x, y] = ["x", "y"].map(|name| pool.var(name, order.sort));
    let (step, path) = (order.less(pool, x, y), closure.less(pool, x, y));
    let within = pool.implies(step, path);
    let axioms = closure.axioms(pool).into_iter().chain([pool.closure(within)]);
    pool.and(axioms)
}

impl Finder {
    /// A search for models of `universal` and the universal formulas `extra`, under `intent`.
    pub fn new(
        pool: &mut Pool,
        universal: &Universal,
        extra: &[Term],
        intent: &Intent,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut formulas = universal.formulas().chain(extra.iter().copied()).collect_vec();
        if matches!(intent.semantics, Semantics::Wf | Semantics::Upwf) {
            for order in
                intent.orders.iter().filter(|order| order.shape == oscsat_logic::Shape::Relation)
            {
                let axioms = acyclicity(pool, order);
                formulas.push(Nnf::default().run(pool, axioms, budget)?);
            }
        }
        let (mut rules, mut program) = (Vec::new(), Program::default());
        for &formula in &formulas {
            for literals in Clausifier::run(pool, formula, Naming::Sparing, budget)? {
                let vars: Args = literals
                    .iter()
                    .flat_map(|&literal| pool.free(literal))
                    .copied()
                    .sorted()
                    .dedup()
                    .collect();
                let signed = literals.iter().map(|&literal| (literal, true)).collect_vec();
                let violations = if vars.is_empty() {
                    None
                } else {
                    Some(program.refuter(pool, &vars, &signed, budget)?)
                };
                rules.push(Rule { literals, vars, violations });
            }
        }
        let terms = ground_term_counts(pool, &pool.symbols_in(formulas));
        Ok(Self { intent: intent.clone(), orders: universal.orders.clone(), rules, program, terms })
    }

    /// A small finite model with at most `limit` elements in each sort, if there is one.
    pub fn finite(
        &self,
        pool: &Pool,
        limit: usize,
        accept: Accept,
        budget: &Budget,
    ) -> Result<Option<Structure>, Stop> {
        let needed =
            pool.sorts().skip(1).map(|sort| self.terms.get(&sort).copied().unwrap_or(usize::MAX));
        let (limit, mut size) = (limit.min(needed.max().unwrap_or(1)), 1);
        loop {
            let found = self.attempt(pool, Shape::finite(size), accept, budget)?;
            if found.is_some() || size >= limit {
                return Ok(found);
            }
            size = limit.min(size + 1 + size / 8);
        }
    }

    /// A symbolic model from ever larger templates. It ends only with one, or with the budget.
    pub fn symbolic(
        &self,
        pool: &Pool,
        accept: Accept,
        budget: &Budget,
    ) -> Result<Structure, Stop> {
        let (mut open, mut cost) = (Vec::new(), 0);
        loop {
            open.extend(Shape::templates(cost));
            let mut unfinished = Vec::new();
            for shape in open {
                match budget.within(FIRST_EFFORT << cost.min(32), || {
                    self.attempt(pool, shape, accept, budget)
                })? {
                    Some(Some(model)) => return Ok(model),
                    Some(None) => {}
                    None => unfinished.push(shape),
                }
            }
            (open, cost) = (unfinished, cost + 1);
        }
    }

    fn attempt(
        &self,
        pool: &Pool,
        shape: Shape,
        accept: Accept,
        budget: &Budget,
    ) -> Result<Option<Structure>, Stop> {
        let choices = Choices::new(pool, &self.intent, &self.orders, shape, &self.terms);
        budget.spend(pool.sorts().map(|sort| 20 * choices.offered(sort)).sum())?;
        let (economies, mut encoder) = (choices.economies(), Encoder::new(pool, choices, budget));
        for rule in self.rules.iter().filter(|rule| rule.vars.is_empty()) {
            encoder.instantiate(&rule.literals, &[], &[])?;
        }
        'propose: while encoder.choices.sat.solve(&[], &economies, budget)? {
            let (structure, sources) = encoder.choices.structure(pool);
            for radius in 1..=WINDOWS[1] {
                if self.refine(pool, &mut encoder, &structure, &sources, radius, budget)? {
                    continue 'propose;
                }
                if (radius == WINDOWS[0] || structure.is_finite()) && accept(pool, &structure)? {
                    return Ok(Some(structure));
                }
            }
            break;
        }
        Ok(None)
    }

    /// Adds instances that `structure` violates within `radius` of index 0, if there are any.
    fn refine(
        &self,
        pool: &Pool,
        encoder: &mut Encoder,
        structure: &Structure,
        sources: &[Vec<Node>],
        radius: i64,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (mut evaluator, mut refined) =
            (Evaluator::new(&self.program, structure, Reach::Window(radius), budget), false);
        for rule in &self.rules {
            let Some(goal) = rule.violations else { continue };
            for mut values in evaluator.solutions(goal, &rule.vars, INSTANCES_PER_ROUND)? {
                for (value, &var) in values.iter_mut().zip(&rule.vars) {
                    *value = Element {
                        node: sources[pool.sort(var).index()][value.node.index()],
                        ..*value
                    };
                }
                encoder.instantiate(&rule.literals, &rule.vars, &values)?;
                refined = true;
            }
        }
        Ok(refined)
    }
}
