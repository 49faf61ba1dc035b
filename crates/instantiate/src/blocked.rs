//! Blocked clauses: those with a literal on which every resolvent is a tautology. No refutation
//! needs one. They are what is left of the definition of a relation that the goal does not use, or
//! uses with one sign only.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_ground::Ground;
use oscsat_logic::{Map, Op, Pool, Set, Sort, Symbol, Term};

use crate::rule::{Literal, Pattern, Register, Relation, Rule};

/// A literal with more partners than this is not looked at.
const MAX_PARTNERS: usize = 32;
/// Dropping a rule may block others, so there are several passes.
const MAX_PASSES: usize = 16;

/// A predicate, and whether it is not negated.
type Signed = (Symbol, bool);

fn signed(literal: &Literal) -> Option<Signed> {
    match literal.relation {
        Relation::Predicate(symbol) => Some((symbol, literal.positive)),
        _ => None,
    }
}

/// A rule's literal, and one of another rule that it resolves with.
struct Resolution<'a> {
    rule: &'a Rule,
    pivot: &'a Literal,
    partner: &'a Rule,
    opposite: &'a Literal,
}

impl Resolution<'_> {
    /// Whether the unifier makes a variable or ground term of the rule the same as one of the
    /// partner.
    fn is_same(&self, own: Register, other: Register) -> bool {
        match (&self.rule.patterns[own.index()], &self.partner.patterns[other.index()]) {
            (Pattern::Var, _) => {
                self.pivot.args.iter().zip(&self.opposite.args).contains(&(&own, &other))
            }
            (Pattern::Ground(a), Pattern::Ground(b)) => a == b,
            _ => false,
        }
    }

    fn are_same(&self, own: &[Register], other: &[Register]) -> bool {
        own.iter().zip(other).all(|(&a, &b)| self.is_same(a, b))
    }

    fn is_tautology(&self) -> bool {
        let cancel = |(own, other): (&Literal, &Literal)| {
            let is_flipped = || self.are_same(&own.args, &[other.args[1], other.args[0]]);
            own.relation == other.relation
                && own.relation != self.pivot.relation
                && own.positive != other.positive
                && (self.are_same(&own.args, &other.args)
                    || own.relation == Relation::Equal && is_flipped())
        };
        self.rule.literals.iter().cartesian_product(&self.partner.literals).any(cancel)
    }
}

struct Occurrences<'a> {
    rules: &'a [Rule],
    by_predicate: Map<Signed, Vec<usize>>,
    /// The predicates that also occur where resolvents are not looked at.
    fixed: Set<Signed>,
    is_blocked: Vec<bool>,
}

impl Occurrences<'_> {
    fn blocks(&self, rule: &Rule, pivot: &Literal, budget: &Budget) -> bool {
        let Some((symbol, positive)) = signed(pivot) else { return false };
        let is_general = pivot.args.iter().all(|arg| arg.index() < rule.vars.len())
            && pivot.args.iter().all_unique();
        let partners = self.by_predicate.get(&(symbol, !positive)).map_or(&[][..], Vec::as_slice);
        let is_harmless = |partner: &Rule| {
            budget.record(rule.literals.len() * partner.literals.len());
            let opposites =
                partner.literals.iter().filter(|it| signed(it) == Some((symbol, !positive)));
            let resolution = |opposite| Resolution { rule, pivot, partner, opposite };
            is_general && opposites.map(resolution).all(|it| it.is_tautology())
        };
        !self.fixed.contains(&(symbol, !positive))
            && partners.len() <= MAX_PARTNERS
            && partners.iter().all(|&at| self.is_blocked[at] || is_harmless(&self.rules[at]))
    }
}

/// Drops those of `rules` that are blocked, beside the ground premises `given`.
pub(crate) fn drop_blocked(
    pool: &Pool,
    ground: &Ground,
    rules: &mut Vec<Rule>,
    given: &[Term],
    budget: &Budget,
) -> Result<(), Stop> {
    let mut is_blocked = blocked(pool, rules, signs(pool, ground, given), budget)?.into_iter();
    rules.retain(|_| is_blocked.next() == Some(false));
    Ok(())
}

fn blocked(
    pool: &Pool,
    rules: &[Rule],
    mut fixed: Set<Signed>,
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let mut by_predicate = Map::<Signed, Vec<usize>>::default();
    for (at, rule) in rules.iter().enumerate() {
        budget.spend(10)?;
        for predicate in rule.literals.iter().filter_map(signed).unique() {
            by_predicate.entry(predicate).or_default().push(at);
        }
        for pattern in &rule.patterns {
            if let Pattern::App(symbol, _) = *pattern
                && pool.info(symbol).range == Sort::BOOL
            {
                fixed.extend([(symbol, false), (symbol, true)]);
            }
        }
    }
    let mut all = Occurrences { rules, by_predicate, fixed, is_blocked: vec![false; rules.len()] };
    for _ in 0..MAX_PASSES {
        let mut has_changed = false;
        for (at, rule) in rules.iter().enumerate() {
            budget.spend(5)?;
            if !all.is_blocked[at] && rule.literals.iter().any(|it| all.blocks(rule, it, budget)) {
                all.is_blocked[at] = true;
                has_changed = true;
            }
        }
        if !has_changed {
            break;
        }
    }
    Ok(all.is_blocked)
}

/// The predicates of ground `formulas`, each with the signs that it has there.
fn signs(pool: &Pool, ground: &Ground, formulas: &[Term]) -> Set<Signed> {
    let mut signs = Set::default();
    let mut note = |atom: Term, positive| {
        signs.extend(pool.head(atom).map(|symbol| (ground.alias(symbol), positive)));
    };
    formulas.iter().for_each(|&formula| note(formula, true));
    for term in pool.subterms(formulas.iter().copied()) {
        for &arg in pool.args(term) {
            match pool.op(term) {
                Op::And | Op::Or => note(arg, true),
                Op::Not => note(arg, false),
                _ => [false, true].into_iter().for_each(|sign| note(arg, sign)),
            }
        }
    }
    signs
}
