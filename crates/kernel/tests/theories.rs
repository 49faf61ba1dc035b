//! The rules about integers, datatypes and finite sorts: against brute force, and with near misses.

use fastrand::Rng;
use oscsat_budget::Budget;
use oscsat_kernel::{Induction, Kernel, Query, Rejection, Rule, Step};
use oscsat_logic::{
    AssertionId, Direction, Finiteness, Interval, Minimum, ModelClass, Order, Origin, Pool,
    Principle, Problem, Semantics, Shape, Sort, Term,
};
use oscsat_smtlib::{Context, Reader};

/// A kernel that knows the assertions of a script.
struct Bench {
    problem: Problem,
    kernel: Kernel,
}

fn read(script: &str) -> Problem {
    let budget = Budget::unlimited();
    let mut reader = Reader::new(script.as_bytes());
    let mut context = Context::default();
    while let Some(command) = reader.next(&budget).unwrap() {
        context.execute(&command, &budget).unwrap();
    }
    context.problem()
}

impl Bench {
    fn new(script: &str) -> Self {
        Self::under(read(script), ModelClass { semantics: Semantics::Standard, orders: Vec::new() })
    }

    fn under(problem: Problem, intended: ModelClass) -> Self {
        let mut bench = Self { kernel: Kernel::new(&problem, &intended), problem };
        for (at, formula) in bench.assertions().into_iter().enumerate() {
            bench.admit(formula, Rule::Assertion(AssertionId::new(at))).unwrap();
        }
        bench
    }

    fn assertions(&self) -> Vec<Term> {
        self.problem.assertions.iter().map(|assertion| assertion.formula).collect()
    }

    fn admit(&mut self, conclusion: Term, rule: Rule) -> Result<(), Rejection> {
        let z3_agrees = &mut |_: &Query| Ok(true);
        let step = Step { conclusion, rule };
        self.kernel.admit(&self.problem.pool, step, Some(z3_agrees), &Budget::unlimited())
    }

    fn apply(&mut self, name: &str, args: &[Term]) -> Term {
        let pool = &mut self.problem.pool;
        let symbols = pool.symbols_in(self.problem.assertions.iter().map(|it| it.formula));
        let symbol = symbols.into_iter().find(|&symbol| pool.info(symbol).name == name).unwrap();
        pool.app(symbol, args)
    }

    /// Goes over to the integers from 0 on, up to the constant `upper` if there is one.
    fn restrict(&mut self, upper: Option<&str>) -> Result<(), Rejection> {
        let upper = upper.map(|name| self.apply(name, &[]));
        let interval = Interval { lower: Some(self.problem.pool.numeral(0)), upper };
        let less = self.problem.pool.integer_order().symbol;
        // That 0 lies in the interval holds outright, or is asserted.
        let zero = self.problem.pool.numeral(0);
        let is_inside = self.problem.pool.at_most(zero, zero);
        self.admit(is_inside, Rule::Arithmetic)?;
        if let Some(upper) = upper {
            let is_inside = self.problem.pool.at_most(upper, upper);
            self.admit(is_inside, Rule::Arithmetic)?;
            for end in [zero, upper] {
                let holds = interval.holds(&mut self.problem.pool, &[end]);
                let guards = interval.guards(&mut self.problem.pool, end).to_vec();
                self.admit(holds, Rule::Ground { premises: guards })?;
            }
        }
        self.admit(Term::TRUE, Rule::Restriction { interval, less, premises: self.assertions() })
    }

    /// Asks for an extreme `x` with `property`.
    fn induct(
        &mut self,
        order: Order,
        direction: Direction,
        property: impl FnOnce(&mut Self, Term) -> Term,
        bounds: &[Term],
    ) -> Result<(), Rejection> {
        let measure = self.problem.pool.var("x", order.sort);
        let property = property(self, measure);
        let pool = &mut self.problem.pool;
        let minimum =
            Minimum { order, direction, variables: [measure][..].into(), measure, property };
        let extreme = minimum.assume(pool);
        let axiom = pool.implies(extreme.some, extreme.some_extreme);
        let variables = vec![measure];
        let bounds = bounds.into();
        self.admit(
            axiom,
            Rule::Induction(Induction { order, direction, variables, measure, property, bounds }),
        )
    }

    /// Asks for an extreme integer with `p`, and offers no bound.
    fn induct_on_p(&mut self, direction: Direction) -> Result<(), Rejection> {
        let order = self.problem.pool.integer_order();
        self.induct(order, direction, |bench, x| bench.apply("p", &[x]), &[])
    }

    /// Asks for `principle` about `y = x` on the sort of the constant `name`.
    fn count(&mut self, principle: Principle, name: &str) -> Result<(), Rejection> {
        let constant = self.apply(name, &[]);
        let pool = &mut self.problem.pool;
        let [left, right] = ["x", "y"].map(|name| pool.var(name, pool.sort(constant)));
        let relation = pool.differ(left, right);
        let instance = Finiteness { principle, left, right, relation, member: Term::TRUE };
        let entailment = instance.assume(pool);
        let formula = pool.implies(entailment.from, entailment.to);
        self.admit(formula, Rule::Finiteness(instance))
    }
}

/// One of two unknowns, or 0, plus a number.
#[derive(Clone, Copy, Debug)]
struct Sum {
    unknown: usize,
    number: i64,
}

#[derive(Clone, Copy, Debug)]
struct Literal {
    sides: [Sum; 2],
    is_equation: bool,
    is_positive: bool,
}

impl Literal {
    fn random(rng: &mut Rng) -> Self {
        let sides = [(); 2].map(|()| Sum { unknown: rng.usize(..3), number: rng.i64(-1..=1) });
        Self { sides, is_equation: rng.u8(..3) == 0, is_positive: rng.bool() }
    }

    fn holds(self, values: [i64; 3]) -> bool {
        let [left, right] = self.sides.map(|side| values[side.unknown] + side.number);
        self.is_positive == if self.is_equation { left == right } else { left < right }
    }

    fn formula(self, pool: &mut Pool, unknowns: [Term; 3]) -> Term {
        let [left, right] = self.sides.map(|side| pool.offset(unknowns[side.unknown], side.number));
        let atom = if self.is_equation { pool.eq(left, right) } else { pool.less(left, right) };
        if self.is_positive { atom } else { pool.not(atom) }
    }
}

#[test]
fn arithmetic_gives_the_clauses_that_hold() {
    let mut rng = Rng::with_seed(1);
    let mut bench = Bench::new("");
    let zero = bench.problem.pool.numeral(0);
    let [x, y] = ["x", "y"].map(|name| bench.problem.pool.var(name, bench.problem.pool.sort(zero)));
    let mut admitted = 0;
    for _ in 0..3000 {
        let literals: Vec<Literal> =
            (0..rng.usize(1..=4)).map(|_| Literal::random(&mut rng)).collect();
        // Each literal bounds a difference by at most 3, so a counterexample lies this near to 0.
        let holds = |x, y| literals.iter().any(|literal| literal.holds([x, y, 0]));
        let is_valid = (-12..=12).all(|x| (-12..=12).all(|y| holds(x, y)));
        let pool = &mut bench.problem.pool;
        let parts: Vec<Term> = literals.iter().map(|it| it.formula(pool, [x, y, zero])).collect();
        let clause = pool.or(parts);
        let is_admitted = bench.admit(clause, Rule::Arithmetic).is_ok();
        let equations = literals.iter().filter(|it| it.is_equation && it.is_positive).count();
        assert!(is_admitted == is_valid || is_valid && equations > 1, "{is_valid} {literals:?}");
        admitted += usize::from(is_admitted);
    }
    assert!((500..2500).contains(&admitted), "{admitted}");
}

const INTEGERS: &str = "(declare-fun p (Int) Bool) (declare-fun f (Int) Int) (declare-const n Int)";

#[test]
fn a_set_of_integers_needs_a_bound_on_the_right_side() {
    let mut bench = Bench::new(&format!("{INTEGERS} (assert (p n))"));
    assert_eq!(bench.induct_on_p(Direction::Down), Err(Rejection::NotGranted));
    let order = bench.problem.pool.integer_order();
    let n = bench.apply("n", &[]);
    let from_n = |bench: &mut Bench, x| bench.problem.pool.at_most(n, x);
    assert_eq!(bench.induct(order, Direction::Down, from_n, &[n]), Ok(()));
    assert_eq!(bench.induct(order, Direction::Up, from_n, &[n]), Err(Rejection::NotGranted));
}

#[test]
fn only_what_holds_of_an_interval_carries_over() {
    let carries =
        |formula: &str| Bench::new(&format!("{INTEGERS} (assert {formula})")).restrict(None);
    for formula in [
        "(forall ((x Int)) (p x))",
        "(exists ((x Int)) (and (<= 0 x) (p x)))",
        "(forall ((x Int)) (exists ((y Int)) (< x y)))",
        "(not (forall ((x Int)) (=> (<= 0 x) (p x))))",
    ] {
        assert_eq!(carries(formula), Ok(()), "{formula}");
    }
    for formula in [
        "(exists ((x Int)) (p x))",
        "(exists ((x Int)) (or (<= 0 x) (p x)))",
        "(exists ((x Int) (y Int)) (and (<= x y) (<= y x) (p x)))",
        "(forall ((x Int)) (exists ((y Int)) (< y x)))",
        "(= (p 0) (forall ((x Int)) (p x)))",
        "(p n)",
        "(p (- 1))",
        "(forall ((x Int)) (< (f x) x))",
        "(forall ((x Int)) (p (- x 1)))",
    ] {
        assert_eq!(carries(formula), Err(Rejection::NotPreserved), "{formula}");
    }
}

#[test]
fn an_interval_grants_what_its_ends_do() {
    let script = format!("{INTEGERS} (assert (<= 0 n)) (assert (p n))");
    let mut naturals = Bench::new(&script);
    naturals.restrict(None).unwrap();
    assert_eq!(naturals.induct_on_p(Direction::Down), Ok(()));
    assert_eq!(naturals.induct_on_p(Direction::Up), Err(Rejection::NotGranted));
    assert_eq!(naturals.count(Principle::Pigeonhole, "n"), Err(Rejection::NotFinite));
    let mut bounded = Bench::new(&script);
    bounded.restrict(Some("n")).unwrap();
    assert_eq!(bounded.induct_on_p(Direction::Up), Ok(()));
    assert_eq!(bounded.count(Principle::Pigeonhole, "n"), Ok(()));
}

#[test]
fn nothing_about_all_integers_reaches_an_interval() {
    let mut bench = Bench::new(&format!("{INTEGERS} (assert (p 0))"));
    let pool = &mut bench.problem.pool;
    let zero = pool.numeral(0);
    let below = pool.offset(zero, -1);
    let has_predecessor = pool.less(below, zero);
    assert_eq!(bench.admit(has_predecessor, Rule::Arithmetic), Ok(()));
    bench.restrict(None).unwrap();
    assert!(!bench.kernel.knows(&bench.problem.pool, has_predecessor));
    let denial = bench.problem.pool.not(has_predecessor);
    for rule in [Rule::Arithmetic, Rule::Theory { formulas: vec![denial], seed: 0 }] {
        assert_eq!(bench.admit(has_predecessor, rule), Err(Rejection::NotIntegers));
    }
    let stated = bench.assertions()[0];
    assert_eq!(
        bench.admit(stated, Rule::Assertion(AssertionId::new(0))),
        Err(Rejection::NoSuchAssertion)
    );
}

#[test]
fn a_numeral_cannot_be_defined() {
    let mut bench = Bench::new(&format!("{INTEGERS} (assert (p 0))"));
    let [name, body] = [7, 0].map(|value| bench.problem.pool.numeral(value));
    let equation = bench.problem.pool.eq(name, body);
    assert!(bench.admit(equation, Rule::Definition { name, body }).is_err());
}

#[test]
fn a_part_needs_its_constructor() {
    let script = "(declare-datatype L ((nil) (cons (tail L)))) (declare-const l L)
        (assert (and ((_ is cons) l) (= (tail l) nil)))";
    let descends = |is_tested: bool, is_reversed: bool| {
        let mut bench = Bench::new(script);
        let list = bench.apply("l", &[]);
        let sort = bench.problem.pool.sort(list);
        let [part, whole] = ["y", "x"].map(|name| bench.problem.pool.var(name, sort));
        let tail = bench.apply("tail", &[whole]);
        let pool = &mut bench.problem.pool;
        let is_cons = pool.app(pool.variants(sort)[1].tester, &[whole]);
        let is_tail = pool.eq(part, tail);
        let body = if is_tested { pool.and([is_cons, is_tail]) } else { is_tail };
        let symbol = pool.add_symbol("part", &[sort; 2], Sort::BOOL, Origin::Auxiliary);
        let name = pool.app(symbol, &if is_reversed { [whole, part] } else { [part, whole] });
        let equation = pool.eq(name, body);
        bench.admit(equation, Rule::Subterm { name, body })?;
        let order = Order { symbol, sort, reflexive: false, shape: Shape::Relation };
        let is_other = |bench: &mut Bench, x| bench.problem.pool.differ(x, list);
        assert_eq!(bench.induct(order, Direction::Up, is_other, &[]), Err(Rejection::NotGranted));
        bench.induct(order, Direction::Down, is_other, &[])
    };
    assert_eq!(descends(true, false), Ok(()));
    assert_eq!(descends(false, false), Err(Rejection::NoDescent));
    assert_eq!(descends(true, true), Err(Rejection::NoDescent));
}

#[test]
fn only_the_sorts_that_the_semantics_bounds_are_finite() {
    let script = "(declare-sort A 0) (declare-sort B 0) (declare-fun lt (A A) Bool) (declare-fun q (B Int) Bool)
        (declare-const a A) (declare-const b B) (declare-const n Int) (assert (lt a a)) (assert (q b n))";
    let finite_sorts = |semantics, has_order: bool| {
        let problem = read(script);
        let symbol = problem.pool.head(problem.assertions[0].formula).unwrap();
        let sort = problem.pool.info(symbol).domain[0];
        let order = Order { symbol, sort, reflexive: false, shape: Shape::Relation };
        let mut bench = Bench::under(
            problem,
            ModelClass { semantics, orders: Vec::from_iter(has_order.then_some(order)) },
        );
        let [minimal, pigeonhole] = [Principle::Minimal, Principle::Pigeonhole]
            .map(|principle| ["a", "b", "n"].map(|name| bench.count(principle, name).is_ok()));
        assert_eq!(minimal, pigeonhole);
        minimal
    };
    assert_eq!(finite_sorts(Semantics::Finite, false), [true, true, false]);
    assert_eq!(finite_sorts(Semantics::Finite, true), [true, false, false]);
    for semantics in [Semantics::Standard, Semantics::Wf, Semantics::Upwf, Semantics::Nat] {
        assert_eq!(finite_sorts(semantics, true), [false; 3]);
    }
}
