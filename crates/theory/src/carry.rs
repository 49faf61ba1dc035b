//! What the assertions say of an interval of the integers.
//!
//! An assertion carries over as it is if its functions stay in the interval, and its witnesses lie
//! in it. Any other is weakened until it does: a step that might leave the interval stops at its
//! end, and a literal or a witness that may lie outside is given up.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_certify::{Carried, Justification};
use oscsat_fragment::{Normal, Universal};
use oscsat_induction::{entails, note_example};
use oscsat_kernel::is_preserved;
use oscsat_logic::{
    Abbreviation, Args, AssertionId, Conjunct, Entailment, Interval, Map, Op, Operator, Order,
    Origin, Pool, Problem, Quantifier, Shape, Symbol, Term, Uses, Warrant, deep,
};
use oscsat_tuning as tuning;

use crate::Derived;
use crate::abstraction::{MAX_STEPS, arithmetic};

/// `term`, with `false` wherever it says that something lies outside `interval`.
pub(crate) fn unguarded(pool: &mut Pool, interval: Interval, term: Term) -> Term {
    let mut results = Map::default();
    for part in pool.subterms([term]) {
        let args: Args = pool.args(part).iter().map(|arg| results[arg]).collect();
        let result =
            if interval.is_violation(pool, part) { Term::FALSE } else { pool.rebuild(part, &args) };
        results.insert(part, result);
    }
    results[&term]
}

/// A step of 1 towards an end of the interval, which stays at that end.
#[derive(Clone, Copy)]
struct Stride {
    sign: i64,
    end: Term,
    definition: Abbreviation,
}

/// `from` comes before `to` on the way that `sign` points.
fn before(pool: &mut Pool, sign: i64, from: Term, to: Term) -> Term {
    if sign > 0 { pool.less(from, to) } else { pool.less(to, from) }
}

impl Stride {
    fn new(pool: &mut Pool, sign: i64, end: Term) -> Self {
        let x = pool.var("x", pool.sort(end));
        let [has_room, moved] = [before(pool, sign, x, end), pool.offset(x, sign)];
        let body = pool.ite(has_room, moved, x);
        let name = pool.fresh_name(if sign > 0 { "succ" } else { "pred" });
        let symbol = pool.add_symbol(&name, &[pool.sort(x)], pool.sort(x), Origin::Auxiliary);
        let definition = Abbreviation { name: pool.app(symbol, &[x]), body };
        pool.abbreviate(definition);
        Self { sign, end, definition }
    }

    /// Its definition, which is noted to hold.
    fn equation(self, pool: &mut Pool) -> Term {
        let Abbreviation { name, body } = self.definition;
        let equation = pool.eq(name, body);
        pool.note(Entailment::outright(equation), Warrant::Definition { name, body });
        equation
    }

    /// That it leads to the next element, if there is one, and else stays.
    fn properties(self, pool: &mut Pool, interval: Interval) -> Term {
        let moved = self.definition.name;
        let x = pool.args(moved)[0];
        let y = pool.var("y", pool.sort(x));
        let [is_ahead, moves, overshoots, returns, has_room] =
            [[x, y], [x, moved], [y, moved], [moved, x], [x, self.end]]
                .map(|[from, to]| before(pool, self.sign, from, to));
        let is_inside = interval.holds(pool, &[y]);
        let skips = pool.and([is_inside, is_ahead, overshoots]);
        let parts = [pool.implies(has_room, moves), pool.not(skips), pool.not(returns)]
            .map(|part| pool.closure(part));
        pool.and(parts)
    }
}

/// One towards each end of `interval` that some offset in `terms` leads to.
fn strides(pool: &mut Pool, interval: Interval, terms: &[Term]) -> Vec<Stride> {
    let symbols = pool.symbols_in(terms.iter().copied());
    let operators = symbols.into_iter().filter_map(|symbol| pool.operator(symbol)).collect_vec();
    let mut strides = Vec::new();
    for (sign, end) in [(1, interval.upper), (-1, interval.lower)] {
        let leads_there =
            |it: &Operator| matches!(*it, Operator::Offset(amount) if amount.signum() == sign);
        if let Some(end) = end
            && operators.iter().any(leads_there)
        {
            strides.push(Stride::new(pool, sign, end));
        }
    }
    strides
}

/// A total order for each sort that has one; `less` comes first.
fn total_orders(normal: &Normal, less: Order) -> Vec<Order> {
    let total =
        normal.orders.iter().map(|found| found.order).filter(|order| order.shape == Shape::Total);
    total.sorted_by_key(|&order| order != less).unique_by(|order| order.sort).collect()
}

/// What becomes of a witness that is not said to lie in the interval.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Witnesses {
    /// It is claimed to, which needs a proof.
    Guarded,
    /// Its formula is given up.
    Dropped,
}

pub(crate) struct Carrier<'a> {
    /// The script with its axioms, from which all is proved.
    pub source: Derived,
    universal: Universal,
    interval: Interval,
    strides: Vec<Stride>,
    /// The functions into `Int` that stay in the interval.
    pub closures: Map<Symbol, Justification>,
    weakened: Map<(Term, Witnesses), Term>,
    /// How many parts of the script's assertions have been given up.
    pub losses: usize,
    budget: &'a Budget,
}

impl<'a> Carrier<'a> {
    /// `None` unless the ends of `interval` are proved to lie in it.
    pub fn new(
        mut problem: Problem,
        interval: Interval,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Stop> {
        let pool = &mut problem.pool;
        let mut terms = problem.assertions.iter().map(|assertion| assertion.formula).collect_vec();
        let strides = strides(pool, interval, &terms);
        terms.extend(strides.iter().map(|stride| stride.definition.body));
        let mut axioms = arithmetic(pool, &terms);
        for stride in &strides {
            let equation = stride.equation(pool);
            axioms.push(pool.generalized(equation));
        }
        let mut source = Derived::with_axioms(problem, axioms, budget)?;
        let less = source.problem.pool.integer_order();
        let orders = total_orders(&source.normal, less);
        let universal =
            Universal::new(&mut source.problem.pool, &source.normal.conjuncts, &orders, budget)?;
        let mut this = Self {
            source,
            universal,
            interval,
            strides,
            closures: Map::default(),
            weakened: Map::default(),
            losses: 0,
            budget,
        };

        let ends = [interval.lower, interval.upper].into_iter().flatten();
        let formulas = this.source.normal.conjuncts.iter().map(|conjunct| conjunct.formula);
        let symbols =
            this.source.problem.pool.symbols_in(formulas.chain(terms).chain(ends.clone()));
        for function in symbols {
            if this.pool().info(function).range == less.sort {
                let stays = interval.is_closed_under(this.pool(), function);
                let proof = this.prove(stays)?;
                this.closures.extend(proof.map(|proof| (function, proof)));
            }
        }
        Ok(ends.into_iter().all(|end| this.stays_inside(end)).then_some(this))
    }

    fn pool(&mut self) -> &mut Pool {
        &mut self.source.problem.pool
    }

    fn prove(&mut self, sentence: Term) -> Result<Option<Justification>, Stop> {
        let Self { source, universal, budget, .. } = self;
        let proof = budget.try_for(tuning::theories::closure_effort(), || {
            entails(&mut source.problem.pool, universal, sentence, budget)
        })?;
        Ok(proof.found().map(|proof| Justification::Proof(proof.into())))
    }

    /// Whether all functions in `term` do.
    fn stays_inside(&self, term: Term) -> bool {
        let pool = &self.source.problem.pool;
        let stays = |symbol: &Symbol| {
            !pool.is_int(pool.info(*symbol).range) || self.closures.contains_key(symbol)
        };
        pool.symbols_in([term]).iter().all(stays)
    }

    fn carries_over(&self, sentence: Term) -> bool {
        self.stays_inside(sentence)
            && is_preserved(&self.source.problem.pool, self.interval, sentence)
    }

    fn carried(&mut self, sentence: Term, justification: Justification) -> Carried {
        let interval = self.interval;
        Carried { sentence, justification, unguarded: unguarded(self.pool(), interval, sentence) }
    }

    /// What is left of each assertion, the first `stated` of which are the script's. Then what
    /// holds of the strides, and last that the interval is endless, if it is.
    pub fn carry_all(&mut self, stated: usize) -> Result<Vec<Vec<Carried>>, Stop> {
        let mut all = Vec::new();
        for at in 0..self.source.problem.assertions.len() {
            let id = AssertionId::new(at);
            let formula = self.source.problem.assertions[at].formula;
            all.push(match self.carries_over(formula) {
                true => vec![self.carried(formula, Justification::From(id))],
                false if at < stated => self.carry_conjuncts(id)?,
                false => Vec::new(),
            });
        }
        let interval = self.interval;
        let mut claims = self
            .strides
            .clone()
            .into_iter()
            .map(|it| it.properties(self.pool(), interval))
            .collect_vec();
        claims.retain(|&claim| self.carries_over(claim));
        for claim in claims {
            let parts = self.pool().flatten(Op::And, claim);
            let proofs: Vec<_> = parts.iter().map(|&part| self.prove(part)).try_collect()?;
            all.push(
                parts
                    .into_iter()
                    .zip(proofs)
                    .filter_map(|(part, proof)| Some(self.carried(part, proof?)))
                    .collect(),
            );
        }
        all.push(self.endless().into_iter().collect());
        Ok(all)
    }

    /// That beyond each integer there is another, on the side where the interval has no end.
    fn endless(&mut self) -> Option<Carried> {
        let sign = match (self.interval.lower, self.interval.upper) {
            (_, None) => 1,
            (None, _) => -1,
            _ => return None,
        };
        let pool = self.pool();
        let int = pool.integer_order().sort;
        let [x, y] = ["x", "y"].map(|name| pool.var(name, int));
        let next = pool.offset(x, sign);
        let is_ahead = before(pool, sign, x, y);
        let example = note_example(pool, is_ahead, &[y], &[next]);
        pool.note(Entailment::outright(example.from), Warrant::Arithmetic);
        pool.note_chain([Term::TRUE, example.from, example.to]);
        let sentence = pool.generalized(example.to);
        let id = AssertionId::new(self.source.problem.assertions.len());
        self.source.derivation.axioms.push(sentence);
        Some(self.carried(sentence, Justification::From(id)))
    }

    fn carry_conjuncts(&mut self, id: AssertionId) -> Result<Vec<Carried>, Stop> {
        let conjuncts = self
            .source
            .normal
            .conjuncts
            .iter()
            .filter(|conjunct| conjunct.origin == id)
            .copied()
            .collect_vec();
        let mut parts = Vec::new();
        for Conjunct { formula, .. } in conjuncts {
            let losses = self.losses;
            let weak = self.weaken(formula, Witnesses::Dropped)?;
            let weak_losses = std::mem::replace(&mut self.losses, losses);
            let strong = self.weaken(formula, Witnesses::Guarded)?;
            let proof = if strong == weak || !self.carries_over(strong) {
                None
            } else {
                self.prove(strong)?
            };
            match proof {
                Some(proof) => parts.push(self.carried(strong, proof)),
                None => {
                    self.losses = weak_losses;
                    if self.carries_over(weak) {
                        parts.push(self.carried(weak, Justification::From(id)));
                    }
                }
            }
        }
        Ok(parts)
    }

    /// A formula that carries over, for one in negation normal form. Notes that it follows, if it
    /// does.
    fn weaken(&mut self, formula: Term, witnesses: Witnesses) -> Result<Term, Stop> {
        if let Some(&done) = self.weakened.get(&(formula, witnesses)) {
            return Ok(done);
        }
        self.budget.spend(50)?;
        let result = match self.pool().op(formula) {
            Op::Var(_) => formula,
            Op::And | Op::Or | Op::Bind(_) => {
                let args = self.pool().copy_args(formula);
                let args: Args =
                    deep(|| args.iter().map(|&arg| self.weaken(arg, witnesses)).try_collect())?;
                let weaker = self.pool().weaken(formula, &args);
                self.with_witnesses(weaker, witnesses)
            }
            _ if self.stays_inside(formula) => formula,
            _ => self.with_strides(formula).unwrap_or_else(|| self.give_up()),
        };
        self.weakened.insert((formula, witnesses), result);
        Ok(result)
    }

    fn give_up(&mut self) -> Term {
        self.losses += 1;
        Term::TRUE
    }

    fn with_witnesses(&mut self, formula: Term, witnesses: Witnesses) -> Term {
        let interval = self.interval;
        let pool = self.pool();
        let Some((Quantifier::Exists, variables, body)) = pool.binder(formula) else {
            return formula;
        };
        match witnesses {
            _ if is_preserved(pool, interval, formula) => formula,
            Witnesses::Dropped => self.give_up(),
            Witnesses::Guarded => {
                let variables = Args::from_slice(variables);
                let guard = interval.holds(pool, &variables);
                let body = pool.and([guard, body]);
                pool.exists(&variables, body)
            }
        }
    }

    /// `literal` with strides for its offsets, unless one of them stays at the end. Notes that this
    /// follows.
    fn with_strides(&mut self, literal: Term) -> Option<Term> {
        let mut walk = Walk { strides: &self.strides, escapes: Args::new(), uses: Uses::new() };
        let pool = &mut self.source.problem.pool;
        let mut results = Map::<Term, Term>::default();
        for part in pool.subterms([literal]) {
            let args: Args = pool.args(part).iter().map(|arg| results[arg]).collect();
            let result = match pool.operator_of(part) {
                Some(Operator::Offset(amount))
                    if !self.closures.contains_key(&pool.head(part)?) =>
                {
                    walk.steps(pool, args[0], amount)?
                }
                _ => pool.rebuild(part, &args),
            };
            results.insert(part, result);
        }
        let result = pool.or(walk.escapes.iter().copied().chain([results[&literal]]));
        pool.note_follows(literal, result, walk.uses);
        self.stays_inside(result).then_some(result)
    }
}

/// The strides that stand for the offsets in one literal.
struct Walk<'a> {
    strides: &'a [Stride],
    /// That one of them has no room.
    escapes: Args,
    /// The equations by which they are the same otherwise.
    uses: Uses,
}

impl Walk<'_> {
    fn steps(&mut self, pool: &mut Pool, start: Term, amount: i64) -> Option<Term> {
        let stride = self
            .strides
            .iter()
            .find(|stride| stride.sign == amount.signum() && amount.abs() <= MAX_STEPS)?;
        let [unit, whole] = [stride.sign, amount].map(|amount| pool.offset_symbol(amount));
        let general = stride.equation(pool);
        let parameter = pool.copy_args(stride.definition.name);
        let mut term = start;
        let mut counted = start;
        for _ in 0..amount.abs() {
            let has_room = before(pool, stride.sign, term, stride.end);
            self.escapes.push(pool.not(has_room));
            let instance = Entailment::outright(pool.substitute(general, &parameter, &[term]));
            pool.note_instance(instance, Entailment::outright(general), &parameter, &[term]);
            self.uses.push(instance);
            term = pool.substitute(stride.definition.name, &parameter, &[term]);
            counted = pool.app(unit, &[counted]);
        }
        let sum = pool.app(whole, &[start]);
        let adds_up = Entailment::outright(pool.eq(sum, counted));
        pool.note(adds_up, Warrant::Arithmetic);
        self.uses.push(adds_up);
        Some(term)
    }
}
