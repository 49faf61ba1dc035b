//! Puts variables for the terms of a pattern, as far as no finite model has it then either.
//!
//! An induction often needs its hypothesis about other values. And one general pattern stands for
//! its many instances, which would each be guessed and tried in turn.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::Setting;
use oscsat_logic::{Args, Op, Pool, Sort, Term};

use crate::language::Language;
use crate::worlds::{WorldId, Worlds};

/// The most variables that a pattern is given.
const MAX_VARIABLES: usize = 5;

/// A conjunction of literals, with the terms that its induction could be on.
#[derive(Clone)]
pub(crate) struct Draft {
    pub pattern: Term,
    /// The likeliest first.
    pub terms: Vec<Term>,
}

/// New names for the variables of a pattern.
#[derive(Default)]
struct Renaming {
    old: Vec<Term>,
    new: Args,
    /// What comes of its literals, sorted.
    literals: Args,
}

impl Draft {
    /// The draft of `literals`, with those of `terms` that have no other variables.
    pub fn new(pool: &mut Pool, literals: &[Term], terms: &[Term]) -> Self {
        let pattern = pool.and(literals.iter().copied());
        let is_covered =
            |&term: &Term| pool.free(term).iter().all(|&var| pool.mentions(pattern, var));
        Self { pattern, terms: terms.iter().copied().filter(is_covered).collect() }
    }

    fn replaced(&self, pool: &mut Pool, old: &[Term], new: &[Term]) -> Self {
        let value = |part| Some(new[old.iter().position(|&it| it == part)?]);
        let mut rewrite = |term| pool.replace(term, &mut |_, part| value(part));
        let pattern = rewrite(self.pattern);
        let terms = self.terms.iter().map(|&term| rewrite(term)).collect_vec();
        Self::new(pool, &[pattern], &terms)
    }

    /// The draft with its variables renamed, so that patterns which differ only in them are one
    /// term.
    pub fn canonical(&self, pool: &mut Pool, language: &mut Language) -> Self {
        let literals = pool.flatten(Op::And, self.pattern);
        let by_sort =
            pool.free(self.pattern).iter().copied().into_group_map_by(|&var| pool.sort(var));
        let groups = by_sort.into_iter().sorted().map(|(_, variables)| variables);
        let orderings =
            groups.map(|group| group.iter().copied().permutations(group.len()).collect_vec());
        let renaming = |ordering: Vec<Vec<Term>>| {
            let old = ordering.concat();
            let sorts = old.iter().map(|&var| pool.sort(var)).collect_vec();
            let new = language.variables(pool, sorts);
            let renamed = literals.iter().map(|&literal| pool.substitute(literal, &old, &new));
            Renaming { literals: renamed.sorted().collect(), old, new }
        };
        let renamings = orderings.multi_cartesian_product().map(renaming);
        let least =
            renamings.min_by(|one, other| one.literals.cmp(&other.literals)).unwrap_or_default();
        Self { pattern: pool.and(least.literals), ..self.replaced(pool, &least.old, &least.new) }
    }
}

/// What abstraction works with.
pub(crate) struct Abstractor<'a> {
    pub pool: &'a mut Pool,
    pub setting: &'a Setting<'a>,
    pub language: &'a mut Language,
    pub worlds: &'a mut Worlds,
    pub world: WorldId,
    pub budget: &'a Budget,
}

impl Abstractor<'_> {
    /// `draft` with as many variables as it can take: for the outermost terms first, and for the
    /// ground ones last.
    pub fn generalize(&mut self, mut draft: Draft) -> Result<Draft, Stop> {
        let mut terms = self.arguments(draft.pattern);
        terms.sort_by_key(|&term| !self.pool.is_closed(term));
        for &term in terms.iter().rev() {
            if self.arguments(draft.pattern).contains(&term)
                && let Some(wider) = self.abstract_one(&draft, term)?
            {
                draft = wider;
            }
        }
        Ok(draft)
    }

    /// The terms of `pattern` that a variable could stand for. One that is said to equal another
    /// would only be renamed.
    fn arguments(&self, pattern: Term) -> Vec<Term> {
        let pool = &*self.pool;
        let literals = pool.flatten(Op::And, pattern);
        let equations = literals.iter().filter(|&&literal| pool.op(literal) == Op::Eq);
        let sides = equations.flat_map(|&equation| pool.args(equation)).collect_vec();
        let mut terms =
            pool.subterms(literals.iter().copied().filter(|&it| !pool.is_quantified(it)));
        terms.retain(|term| {
            pool.sort(*term) != Sort::BOOL && !pool.is_var(*term) && !sides.contains(&term)
        });
        terms
    }

    fn abstract_one(&mut self, draft: &Draft, term: Term) -> Result<Option<Draft>, Stop> {
        let variable =
            self.language.unused_variable(self.pool, self.pool.sort(term), draft.pattern);
        let mut wider = draft.replaced(self.pool, &[term], &[variable]);
        if self.pool.free(wider.pattern).len() > MAX_VARIABLES {
            return Ok(None);
        }
        if self.is_realized(&wider)? {
            // What is stated of a constant may be needed of its variable.
            let Some(guarded) = self.guarded(draft, term) else { return Ok(None) };
            wider = guarded.replaced(self.pool, &[term], &[variable]);
            if self.is_realized(&wider)? {
                return Ok(None);
            }
        }
        wider.terms.push(variable);
        Ok(Some(wider))
    }

    fn is_realized(&mut self, draft: &Draft) -> Result<bool, Stop> {
        let pattern = draft.canonical(self.pool, self.language).pattern;
        let literals = self.pool.flatten(Op::And, pattern);
        match self.worlds.recall(self.world, &literals) {
            Some(is_realized) => Ok(is_realized),
            None => self.worlds.realize(self.pool, self.world, &literals, self.budget),
        }
    }

    /// `draft` with the ground conjuncts that relate `constant` to its other constants, if any do.
    fn guarded(&mut self, draft: &Draft, constant: Term) -> Option<Draft> {
        let pool = &mut *self.pool;
        let present = pool.subterms([draft.pattern]);
        let omitted = &self.worlds.get(self.world).omitted;
        let is_premise = |&(position, formula): &(usize, Term)| {
            let mut locals = pool.subterms([formula]);
            locals.retain(|term| self.language.locals.contains(term));
            !omitted.contains(&position)
                && !pool.is_quantified(formula)
                && locals.contains(&constant)
                && locals.iter().all(|local| present.contains(local))
        };
        let premises = self.setting.universal.formulas().enumerate().filter(is_premise);
        let mut parts = pool.flatten(Op::And, draft.pattern).to_vec();
        let count = parts.len();
        parts.extend(premises.map(|(_, formula)| formula).filter(|it| !present.contains(it)));
        (parts.len() > count).then(|| Draft { pattern: pool.and(parts), ..draft.clone() })
    }
}
