//! Gives one name to a quantified formula that occurs with different arguments.
//!
//! A `define-fun` is expanded at each use, and each copy would get its own Skolem functions. With a
//! name, a premise "`u` follows `t`" is met by matching an atom, and not by refuting a witness.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};

use crate::{
    Args, Conjunct, Entailment, Map, Nnf, Op, Pool, Quantifier, Set, Sort, Term, Warrant, deep,
};

/// The most terms of a formula that gets a name.
const MAX_SIZE: usize = 120;

/// A quantified formula, read as a universal `schema` or its negation, at some arguments.
#[derive(Clone)]
struct Occurrence {
    schema: Term,
    parameters: Args,
    arguments: Args,
    is_universal: bool,
}

/// Replaces the largest terms without a bound variable by parameters.
struct Abstraction<'a> {
    /// By sort. All schemas share them, so that equal schemas are the same term.
    supply: &'a mut Map<Sort, Args>,
    bound: Set<Term>,
    parameters: Args,
    arguments: Args,
    memo: Map<Term, Term>,
}

impl Abstraction<'_> {
    fn run(&mut self, pool: &mut Pool, term: Term) -> Term {
        if let Some(&done) = self.memo.get(&term) {
            return done;
        }
        let is_value = pool.sort(term) != Sort::BOOL || pool.is_var(term);
        let result = if is_value && !pool.free(term).iter().any(|var| self.bound.contains(var)) {
            self.parameter_for(pool, term)
        } else {
            let args: Args = pool.copy_args(term).iter().map(|&arg| self.run(pool, arg)).collect();
            pool.rebuild(term, &args)
        };
        self.memo.insert(term, result);
        result
    }

    fn parameter_for(&mut self, pool: &mut Pool, argument: Term) -> Term {
        let sort = pool.sort(argument);
        let position = self.parameters.iter().filter(|&&it| pool.sort(it) == sort).count();
        let supply = self.supply.entry(sort).or_default();
        if position == supply.len() {
            supply.push(pool.var("p", sort));
        }
        self.parameters.push(supply[position]);
        self.arguments.push(argument);
        supply[position]
    }
}

/// The negation normal form of `¬formula`, for one in that form. Notes that it excludes `formula`.
fn opposite(pool: &mut Pool, formula: Term) -> Term {
    let denial = pool.not(formula);
    if let Some((quantifier, variables, body)) = pool.binder(formula) {
        let variables = Args::from_slice(variables);
        let inner = opposite(pool, body);
        let result = pool.bind(quantifier.dual(), &variables, inner);
        let excludes = Entailment::new(inner, pool.not(body));
        pool.note_inside(result, denial, excludes);
        return result;
    }
    let op = match pool.op(formula) {
        Op::And => Op::Or,
        Op::Or => Op::And,
        _ => return denial,
    };
    let parts = pool.copy_args(formula);
    let opposites: Args = parts.iter().map(|&part| opposite(pool, part)).collect();
    let result = pool.junction(op, opposites.iter().copied());
    let excludes = |(&inner, &part)| Entailment::new(inner, pool.not(part));
    let uses = opposites.iter().zip(&parts).map(excludes).collect_vec();
    pool.note_follows(result, denial, uses);
    result
}

/// The atom for a schema, and its two readings.
#[derive(Clone, Copy)]
struct Name {
    atom: Term,
    negation: Term,
}

#[derive(Default)]
struct Sharer {
    occurrences: Map<Term, Occurrence>,
    names: Map<Term, Name>,
    memo: Map<Term, Term>,
    /// What the names mean, as far as that is not stated yet.
    definitions: Vec<Term>,
    /// The names that are defined, each with its sign.
    defined: Set<Term>,
}

/// `formula` as an instance of a schema, if it is small.
fn read(
    pool: &mut Pool,
    formula: Term,
    supply: &mut Map<Sort, Args>,
    budget: &Budget,
) -> Result<Option<Occurrence>, Stop> {
    if !pool.is_within(formula, MAX_SIZE) {
        return Ok(None);
    }
    let is_universal = pool.op(formula) == Op::Bind(Quantifier::Forall);
    let denial = pool.not(formula);
    let universal =
        if is_universal { formula } else { Nnf::default().run(pool, denial, budget)? };
    let terms = pool.subterms([universal]);
    budget.spend(30 * terms.len())?;
    let binders = terms.iter().filter_map(|&term| pool.binder(term));
    let bound = binders.flat_map(|(_, variables, _)| variables).copied().collect();
    let mut abstraction = Abstraction {
        supply,
        bound,
        parameters: Args::new(),
        arguments: Args::new(),
        memo: Map::default(),
    };
    let schema = abstraction.run(pool, universal);
    let Abstraction { parameters, arguments, .. } = abstraction;
    Ok(Some(Occurrence { schema, parameters, arguments, is_universal }))
}

impl Sharer {
    fn name(&mut self, pool: &mut Pool, schema: Term, budget: &Budget) -> Result<Name, Stop> {
        if let Some(&name) = self.names.get(&schema) {
            return Ok(name);
        }
        let atom = pool.fresh_app("shared", &Args::from_slice(pool.free(schema)), Sort::BOOL);
        let unfolding = Entailment::new(atom, schema);
        for direction in [unfolding, unfolding.converse()] {
            pool.note(direction, Warrant::Definition { name: atom, body: schema });
        }
        let negation = opposite(pool, schema);
        let denial = pool.not(schema);
        let lacks = pool.not(atom);
        pool.note_follows(negation, lacks, [Entailment::new(negation, denial), unfolding]);
        let normal = Nnf::default().run(pool, denial, budget)?;
        pool.note_follows(lacks, normal, [unfolding.converse(), Entailment::new(denial, normal)]);
        self.names.insert(schema, Name { atom, negation });
        Ok(Name { atom, negation })
    }

    /// The literal for `formula`, unless it is not quite an instance of its schema.
    fn literal(
        &mut self,
        pool: &mut Pool,
        formula: Term,
        occurrence: &Occurrence,
        budget: &Budget,
    ) -> Result<Option<Term>, Stop> {
        let Occurrence { schema, parameters, arguments, is_universal } = occurrence;
        let name = self.name(pool, *schema, budget)?;
        let meaning = if *is_universal { *schema } else { name.negation };
        if pool.substitute(meaning, parameters, arguments) != formula {
            return Ok(None);
        }
        let general = pool.signed(name.atom, *is_universal);
        let literal = pool.substitute(general, parameters, arguments);
        let naming = Entailment::new(meaning, general);
        pool.note_instance(Entailment::new(formula, literal), naming, parameters, arguments);
        if self.defined.insert(general) {
            let definition = pool.implies(general, meaning);
            pool.note_follows(Term::TRUE, definition, [naming.converse()]);
            let sentence = pool.closure(definition);
            pool.note_inside(Term::TRUE, sentence, Entailment::outright(definition));
            self.definitions.push(sentence);
        }
        Ok(Some(literal))
    }

    fn rewrite(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        if !pool.is_quantified(formula) {
            return Ok(formula);
        }
        if let Some(&done) = self.memo.get(&formula) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let mut result = None;
        if let Some(occurrence) = self.occurrences.get(&formula).cloned() {
            result = self.literal(pool, formula, &occurrence, budget)?;
        }
        let result = match result {
            Some(literal) => literal,
            None => {
                let args =
                    pool.map_args(formula, |pool, it| deep(|| self.rewrite(pool, it, budget)))?;
                pool.weaken(formula, &args)
            }
        };
        self.memo.insert(formula, result);
        Ok(result)
    }
}

/// The occurrences of the schemas that are worth a name: those with witnesses, and with several
/// lists of arguments.
fn repeated(
    pool: &mut Pool,
    conjuncts: &[Conjunct],
    budget: &Budget,
) -> Result<Map<Term, Occurrence>, Stop> {
    let mut binders = pool.subterms(conjuncts.iter().map(|conjunct| conjunct.formula));
    budget.spend(5 * binders.len())?;
    binders.retain(|&term| pool.binder(term).is_some());
    // The copies of a formula have the same bound variables.
    let copies = binders.iter().counts_by(|&term| pool.args(term)[0]);
    binders.retain(|&term| copies[&pool.args(term)[0]] > 1);

    let mut supply = Map::default();
    let mut by_schema = Map::<Term, Vec<(Term, Occurrence)>>::default();
    for formula in binders {
        if let Some(occurrence) = read(pool, formula, &mut supply, budget)? {
            by_schema.entry(occurrence.schema).or_default().push((formula, occurrence));
        }
    }
    by_schema.retain(|_, all| {
        all.iter().any(|(_, it)| !it.is_universal)
            && !all.iter().map(|(_, it)| &it.arguments).all_equal()
    });
    Ok(by_schema.into_values().flatten().collect())
}

/// Sentences that are satisfiable with the same formulas as `conjuncts`, which are in negation
/// normal form. Notes that they follow. `None` if nothing is repeated.
pub fn with_shared_names(
    pool: &mut Pool,
    conjuncts: &[Conjunct],
    budget: &Budget,
) -> Result<Option<Vec<Conjunct>>, Stop> {
    let occurrences = repeated(pool, conjuncts, budget)?;
    if occurrences.is_empty() {
        return Ok(None);
    }
    let mut sharer = Sharer { occurrences, ..Sharer::default() };
    let mut shared = Vec::new();
    for &Conjunct { formula: stated, origin } in conjuncts {
        let formula = sharer.rewrite(pool, stated, budget)?;
        for definition in sharer.definitions.drain(..) {
            pool.note_follows(stated, definition, [Entailment::outright(definition)]);
            shared.push(Conjunct { formula: definition, origin });
        }
        shared.push(Conjunct { formula, origin });
    }
    Ok(Some(shared))
}
