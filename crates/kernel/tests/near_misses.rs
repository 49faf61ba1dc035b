//! Each side condition of each rule: a step that meets it, and one that just fails to.

use oscsat_budget::Budget;
use oscsat_kernel::{Induction, Kernel, Query, Rejection, Rule, Step};
use oscsat_logic::{
    Assertion, AssertionId, Direction, Minimum, ModelClass, Order, Origin, Problem, Semantics,
    Shape, Sort, Symbol, Term,
};

/// A problem over one sort, with a strict total order `lt`, a relation `r` and a constant `a`.
struct Bench {
    problem: Problem,
    kernel: Kernel,
    sort: Sort,
    lt: Order,
    r: Symbol,
    a: Term,
    x: Term,
    y: Term,
}

impl Bench {
    fn new(semantics: Semantics) -> Self {
        let mut problem = Problem::default();
        let pool = &mut problem.pool;
        let sort = pool.add_sort("S");
        let [r, lt] =
            ["r", "lt"].map(|n| pool.add_symbol(n, &[sort; 2], Sort::BOOL, Origin::Declared));
        let lt = Order { symbol: lt, sort, reflexive: false, shape: Shape::Total };
        let a = pool.add_symbol("a", &[], sort, Origin::Declared);
        let a = pool.app(a, &[]);
        let [x, y] = ["x", "y"].map(|name| pool.var(name, sort));
        let axioms = lt.axioms(pool);
        for formula in [pool.and(axioms), pool.app(r, &[a, a])] {
            problem.assertions.push(Assertion::at(1, formula));
        }
        let kernel = Kernel::new(&problem, &ModelClass { semantics, orders: vec![lt] });
        Self { problem, kernel, sort, lt, r, a, x, y }
    }

    /// The same, once the kernel knows that `lt` is an order.
    fn ordered(semantics: Semantics) -> Self {
        let mut bench = Self::new(semantics);
        bench.assertion(0).unwrap();
        bench.admit(Term::TRUE, Rule::Order(bench.lt)).unwrap();
        bench
    }

    fn admit(&mut self, conclusion: Term, rule: Rule) -> Result<(), Rejection> {
        let step = Step { conclusion, rule };
        self.kernel.admit(&self.problem.pool, step, None, &Budget::unlimited())
    }

    fn assertion(&mut self, index: usize) -> Result<(), Rejection> {
        self.admit(self.problem.assertions[index].formula, Rule::Assertion(AssertionId::new(index)))
    }

    fn r(&mut self, left: Term, right: Term) -> Term {
        self.problem.pool.app(self.r, &[left, right])
    }

    /// Asks for an extreme `x` with `property`.
    fn induct(
        &mut self,
        order: Order,
        direction: Direction,
        property: Term,
        bounds: Vec<Term>,
    ) -> Result<(), Rejection> {
        let pool = &mut self.problem.pool;
        let measure = self.x;
        let minimum =
            Minimum { order, direction, variables: [measure][..].into(), measure, property };
        let extreme = minimum.assume(pool);
        let axiom = pool.implies(extreme.some, extreme.some_extreme);
        let variables = vec![measure];
        let induction = Induction { order, direction, variables, measure, property, bounds };
        self.admit(axiom, Rule::Induction(induction))
    }

    /// Offers `witness` for `y` in `∃y. r(x, y)`.
    fn witness(&mut self, witness: Term) -> Result<(), Rejection> {
        let body = self.r(self.x, self.y);
        let instance = self.r(self.x, witness);
        let some = self.problem.pool.exists(&[self.y], body);
        let fact = self.problem.pool.implies(some, instance);
        self.admit(fact, Rule::Witness { variables: vec![self.y], body, witnesses: vec![witness] })
    }

    fn define(&mut self, name: Term, body: Term) -> Result<(), Rejection> {
        let equation = self.problem.pool.eq(name, body);
        self.admit(equation, Rule::Definition { name, body })
    }
}

#[test]
fn only_facts_are_premises() {
    let mut bench = Bench::new(Semantics::Standard);
    let stated = bench.r(bench.a, bench.a);
    let rule = Rule::Ground { premises: vec![stated] };
    assert_eq!(bench.admit(stated, rule.clone()), Err(Rejection::UnprovedPremise));
    let other = Rule::Assertion(AssertionId::new(0));
    assert_eq!(bench.admit(stated, other), Err(Rejection::WrongConclusion));
    let missing = Rule::Assertion(AssertionId::new(2));
    assert_eq!(bench.admit(stated, missing), Err(Rejection::NoSuchAssertion));
    bench.assertion(1).unwrap();
    assert_eq!(bench.admit(stated, rule.clone()), Ok(()));
    assert_eq!(bench.admit(Term::FALSE, rule), Err(Rejection::NoContradiction));
    assert_eq!(bench.kernel.finish().unwrap_err(), Rejection::Unfinished);
}

#[test]
fn a_variable_of_the_context_is_not_generalized() {
    let mut bench = Bench::new(Semantics::Standard);
    let x = bench.x;
    let y = bench.y;
    let atom = bench.r(x, x);
    let all = bench.problem.pool.forall(&[x], atom);
    let claim = bench.problem.pool.implies(atom, all);
    let rule = |variable| Rule::Generalize { variables: vec![variable], context: atom, body: atom };
    assert_eq!(bench.admit(claim, rule(x)), Err(Rejection::FreeVariable));
    assert_eq!(bench.admit(Term::TRUE, rule(y)), Ok(()));
    assert_eq!(bench.admit(Term::TRUE, rule(bench.a)), Err(Rejection::NotAVariable));
}

#[test]
fn an_instance_captures_nothing() {
    let mut bench = Bench::new(Semantics::Standard);
    let x = bench.x;
    let y = bench.y;
    let atom = bench.r(x, y);
    let diagonal = bench.r(y, y);
    let pool = &mut bench.problem.pool;
    let all = pool.forall(&[y], atom);
    let premise = pool.implies(all, atom);
    let captured = pool.forall(&[y], diagonal);
    let captured = pool.implies(captured, diagonal);
    let renamed = pool.substitute(premise, &[x], &[y]);
    bench.admit(premise, Rule::Open { variables: vec![y], body: atom }).unwrap();
    let rule = |value| Rule::Instance { premise, variables: vec![x], values: vec![value] };
    assert_eq!(bench.admit(captured, rule(y)), Err(Rejection::WrongConclusion));
    assert_eq!(bench.admit(renamed, rule(y)), Ok(()));
    assert_eq!(bench.admit(renamed, rule(Term::TRUE)), Err(Rejection::IllSorted));
}

#[test]
fn a_witness_is_new_and_depends_on_every_parameter() {
    let mut bench = Bench::new(Semantics::Standard);
    let pool = &mut bench.problem.pool;
    let sort = bench.sort;
    let constant = pool.fresh_app("k", &[], sort);
    let at_a = pool.fresh_app("g", &[bench.x, bench.a], sort);
    let function = pool.fresh_app("f", &[bench.x], sort);
    assert_eq!(bench.witness(constant), Err(Rejection::FreeVariable));
    assert_eq!(bench.witness(at_a), Err(Rejection::NotAVariable));
    assert_eq!(bench.witness(function), Ok(()));
    assert_eq!(bench.witness(function), Err(Rejection::NotNew));
}

#[test]
fn definitions_are_not_circular() {
    let mut bench = Bench::new(Semantics::Standard);
    let pool = &mut bench.problem.pool;
    let [older, newer] = ["p", "q"].map(|stem| pool.fresh_app(stem, &[], Sort::BOOL));
    let [not_older, not_newer] = [older, newer].map(|atom| pool.not(atom));
    let given = bench.r(bench.x, bench.y);
    assert_eq!(bench.define(given, Term::FALSE), Err(Rejection::NotNew));
    assert_eq!(bench.define(older, not_older), Err(Rejection::NotNew));
    assert_eq!(bench.define(older, given), Err(Rejection::FreeVariable));
    assert_eq!(bench.define(not_older, Term::TRUE), Err(Rejection::NotNew));
    assert_eq!(bench.define(newer, older), Ok(()));
    assert_eq!(bench.define(older, not_newer), Err(Rejection::NotNew));
    assert_eq!(bench.define(newer, not_older), Err(Rejection::NotNew));
}

#[test]
fn an_order_needs_its_axioms() {
    let mut bench = Bench::new(Semantics::Wf);
    let lt = bench.lt;
    let below_itself = bench.problem.pool.app(lt.symbol, &[bench.a, bench.a]);
    let irreflexive = bench.problem.pool.not(below_itself);
    let evident = Rule::Ground { premises: Vec::new() };
    assert_eq!(bench.admit(Term::TRUE, Rule::Order(lt)), Err(Rejection::NotAnOrder));
    bench.assertion(0).unwrap();
    assert_eq!(bench.admit(irreflexive, evident.clone()), Err(Rejection::NoContradiction));
    for other in [Order { reflexive: true, ..lt }, Order { symbol: bench.r, ..lt }] {
        assert_eq!(bench.admit(Term::TRUE, Rule::Order(other)), Err(Rejection::NotAnOrder));
    }
    assert_eq!(bench.admit(Term::TRUE, Rule::Order(lt)), Ok(()));
    assert_eq!(bench.admit(irreflexive, evident), Ok(()));
}

#[test]
fn each_semantics_grants_its_own_induction() {
    let granted = |semantics, direction, is_other: bool| {
        let mut bench = Bench::ordered(semantics);
        let other = Order { symbol: bench.r, shape: Shape::Relation, ..bench.lt };
        let property = bench.r(bench.x, bench.y);
        bench
            .induct(if is_other { other } else { bench.lt }, direction, property, Vec::new())
            .is_ok()
    };
    for (semantics, expected) in [
        (Semantics::Standard, [false, false]),
        (Semantics::Wf, [true, false]),
        (Semantics::Upwf, [false, true]),
        (Semantics::Nat, [true, false]),
        (Semantics::Finite, [true, true]),
    ] {
        assert_eq!(Direction::BOTH.map(|d| granted(semantics, d, false)), expected, "{semantics}");
        assert_eq!(Direction::BOTH.map(|d| granted(semantics, d, true)), [false; 2], "{semantics}");
    }
}

#[test]
fn a_maximum_under_nat_needs_a_fixed_bound() {
    let attempt = |semantics, is_fixed: bool| {
        let mut bench = Bench::ordered(semantics);
        let pool = &mut bench.problem.pool;
        let moving = pool.fresh_app("next", &[bench.x], bench.sort);
        let bound = if is_fixed { bench.a } else { moving };
        let property = pool.app(bench.lt.symbol, &[bench.x, bound]);
        bench.induct(bench.lt, Direction::Up, property, vec![bound])
    };
    assert_eq!(attempt(Semantics::Nat, true), Ok(()));
    assert_eq!(attempt(Semantics::Nat, false), Err(Rejection::FreeVariable));
    assert_eq!(attempt(Semantics::Wf, true), Err(Rejection::NotGranted));
}

#[test]
fn z3_is_asked_only_about_facts() {
    let mut bench = Bench::new(Semantics::Standard);
    let stated = bench.r(bench.a, bench.a);
    let step = Step { conclusion: Term::FALSE, rule: Rule::Z3 { premises: vec![stated], seed: 0 } };
    let ask = |bench: &mut Bench, reply: bool| {
        let mut oracle = |query: &Query| Ok(reply && query.formulas == [stated]);
        let budget = Budget::unlimited();
        bench.kernel.admit(&bench.problem.pool, step.clone(), Some(&mut oracle), &budget)
    };
    assert_eq!(ask(&mut bench, true), Err(Rejection::UnprovedPremise));
    bench.assertion(1).unwrap();
    assert_eq!(bench.admit(step.conclusion, step.rule.clone()), Err(Rejection::NeedsZ3));
    assert_eq!(ask(&mut bench, false), Err(Rejection::Unconfirmed));
    assert_eq!(ask(&mut bench, true), Ok(()));
}
