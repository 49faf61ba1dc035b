//! Clause form. Small disjunctions are multiplied out; the parts of large ones get names.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};

use crate::{Args, Entailment, Fault, Map, Op, Pool, Set, Sort, Term, Uses, Warrant, deep};

/// The most clauses that one disjunction is multiplied into.
const MAX_PRODUCT: usize = 16;
/// The longest clause that is copied into another.
const MAX_WIDTH: usize = 32;

/// A disjunction of literals, whose free variables are universal.
pub type Clause = Args;

/// Which parts of a disjunction get names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Naming {
    /// Only those of a large one. A definition then still says what it defines in each clause.
    #[default]
    Sparing,
    /// Also those whose variables would be instantiated in all combinations with another part's.
    Ready,
}

/// The state of the pass.
#[derive(Default)]
pub struct Clausifier {
    naming: Naming,
    memo: Map<Term, Vec<Clause>>,
    names: Map<Term, Term>,
    opened: Map<Term, Term>,
    used: Set<Term>,
    definitions: Vec<Clause>,
}

impl Clausifier {
    /// Clauses that are satisfiable together with the same formulas as `formula`, which is
    /// universal and in negation normal form. Their models are models of `formula`. Notes that
    /// each follows from it.
    pub fn run(
        pool: &mut Pool,
        formula: Term,
        naming: Naming,
        budget: &Budget,
    ) -> Result<Vec<Clause>, Stop> {
        let mut state = Self { naming, ..Self::default() };
        let mut clauses = state.clauses(pool, formula, budget)?;
        for definition in &state.definitions {
            let definition = pool.or(definition.iter().copied());
            pool.note_follows(formula, definition, [Entailment::outright(definition)]);
        }
        clauses.append(&mut state.definitions);
        Ok(clauses)
    }

    fn clauses(
        &mut self,
        pool: &mut Pool,
        root: Term,
        budget: &Budget,
    ) -> Result<Vec<Clause>, Stop> {
        let mut stack = vec![root];
        let mut seen = Set::default();
        let mut clauses = Vec::new();
        while let Some(formula) = stack.pop() {
            pool.charge(budget)?;
            let mut consequences = Args::new();
            match pool.op(formula) {
                _ if !seen.insert(formula) => {}
                Op::Const(true) => {}
                Op::Const(false) => clauses.push(Clause::new()),
                Op::And => {
                    consequences = pool.copy_args(formula);
                    stack.extend(consequences.iter().rev());
                }
                Op::Bind(_) => {
                    consequences.push(self.open(pool, formula));
                    stack.extend(&consequences);
                }
                Op::Or => {
                    let product = deep(|| self.disjunction(pool, formula, budget))?;
                    consequences
                        .extend(product.iter().map(|clause| pool.or(clause.iter().copied())));
                    clauses.extend(product);
                }
                _ => clauses.push(Clause::from_slice(&[formula])),
            }
            consequences.into_iter().for_each(|part| pool.note_chain([root, formula, part]));
        }
        Ok(clauses)
    }

    /// The body of a universal formula, over variables that no other binder has.
    fn open(&mut self, pool: &mut Pool, formula: Term) -> Term {
        *self.opened.entry(formula).or_insert_with(|| {
            let mut vars = pool.copy_args(formula);
            vars.pop();
            for var in &mut vars {
                if !self.used.insert(*var) {
                    *var = pool.var_like(*var);
                    self.used.insert(*var);
                }
            }
            pool.specialize(formula, &vars)
        })
    }

    fn disjunction(
        &mut self,
        pool: &mut Pool,
        formula: Term,
        budget: &Budget,
    ) -> Result<Vec<Clause>, Stop> {
        if let Some(done) = self.memo.get(&formula) {
            return Ok(done.clone());
        }
        let mut parts = Vec::new();
        for part in pool.flatten(Op::Or, formula) {
            parts.push((part, self.clauses(pool, part, budget)?));
        }
        parts.sort_by_key(|(_, clauses)| clauses.len());
        let is_open = |part: Term| pool.is_quantified(part) || !pool.is_closed(part);
        let open_parts = parts.iter().filter(|(part, _)| is_open(*part)).count();
        let mut product = vec![Clause::new()];
        let mut uses = Uses::new();
        let mut has_bound = false;
        for (part, mut clauses) in parts {
            // A sentence shares no variable with the other parts, so a guard keeps them apart.
            let is_sentence = pool.is_closed(part) && pool.is_quantified(part) && open_parts > 1;
            let is_wide = clauses.iter().any(|clause| clause.len() > MAX_WIDTH);
            // Negative literals are cheap, since the prover matches them with what it knows.
            let is_premise =
                matches!(&clauses[..], [only] if only.iter().all(|&lit| pool.op(lit) == Op::Not));
            let is_costly = clauses.len() > 1 || pool.is_quantified(part) && !is_premise;
            let is_multiplied = product.len() > 1 && clauses.len() > 1 && !pool.is_closed(part);
            let is_crossed =
                self.naming == Naming::Ready && (has_bound && is_costly || is_multiplied);
            if is_crossed || is_sentence || is_wide || product.len() * clauses.len() > MAX_PRODUCT {
                clauses = vec![Clause::from_slice(&[self.name(pool, part, clauses)])];
            } else {
                has_bound |= pool.is_quantified(part);
            }
            let follows = |clause: &Clause| Entailment::new(part, pool.or(clause.iter().copied()));
            uses.extend(clauses.iter().map(follows).filter(|used| !used.is_trivial()));
            product = match &clauses[..] {
                [only] => product.into_iter().update(|left| left.extend_from_slice(only)).collect(),
                _ => (product.iter().cartesian_product(&clauses))
                    .map(|(left, right)| left.iter().chain(right).copied().collect())
                    .collect(),
            };
        }
        product.retain_mut(|clause| sort_unless_tautology(pool, clause));
        for clause in &mut product {
            if pool.has_fault(Fault::DroppedLiteral) {
                clause.pop();
            }
            let clause = pool.or(clause.iter().copied());
            pool.note_follows(formula, clause, uses.iter().copied());
        }
        self.memo.insert(formula, product.clone());
        Ok(product)
    }

    /// A fresh atom that implies `part`.
    fn name(&mut self, pool: &mut Pool, part: Term, clauses: Vec<Clause>) -> Term {
        *self.names.entry(part).or_insert_with(|| {
            let name = pool.fresh_app("part", &Args::from_slice(pool.free(part)), Sort::BOOL);
            let negated = pool.not(name);
            let unfolding = Entailment::new(name, part);
            for direction in [unfolding, unfolding.converse()] {
                pool.note(direction, Warrant::Definition { name, body: part });
            }
            for mut clause in clauses {
                let follows = Entailment::new(part, pool.or(clause.iter().copied()));
                clause.push(negated);
                let definition = pool.or(clause.iter().copied());
                pool.note_follows(Term::TRUE, definition, [unfolding, follows]);
                self.definitions.push(clause);
            }
            name
        })
    }
}

/// Sorts `clause` and drops its repeated literals; `false` if it has an atom with both signs.
fn sort_unless_tautology(pool: &Pool, clause: &mut Clause) -> bool {
    clause.sort_unstable();
    clause.dedup();
    let has_opposite = |&literal: &Term| {
        pool.op(literal) == Op::Not && clause.binary_search(&pool.atom_of(literal)).is_ok()
    };
    !clause.iter().any(has_opposite)
}
