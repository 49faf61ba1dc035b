//! Takes formulas out of terms: `ite` on terms, Boolean arguments and Boolean variables.
//!
//! Afterwards an argument is a variable, an application, `true` or `false`. An atom with an open
//! choice in it is split into cases, because a name for the choice would be a new function and
//! could take the formula out of EPR or OSC. Closed choices, and those with too many cases, get a
//! name and a definition, which keeps the result linear.

use oscsat_budget::{Budget, Stop};

use crate::{Args, Entailment, Map, Op, Pool, Quantifier, Sort, Term, Uses, Warrant, deep};

/// The most cases that one term is split into.
const MAX_CASES: u64 = 256;
/// The most Boolean variables of one binder that are expanded; more stay variables.
const MAX_EXPANDED: usize = 4;

/// A new term that stands for a choice.
#[derive(Clone, Copy)]
struct Named {
    name: Term,
    definition: Term,
}

/// The state of the pass, shared by all assertions of a problem.
#[derive(Default)]
pub struct Lifter {
    formulas: Map<Term, Term>,
    terms: Map<Term, Term>,
    splits: Map<Term, Term>,
    cases: Map<Term, u64>,
    names: Map<Term, Named>,
    definitions: Vec<Term>,
}

impl Lifter {
    /// An equisatisfiable formula without formulas inside terms.
    pub fn run(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        let lifted = self.formula(pool, formula, budget)?;
        if !self.definitions.is_empty() {
            // Each assertion carries the definitions that it needs, so any subset makes sense.
            self.formulas.clear();
            self.terms.clear();
        }
        let definitions = std::mem::take(&mut self.definitions);
        let result = pool.and(definitions.iter().copied().chain([lifted]));
        let uses = definitions.into_iter().map(Entailment::outright);
        pool.note_follows(formula, result, uses.chain([Entailment::new(formula, lifted)]));
        Ok(result)
    }

    fn formula(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        if !pool.is_nested(formula) {
            return Ok(formula);
        }
        if let Some(&done) = self.formulas.get(&formula) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let result = match pool.op(formula) {
            Op::Const(_) | Op::Var(_) => formula,
            Op::App(_) => self.atom(pool, formula, budget)?,
            Op::Eq if pool.sort(pool.args(formula)[0]) != Sort::BOOL => {
                self.atom(pool, formula, budget)?
            }
            Op::Bind(quantifier) => self.binder(pool, quantifier, formula, budget)?,
            _ => self.connective(pool, formula, budget)?,
        };
        self.formulas.insert(formula, result);
        Ok(result)
    }

    fn connective(
        &mut self,
        pool: &mut Pool,
        formula: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let args = pool.map_args(formula, |pool, arg| self.formula(pool, arg, budget))?;
        let result = pool.rebuild(formula, &args);
        if result != formula {
            let old = pool.copy_args(formula);
            let condition = matches!(pool.op(formula), Op::Eq | Op::Ite).then_some(old[0]);
            let uses = old.iter().zip(args).flat_map(|(&old, new)| equivalent(old, new));
            note_equivalent(pool, formula, result, condition, uses.collect());
        }
        Ok(result)
    }

    fn binder(
        &mut self,
        pool: &mut Pool,
        quantifier: Quantifier,
        formula: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let mut vars = pool.copy_args(formula);
        let mut body = vars.pop().unwrap_or(formula);
        let flags: Args = vars.iter().copied().filter(|&v| pool.sort(v) == Sort::BOOL).collect();
        let mut so_far = formula;
        // Only innermost binders are expanded, or nested ones would double at every level.
        if flags.len() <= MAX_EXPANDED && !pool.is_quantified(body) {
            for flag in flags {
                body = expand(pool, quantifier, &vars, flag, body);
                let expanded = pool.bind(quantifier, &vars, body);
                note_steps(pool, formula, std::mem::replace(&mut so_far, expanded), expanded);
            }
        }
        let lifted = deep(|| self.formula(pool, body, budget))?;
        let result = pool.bind(quantifier, &vars, lifted);
        pool.note_inside(so_far, result, Entailment::new(body, lifted));
        pool.note_inside(result, so_far, Entailment::new(lifted, body));
        note_steps(pool, formula, so_far, result);
        Ok(result)
    }

    fn atom(&mut self, pool: &mut Pool, atom: Term, budget: &Budget) -> Result<Term, Stop> {
        let lifted = self.application(pool, atom, budget)?;
        let result = self.split(pool, lifted, budget)?;
        note_steps(pool, atom, lifted, result);
        Ok(result)
    }

    /// Lifts the arguments of `term`, naming those whose cases would multiply past the limit.
    fn application(&mut self, pool: &mut Pool, term: Term, budget: &Budget) -> Result<Term, Stop> {
        let mut args = pool.map_args(term, |pool, arg| self.term(pool, arg, budget))?;
        let mut equations = Uses::new();
        let mut cases = 1;
        for (old, arg) in pool.copy_args(term).into_iter().zip(&mut args) {
            equations.push(equal(pool, old, *arg));
            if cases * self.cases(*arg) > MAX_CASES {
                let name = self.name(pool, *arg, budget)?;
                equations.push(equal(pool, std::mem::replace(arg, name), name));
            }
            cases *= self.cases(*arg);
        }
        let result = self.rebuild(pool, term, &args);
        if pool.sort(term) == Sort::BOOL {
            note_equivalent(pool, term, result, None, equations);
        } else {
            let equation = equal(pool, term, result);
            pool.note(equation, Warrant::Follows(equations));
        }
        Ok(result)
    }

    /// Rebuilds an application or equation, and counts its cases.
    fn rebuild(&mut self, pool: &mut Pool, term: Term, args: &[Term]) -> Term {
        let result = pool.rebuild(term, args);
        let cases = args.iter().map(|&arg| self.cases(arg)).product();
        if cases > 1 && pool.op(result) == pool.op(term) {
            self.cases.insert(result, cases);
        }
        result
    }

    fn cases(&self, term: Term) -> u64 {
        self.cases.get(&term).copied().unwrap_or(1)
    }

    fn term(&mut self, pool: &mut Pool, term: Term, budget: &Budget) -> Result<Term, Stop> {
        if pool.args(term).is_empty() {
            return Ok(term);
        }
        if let Some(&done) = self.terms.get(&term) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let result = if pool.sort(term) == Sort::BOOL {
            self.choice(pool, term, [term, Term::TRUE, Term::FALSE], budget)?
        } else if let (Op::Ite, &[condition, then, otherwise]) = (pool.op(term), pool.args(term)) {
            self.choice(pool, term, [condition, then, otherwise], budget)?
        } else {
            self.application(pool, term, budget)?
        };
        self.terms.insert(term, result);
        Ok(result)
    }

    /// Lifts `term`, which is the same as `ite(parts)`.
    fn choice(
        &mut self,
        pool: &mut Pool,
        term: Term,
        parts: [Term; 3],
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let condition = deep(|| self.formula(pool, parts[0], budget))?;
        let then = deep(|| self.term(pool, parts[1], budget))?;
        let otherwise = deep(|| self.term(pool, parts[2], budget))?;
        let choice = pool.ite(condition, then, otherwise);
        let mut uses = Uses::from(equivalent(parts[0], condition));
        uses.extend([equal(pool, parts[1], then), equal(pool, parts[2], otherwise)]);
        let equation = equal(pool, term, choice);
        pool.note(equation, Warrant::Cases { condition: parts[0], uses });
        if choice == then || choice == otherwise {
            return Ok(choice);
        }
        let cases = self.cases(then) + self.cases(otherwise);
        self.cases.insert(choice, cases);
        if pool.is_closed(choice) || cases > MAX_CASES {
            let name = self.name(pool, choice, budget)?;
            let uses = [equation, equal(pool, choice, name)];
            let named = pool.eq(term, name);
            pool.note_follows(Term::TRUE, named, uses);
            return Ok(name);
        }
        Ok(choice)
    }

    fn name(&mut self, pool: &mut Pool, term: Term, budget: &Budget) -> Result<Term, Stop> {
        if !self.names.contains_key(&term) {
            let free = Args::from_slice(pool.free(term));
            let name = pool.fresh_app("ite", &free, pool.sort(term));
            let equation = pool.eq(name, term);
            let definition = self.split(pool, equation, budget)?;
            let sentence = pool.closure(definition);
            pool.note(Entailment::outright(equation), Warrant::Definition { name, body: term });
            pool.note_chain([Term::TRUE, equation, definition]);
            pool.note_inside(Term::TRUE, sentence, Entailment::outright(definition));
            self.names.insert(term, Named { name, definition: sentence });
        }
        let Named { name, definition } = self.names[&term];
        self.definitions.push(definition);
        Ok(name)
    }

    /// `atom[ite(c, a, b)]` becomes `ite(c, atom[a], atom[b])`.
    fn split(&mut self, pool: &mut Pool, atom: Term, budget: &Budget) -> Result<Term, Stop> {
        let Some(choice) = self.first_choice(pool, atom) else { return Ok(atom) };
        if let Some(&done) = self.splits.get(&atom) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let parts = pool.copy_args(choice);
        let mut cases = [parts[1], parts[2]];
        let mut uses = Uses::new();
        for case in &mut cases {
            let branch = self.choose(pool, atom, choice, *case);
            *case = deep(|| self.split(pool, branch, budget))?;
            uses.extend(equivalent(branch, *case));
        }
        let result = pool.ite(parts[0], cases[0], cases[1]);
        note_equivalent(pool, atom, result, Some(parts[0]), uses);
        self.splits.insert(atom, result);
        Ok(result)
    }

    fn first_choice(&self, pool: &Pool, atom: Term) -> Option<Term> {
        let mut term = atom;
        while matches!(pool.op(term), Op::App(_) | Op::Eq) {
            term = *pool.args(term).iter().find(|&&arg| self.cases(arg) > 1)?;
        }
        (term != atom).then_some(term)
    }

    /// `term` with `choice` replaced by `branch`, outside the conditions of other choices.
    fn choose(&mut self, pool: &mut Pool, term: Term, choice: Term, branch: Term) -> Term {
        if term == choice {
            return branch;
        }
        if pool.op(term) == Op::Ite {
            return term;
        }
        let mut args = pool.copy_args(term);
        for arg in &mut args {
            if self.cases(*arg) > 1 {
                *arg = deep(|| self.choose(pool, *arg, choice, branch));
            }
        }
        self.rebuild(pool, term, &args)
    }
}

/// `body` for both values of `flag`. Notes that this makes no difference once `vars` are bound.
fn expand(pool: &mut Pool, quantifier: Quantifier, vars: &[Term], flag: Term, body: Term) -> Term {
    let is_universal = quantifier == Quantifier::Forall;
    // What is noted for `∀` holds for `∃` the other way round.
    let oriented = |from, to| {
        let entailment = Entailment::new(from, to);
        if is_universal { entailment } else { entailment.converse() }
    };
    let before = pool.bind(quantifier, vars, body);
    let cases = [Term::TRUE, Term::FALSE].map(|value| {
        let case = pool.substitute(body, &[flag], &[value]);
        pool.note_instance(oriented(before, case), oriented(before, body), &[flag], &[value]);
        case
    });
    let expanded = pool.junction(if is_universal { Op::And } else { Op::Or }, cases);
    let after = pool.bind(quantifier, vars, expanded);
    let both = Uses::from(cases.map(|case| oriented(before, case)));
    pool.note(oriented(before, expanded), Warrant::Follows(both));
    pool.note(oriented(before, after), Warrant::Inside(oriented(before, expanded)));
    pool.note(oriented(expanded, body), Warrant::BothValues(flag));
    pool.note(oriented(after, before), Warrant::Inside(oriented(expanded, body)));
    expanded
}

fn equal(pool: &mut Pool, left: Term, right: Term) -> Entailment {
    Entailment::outright(pool.eq(left, right))
}

fn equivalent(left: Term, right: Term) -> [Entailment; 2] {
    [Entailment::new(left, right), Entailment::new(right, left)]
}

/// Notes that two formulas are equivalent by `uses`, for each value of `condition` if there is one.
fn note_equivalent(pool: &mut Pool, left: Term, right: Term, condition: Option<Term>, uses: Uses) {
    if left == right {
        return;
    }
    let warrant = match condition {
        Some(condition) => Warrant::Cases { condition, uses },
        None => Warrant::Follows(uses),
    };
    equivalent(left, right).into_iter().for_each(|direction| pool.note(direction, warrant.clone()));
}

/// Notes that `first` is equivalent to `last`, because both are to `middle`.
fn note_steps(pool: &mut Pool, first: Term, middle: Term, last: Term) {
    pool.note_chain([first, middle, last]);
    pool.note_chain([last, middle, first]);
}
