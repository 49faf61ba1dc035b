//! Ground instances for a query with theories.
//!
//! Z3's own matching does not solve `x + 1 = c` for `x`, and with quantifiers it gives up on
//! products. So the instances are made here, and it first gets a query without quantifiers.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Clausifier, Map, Naming, Operator, Pool, Set, Symbol, Term, deep};
use oscsat_proof::{Fact, Source};

/// The most facts of one query.
const MAX_FACTS: usize = 400;

/// A clause whose free variables are universal.
#[derive(Clone)]
pub(crate) struct Rule {
    source: Source,
    clause: Term,
    /// The applications of uninterpreted symbols in it that have all its variables.
    triggers: Vec<Term>,
}

fn uninterpreted(pool: &Pool, term: Term) -> Option<Symbol> {
    pool.head(term)
        .filter(|&symbol| pool.operator(symbol).is_none() && pool.info(symbol).origin.is_users())
}

/// What a query is made from.
#[derive(Clone, Default)]
pub(crate) struct Premises {
    ground: Vec<Fact>,
    /// The others, as they stand.
    quantified: Vec<Fact>,
    rules: Vec<Rule>,
}

/// Values for the variables of `pattern` that make it `term`, as far as the theories allow. Any
/// values give an instance, so this need not be exact.
fn solve(pool: &mut Pool, pattern: Term, term: Term, values: &mut Map<Term, Term>) {
    let args = pool.copy_args(pattern);
    match pool.operator_of(pattern) {
        _ if pool.is_closed(pattern) => {}
        _ if pool.is_var(pattern) => _ = values.entry(pattern).or_insert(term),
        Some(Operator::Offset(amount)) => {
            let inner = pool.offset(term, -amount);
            solve(pool, args[0], inner, values);
        }
        _ if pool.head(pattern) == pool.head(term) => {
            args.into_iter()
                .zip(pool.copy_args(term))
                .for_each(|(part, it)| deep(|| solve(pool, part, it, values)));
        }
        Some(Operator::Constructor) => {
            let variants = pool.variants(pool.sort(pattern));
            let variant = variants.iter().find(|it| Some(it.constructor) == pool.head(pattern));
            // A term with another constructor is no such value.
            let variant = variant.filter(|_| pool.operator_of(term) != Some(Operator::Constructor));
            for (part, selector) in
                args.into_iter().zip(variant.map(|it| it.selectors.clone()).unwrap_or_default())
            {
                let field = pool.app(selector, &[term]);
                deep(|| solve(pool, part, field, values));
            }
        }
        _ => {}
    }
}

/// `term` with its offsets added up and its selectors applied, so that the same value is met only
/// once.
fn simplified(pool: &mut Pool, term: Term) -> Term {
    let mut results = Map::<Term, Term>::default();
    for part in pool.subterms([term]) {
        let args: Args = pool.args(part).iter().map(|arg| results[arg]).collect();
        let result = match pool.operator_of(part) {
            Some(Operator::Offset(amount)) => pool.offset(args[0], amount),
            Some(Operator::Selector(_)) => {
                field(pool, part, args[0]).unwrap_or_else(|| pool.rebuild(part, &args))
            }
            _ => pool.rebuild(part, &args),
        };
        results.insert(part, result);
    }
    results[&term]
}

/// The field that `selection` takes of `value`, if that shows it.
fn field(pool: &Pool, selection: Term, value: Term) -> Option<Term> {
    let variants = pool.variants(pool.sort(value));
    let variant = variants.iter().find(|it| Some(it.constructor) == pool.head(value))?;
    let position = variant.selectors.iter().position(|&it| Some(it) == pool.head(selection))?;
    Some(pool.args(value)[position])
}

impl Premises {
    /// Adds a universal `formula` in negation normal form.
    pub fn add(
        &mut self,
        pool: &mut Pool,
        source: Source,
        formula: Term,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if !pool.is_quantified(formula) {
            self.add_as_it_is(pool, source, formula);
            return Ok(());
        }
        for literals in Clausifier::run(pool, formula, Naming::Sparing, budget)? {
            let clause = pool.or(literals);
            if pool.is_closed(clause) {
                self.ground.push(Fact::given(source, clause));
                continue;
            }
            let is_trigger = |&term: &Term| {
                uninterpreted(pool, term).is_some() && pool.free(term) == pool.free(clause)
            };
            self.rules.push(Rule {
                source,
                clause,
                triggers: pool.subterms([clause]).into_iter().filter(is_trigger).collect(),
            });
        }
        self.quantified.push(Fact::given(source, formula));
        Ok(())
    }

    /// Adds a sentence that is not to be instantiated.
    pub fn add_as_it_is(&mut self, pool: &Pool, source: Source, sentence: Term) {
        let facts =
            if pool.is_quantified(sentence) { &mut self.quantified } else { &mut self.ground };
        facts.push(Fact::given(source, sentence));
    }

    /// The sentences with quantifiers.
    pub fn quantified(&self) -> &[Fact] {
        &self.quantified
    }

    /// The instances of the rules that have `term` for a trigger.
    fn triggered(&self, pool: &mut Pool, term: Term, budget: &Budget) -> Result<Vec<Fact>, Stop> {
        let mut instances = Vec::new();
        budget.spend(2 * self.rules.len())?;
        for rule in &self.rules {
            for &trigger in
                rule.triggers.iter().filter(|&&it| pool.head(it) == pool.head(term)).collect_vec()
            {
                budget.spend(100)?;
                let mut values = Map::default();
                solve(pool, trigger, term, &mut values);
                let values: Option<Args> =
                    pool.free(rule.clause).iter().map(|it| values.get(it).copied()).collect();
                instances.extend(
                    values.map(|values| Fact::instance(pool, rule.source, rule.clause, &values)),
                );
            }
        }
        Ok(instances)
    }

    /// The ground facts, and so many `rounds` of instances about their terms. With none, just the
    /// instances that relate those terms, and those about one term alone.
    pub fn instances(
        &self,
        pool: &mut Pool,
        rounds: usize,
        budget: &Budget,
    ) -> Result<Vec<Fact>, Stop> {
        let mut facts = self.ground.clone();
        let mut known: Set<Term> = facts.iter().map(|fact| fact.formula).collect();
        let mut matched = Set::default();
        let mut read = 0;
        for _ in 0..rounds.max(1) {
            let mut terms = applications(pool, &facts[read..]);
            read = facts.len();
            terms.retain(|&term| matched.insert(term));
            for term in terms {
                for instance in self.triggered(pool, term, budget)? {
                    let mut is_close = || {
                        let own = applications(pool, std::slice::from_ref(&instance));
                        own.len() == 1 || own.iter().all(|it| matched.contains(it))
                    };
                    if facts.len() < MAX_FACTS + self.ground.len()
                        && (rounds > 0 || is_close())
                        && known.insert(instance.formula)
                    {
                        facts.push(instance);
                    }
                }
            }
        }
        Ok(facts)
    }
}

/// The uninterpreted applications in `facts`, simplified.
fn applications(pool: &mut Pool, facts: &[Fact]) -> Vec<Term> {
    let mut terms = pool.subterms(facts.iter().map(|fact| fact.formula));
    terms.retain(|&term| uninterpreted(pool, term).is_some() && !pool.args(term).is_empty());
    terms.into_iter().map(|term| simplified(pool, term)).unique().collect()
}
