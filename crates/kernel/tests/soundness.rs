//! Random steps about a random finite structure. Whatever the kernel admits must be true there.

use std::collections::HashMap;

use fastrand::Rng;
use oscsat_budget::Budget;
use oscsat_kernel::{Induction, Kernel, Rule, Step};
use oscsat_logic::{
    Assertion, AssertionId, Direction, Minimum, ModelClass, Op, Order, Origin, Pool, Problem,
    Quantifier, Semantics, Shape, Sort, Symbol, Term,
};

const SIZE: usize = 3;

/// A structure on `0..SIZE`, and the means to make formulas about it.
struct World {
    rng: Rng,
    problem: Problem,
    order: Order,
    constants: [Term; 2],
    function: Symbol,
    relation: Symbol,
    variables: [Term; 2],
    flag: Term,
    /// The value of each symbol, by its arguments as digits.
    tables: HashMap<Symbol, Vec<usize>>,
}

impl World {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut pool = Pool::default();
        let sort = pool.add_sort("S");
        let mut tables = HashMap::new();
        let mut declare = |name, arity: usize, range| {
            let symbol = pool.add_symbol(name, &vec![sort; arity], range, Origin::Declared);
            let values = if range == Sort::BOOL { 2 } else { SIZE };
            tables.insert(symbol, (0..SIZE * SIZE).map(|_| rng.usize(..values)).collect());
            symbol
        };
        let constants = [declare("a", 0, sort), declare("b", 0, sort)];
        let function = declare("f", 1, sort);
        let [relation, symbol] = ["r", "lt"].map(|name| declare(name, 2, Sort::BOOL));

        // The partial order has 0 below two elements that are not comparable.
        let shape = if rng.bool() { Shape::Total } else { Shape::Partial };
        let order = Order { symbol, sort, reflexive: rng.bool(), shape };
        let relates = |low, high| {
            low < high && (shape == Shape::Total || low == 0) || order.reflexive && low == high
        };
        let pairs = 0..SIZE * SIZE;
        tables.insert(symbol, pairs.map(|pair| relates(pair / SIZE, pair % SIZE).into()).collect());
        Self {
            constants: constants.map(|constant| pool.app(constant, &[])),
            variables: ["x", "y"].map(|name| pool.var(name, sort)),
            flag: pool.var("s", Sort::BOOL),
            problem: Problem { pool, ..Problem::default() },
            rng,
            order,
            function,
            relation,
            tables,
        }
    }

    fn value(&self, term: Term, values: &HashMap<Term, usize>) -> usize {
        let pool = &self.problem.pool;
        if let Some((quantifier, variables, body)) = pool.binder(term) {
            let wanted = usize::from(quantifier == Quantifier::Exists);
            return if self.takes(wanted, body, variables, values) { wanted } else { 1 - wanted };
        }
        let args: Vec<usize> = pool.args(term).iter().map(|&arg| self.value(arg, values)).collect();
        match pool.op(term) {
            Op::Const(truth) => truth.into(),
            Op::Var(_) => values[&term],
            Op::App(symbol) => self.tables[&symbol][args.iter().fold(0, |n, arg| n * SIZE + arg)],
            Op::Not => 1 - args[0],
            Op::And => (!args.contains(&0)).into(),
            Op::Or => args.contains(&1).into(),
            Op::Eq => (args[0] == args[1]).into(),
            Op::Ite | Op::Bind(_) => args[2 - args[0]],
        }
    }

    /// Whether some values of `variables` give `formula` the value `wanted`.
    fn takes(
        &self,
        wanted: usize,
        formula: Term,
        variables: &[Term],
        values: &HashMap<Term, usize>,
    ) -> bool {
        let Some((&first, rest)) = variables.split_first() else {
            return self.value(formula, values) == wanted;
        };
        let mut values = values.clone();
        let count = if self.problem.pool.sort(first) == Sort::BOOL { 2 } else { SIZE };
        (0..count).any(|value| {
            values.insert(first, value);
            self.takes(wanted, formula, rest, &values)
        })
    }

    fn is_valid(&self, formula: Term) -> bool {
        !self.takes(0, formula, self.problem.pool.free(formula), &HashMap::new())
    }

    fn variable(&mut self) -> Term {
        self.variables[self.rng.usize(..2)]
    }

    fn term(&mut self, depth: u32) -> Term {
        match self.rng.u32(..if depth == 0 { 4 } else { 6 }) {
            0 | 1 => self.variable(),
            2 | 3 => self.constants[self.rng.usize(..2)],
            4 => {
                let argument = self.term(depth - 1);
                self.problem.pool.app(self.function, &[argument])
            }
            _ => {
                let [condition, then, otherwise] = [self.formula(0), self.term(0), self.term(0)];
                self.problem.pool.ite(condition, then, otherwise)
            }
        }
    }

    fn formula(&mut self, depth: u32) -> Term {
        let choice = self.rng.u32(..if depth == 0 { 6 } else { 16 });
        let depth = depth.saturating_sub(1);
        let formula = if choice < 6 {
            let nesting = self.rng.u32(..4) / 3;
            let sides = [self.term(nesting), self.term(nesting)];
            match choice {
                0 => self.flag,
                1 => self.problem.pool.app(self.relation, &sides),
                2 | 3 => self.problem.pool.app(self.order.symbol, &sides),
                _ => self.problem.pool.eq(sides[0], sides[1]),
            }
        } else {
            let [first, second, third] = [(); 3].map(|()| self.formula(depth));
            let variable = self.variable();
            let pool = &mut self.problem.pool;
            match choice {
                6..=8 => pool.and([first, second]),
                9..=11 => pool.or([first, second, third]),
                12 => pool.eq(first, second),
                13 => pool.ite(first, second, third),
                14 => pool.forall(&[variable], first),
                _ => pool.exists(&[variable], first),
            }
        };
        self.problem.pool.signed(formula, self.rng.bool())
    }

    /// A step in the shape of some rule, made with no regard for its side conditions.
    fn step(&mut self, facts: &[Term]) -> Step {
        let premise = facts[self.rng.usize(..facts.len())];
        let variable = self.variable();
        let value = self.term(1);
        let body = self.formula(2);
        let literals: Vec<Term> = (0..6).map(|_| self.formula(0)).collect();
        let variables = vec![variable];
        let pool = &mut self.problem.pool;
        let rng = &mut self.rng;
        let (conclusion, rule) = match rng.u32(..10) {
            0 | 1 => {
                let premises = (0..4).map(|_| facts[rng.usize(..facts.len())]).collect();
                (body, Rule::Ground { premises })
            }
            2..=4 => (pool.or(literals), Rule::Ground { premises: vec![premise] }),
            5 => {
                let instance = captured(pool, premise, variable, value);
                (instance, Rule::Instance { premise, variables, values: vec![value] })
            }
            6 => {
                let all = pool.forall(&variables, body);
                (pool.implies(all, body), Rule::Open { variables, body })
            }
            7 => {
                let (context, body) = match (pool.op(premise), pool.args(premise)) {
                    (Op::Or, &[first, second]) => (pool.not(first), second),
                    _ => (Term::TRUE, premise),
                };
                let all = pool.forall(&variables, body);
                (pool.implies(context, all), Rule::Generalize { variables, context, body })
            }
            8 => (pool.or([self.flag, body]), Rule::Cases { variable: self.flag }),
            _ => return self.induction(variable, value, body),
        };
        Step { conclusion, rule }
    }

    /// Induction along the order, or along a relation that the semantics says nothing of.
    fn induction(&mut self, variable: Term, measure: Term, property: Term) -> Step {
        let pool = &mut self.problem.pool;
        let relation = Order { symbol: self.relation, shape: Shape::Relation, ..self.order };
        let loops = Order { reflexive: false, shape: Shape::Relation, ..self.order };
        let order = [self.order, relation, loops][self.rng.usize(..3)];
        let direction = Direction::BOTH[self.rng.usize(..2)];
        let variables = vec![variable];
        let minimum =
            Minimum { order, direction, variables: variables[..].into(), measure, property };
        let extreme = minimum.assume(pool);
        let induction =
            Induction { order, direction, variables, measure, property, bounds: Vec::new() };
        Step {
            conclusion: pool.implies(extreme.some, extreme.some_extreme),
            rule: Rule::Induction(induction),
        }
    }
}

/// Substitution as it must not be done: quantifiers capture the variables of `value`.
fn captured(pool: &mut Pool, term: Term, variable: Term, value: Term) -> Term {
    if term == variable {
        return value;
    }
    if !pool.mentions(term, variable) {
        return term;
    }
    let args = pool.copy_args(term);
    let args: Vec<Term> = args.iter().map(|&arg| captured(pool, arg, variable, value)).collect();
    pool.rebuild(term, &args)
}

#[test]
fn what_is_admitted_is_true() {
    let mut admitted = 0;
    let mut false_claims = 0;
    for seed in 0..300 {
        let mut world = World::new(seed);
        let mut facts = world.order.axioms(&mut world.problem.pool);
        for _ in 0..6 {
            let formula = world.formula(2);
            let sentence = world.problem.pool.closure(formula);
            let is_true = world.is_valid(sentence);
            facts.push(world.problem.pool.signed(sentence, is_true));
        }
        let stated = |&formula: &Term| Assertion::at(1, formula);
        world.problem.assertions = facts.iter().map(stated).collect();
        let semantics = Semantics::ALL[world.rng.usize(..Semantics::ALL.len())];
        let mut kernel =
            Kernel::new(&world.problem, &ModelClass { semantics, orders: vec![world.order] });
        let mut admit = |world: &World, step| {
            kernel.admit(&world.problem.pool, step, None, &Budget::unlimited()).is_ok()
        };
        for (index, &conclusion) in facts.iter().enumerate() {
            assert!(admit(
                &world,
                Step { conclusion, rule: Rule::Assertion(AssertionId::new(index)) }
            ));
        }
        assert!(admit(&world, Step { conclusion: Term::TRUE, rule: Rule::Order(world.order) }));

        for _ in 0..300 {
            let step = world.step(&facts);
            let is_true = world.is_valid(step.conclusion);
            false_claims += usize::from(!is_true);
            if admit(&world, step.clone()) {
                assert!(is_true, "seed {seed}: {step:?}");
                facts.push(step.conclusion);
                admitted += 1;
            }
        }
    }
    assert!(admitted > 20_000 && false_claims > 20_000, "{admitted} and {false_claims}");
}
