//! From all the integers to an interval of them.
//!
//! If no function leads out of the interval, it carries a substructure. A universal statement that
//! holds of all integers holds there too, and so does an existential one whose witness lies in it.
//! On an interval with a lower end `<` is that of the natural numbers, and with both ends it is
//! finite.

use oscsat_logic::{
    self as logic, Interval, Map, Op, Operator, Pool, Quantifier, Set, Sort, Symbol, deep,
};

use crate::Kernel;
use crate::rejection::{Rejection, require};
use crate::term::{Args, Head, Term};

/// A formula, and whether it is taken as it is or negated.
type Signed = (logic::Term, bool);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Below,
    Above,
}

/// The conjuncts of an existential statement, and the integers that it says exist.
struct Existential {
    literals: Vec<Signed>,
    variables: Set<logic::Term>,
}

impl Existential {
    fn read(pool: &Pool, statement: Signed) -> Self {
        let mut this = Self { literals: Vec::new(), variables: Set::default() };
        let mut seen = Set::default();
        let mut stack = vec![statement];
        while let Some((formula, sign)) = stack.pop() {
            match (pool.op(formula), sign, pool.args(formula)) {
                _ if !seen.insert((formula, sign)) => {}
                (Op::Not, _, &[inner]) => stack.push((inner, !sign)),
                (Op::And, true, parts) | (Op::Or, false, parts) => {
                    stack.extend(parts.iter().map(|&part| (part, sign)))
                }
                (Op::Bind(quantifier), _, [variables @ .., body])
                    if sign == (quantifier == Quantifier::Exists) =>
                {
                    // What is said of a variable that is bound twice may be about the other one.
                    let is_new = |it: &logic::Term| {
                        !this.variables.contains(it) && !pool.mentions(statement.0, *it)
                    };
                    if variables.iter().all(is_new) {
                        this.variables.extend(variables);
                        stack.push((*body, sign));
                    }
                }
                _ => this.literals.push((formula, sign)),
            }
        }
        this
    }

    /// The pairs of which the first is said to be at most the second.
    fn comparisons(&self, pool: &Pool) -> Vec<[logic::Term; 2]> {
        let mut pairs = Vec::new();
        for &(atom, sign) in &self.literals {
            let &[left, right] = pool.args(atom) else { continue };
            if pool.operator_of(atom) == Some(Operator::Less) {
                pairs.push(if sign { [left, right] } else { [right, left] });
            } else if pool.op(atom) == Op::Eq && sign {
                pairs.extend([[left, right], [right, left]]);
            }
        }
        pairs
    }
}

/// Whether the quantifier at the head of `formula`, if it has this `sign`, says only of integers in
/// `interval` that they exist. Each must be compared with terms that lie in it, if their variables
/// do.
fn is_guarded(pool: &Pool, interval: Interval, formula: logic::Term, sign: bool) -> bool {
    let Some((quantifier, bound, _)) = pool.binder(formula) else { return true };
    if sign != (quantifier == Quantifier::Exists) {
        return true;
    }
    let existential = Existential::read(pool, (formula, sign));
    let comparisons = existential.comparisons(pool);
    let ends = [(Side::Below, interval.lower), (Side::Above, interval.upper)];
    let integers = existential.variables.iter().filter(|&&it| pool.is_int(pool.sort(it)));
    let mut open: Set<(logic::Term, Side)> = integers
        .flat_map(|&variable| {
            ends.iter().filter_map(move |&(side, end)| end.map(|_| (variable, side)))
        })
        .collect();
    loop {
        let is_inside = |variable: &logic::Term| {
            ends.iter().all(|&(side, _)| !open.contains(&(*variable, side)))
        };
        let is_held = |term, side| match pool.is_var(term) {
            true => !open.contains(&(term, side)),
            false => pool.free(term).iter().all(is_inside),
        };
        let mut settled = Vec::new();
        for &[low, high] in &comparisons {
            settled.extend(is_held(low, Side::Below).then_some((high, Side::Below)));
            settled.extend(is_held(high, Side::Above).then_some((low, Side::Above)));
        }
        let count = open.len();
        settled.iter().for_each(|entry| _ = open.remove(entry));
        if open.len() == count {
            return !open.iter().any(|(variable, _)| bound.contains(variable));
        }
    }
}

/// Whether `sentence` stays true in the substructure on `interval`, given that its functions stay
/// in there.
pub fn is_preserved(pool: &Pool, interval: Interval, sentence: logic::Term) -> bool {
    let mut seen = Set::default();
    let mut stack = vec![(sentence, true)];
    while let Some((term, sign)) = stack.pop() {
        if !pool.is_quantified(term) || !seen.insert((term, sign)) {
            continue;
        }
        if !is_guarded(pool, interval, term, sign) {
            return false;
        }
        for &arg in pool.args(term) {
            match pool.op(term) {
                Op::Not => stack.push((arg, !sign)),
                Op::And | Op::Or | Op::Bind(_) => stack.push((arg, sign)),
                _ => stack.extend([(arg, true), (arg, false)]),
            }
        }
    }
    true
}

impl Kernel {
    /// Makes `Int` mean `interval` from now on. Of all facts only the `premises` stay, without
    /// their guards. That the ends are ends is a fact too.
    pub(crate) fn restrict(
        &mut self,
        pool: &Pool,
        interval: Interval,
        less: Symbol,
        premises: &[logic::Term],
    ) -> Result<(), Rejection> {
        require(self.restriction.is_none(), Rejection::NotIntegers)?;
        require(pool.operator(less) == Some(Operator::Less), Rejection::IllSorted)?;
        let int = pool.info(less).domain[0];
        let given = [interval.lower, interval.upper];
        // The interval must not be empty, and its ends are to stay terms.
        let kept: Vec<logic::Term> =
            given.into_iter().flatten().chain(premises.iter().copied()).collect();
        require(kept.iter().all(|&term| pool.is_closed(term)), Rejection::FreeVariable)?;
        require(
            given.iter().flatten().all(|&end| !pool.is_quantified(end)),
            Rejection::NotPreserved,
        )?;
        let [lower, upper] =
            given.map(|end| end.map(|end| self.import(pool).of_sort(end, int)).transpose());
        let ends = Ends { less, lower: lower?, upper: upper? };

        self.premises(pool, premises)?;
        require(
            premises.iter().all(|&it| is_preserved(pool, interval, it)),
            Rejection::NotPreserved,
        )?;
        let symbols = pool.symbols_in(kept);
        for &function in symbols.iter().filter(|&&symbol| pool.info(symbol).range == int) {
            let stays = self.stays_inside(pool, ends, function);
            require(self.is_fact(stays), Rejection::NotPreserved)?;
        }

        let mut facts = Vec::new();
        let mut memo = Map::default();
        for &premise in premises {
            let premise = self.import(pool).formula(premise)?;
            facts.push(self.unguarded(ends, premise, &mut memo));
        }
        let variable = self.terms.variable(int);
        for guard in self.guards(ends, variable) {
            facts.push(self.terms.forall(&[variable], guard));
        }
        self.start_over(&facts, symbols.last().copied());
        self.restriction = Some(interval.semantics());
        Ok(())
    }

    fn guards(&mut self, ends: Ends, term: Term) -> Args {
        let pairs = [ends.lower.map(|lower| [term, lower]), ends.upper.map(|upper| [upper, term])];
        let violations = pairs.into_iter().flatten();
        violations.map(|pair| !self.terms.intern(Head::App(ends.less), Sort::BOOL, &pair)).collect()
    }

    /// That `function` has its values in the interval, where its integer arguments are.
    fn stays_inside(&mut self, pool: &Pool, ends: Ends, function: Symbol) -> Term {
        let info = pool.info(function);
        let variables: Args = info.domain.iter().map(|&sort| self.terms.variable(sort)).collect();
        let mut premises = Args::new();
        for (&variable, _) in
            variables.iter().zip(&info.domain).filter(|(_, sort)| **sort == info.range)
        {
            premises.extend(self.guards(ends, variable));
        }
        let value = self.terms.intern(Head::App(function), info.range, &variables);
        let conclusions = self.guards(ends, value);
        let [premise, conclusion] = [premises, conclusions].map(|parts| self.terms.and(&parts));
        let body = self.terms.implies(premise, conclusion);
        self.terms.forall(&variables, body)
    }

    /// `term`, with `false` wherever it says that something lies beyond an end.
    fn unguarded(&mut self, ends: Ends, term: Term, memo: &mut Map<Term, Term>) -> Term {
        let atom = term.atom();
        if let Some(&done) = memo.get(&atom) {
            return done.signed(term.is_positive());
        }
        let mut args = Args::from_slice(self.terms.args(atom));
        let result = deep(|| match self.terms.head(atom) {
            Head::App(symbol)
                if symbol == ends.less
                    && (Some(args[1]) == ends.lower || Some(args[0]) == ends.upper) =>
            {
                Term::FALSE
            }
            Head::Forall => {
                let (variables, body) = self.terms.open(atom);
                let body = self.unguarded(ends, body, memo);
                self.terms.forall(&variables, body)
            }
            _ => {
                args.iter_mut().for_each(|arg| *arg = self.unguarded(ends, *arg, memo));
                self.terms.rebuild(atom, &args)
            }
        });
        memo.insert(atom, result);
        result.signed(term.is_positive())
    }
}

/// An interval in the kernel's terms.
#[derive(Clone, Copy)]
struct Ends {
    less: Symbol,
    lower: Option<Term>,
    upper: Option<Term>,
}
