//! Random OSC problems, as plain data that shares nothing with the solver.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// A term of the ordered sort. With values, every symbol takes one of the two as well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    X,
    Witness(usize),
    Constant(usize),
}

#[derive(Clone, Debug)]
pub enum Formula {
    Holds(usize, Point),
    Less(Point, Point),
    Equal(Point, Point),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

/// `ground ∧ ⋀ᵢ ⋁ⱼ ∀x. rules[i][j]`.
#[derive(Clone, Debug)]
pub struct Generated {
    pub predicates: usize,
    pub functions: usize,
    pub constants: usize,
    /// Whether the two predicates are `p(·, u)` and `p(·, w)`, and the two functions `f(·, u)` and
    /// `f(·, w)`, for values `u` and `w` of a second sort that may be equal.
    pub has_values: bool,
    pub ground: Vec<Formula>,
    pub rules: Vec<Vec<Formula>>,
}

fn signed(formula: Formula, positive: bool) -> Formula {
    if positive { formula } else { Formula::Not(formula.into()) }
}

fn literal(predicates: usize, point: Point) -> impl Strategy<Value = Formula> {
    (0..predicates, prop::bool::weighted(0.8))
        .prop_map(move |(p, sign)| signed(Formula::Holds(p, point), sign))
}

fn comparison(a: Point, b: Point) -> impl Strategy<Value = Formula> {
    let atom = prop_oneof![4 => Just(Formula::Less(a, b)), 3 => Just(Formula::Less(b, a)), 1 => Just(Formula::Equal(a, b))];
    (atom, prop::bool::weighted(0.85)).prop_map(|(atom, sign)| signed(atom, sign))
}

/// "If x is like this, then some witness lies on this side of it and is like that."
fn rule(predicates: usize, functions: usize, constants: usize) -> impl Strategy<Value = Formula> {
    let step = (0..functions, 0..functions, 0..constants).prop_flat_map(move |(f, g, c)| {
        let witness = Point::Witness(f);
        let extra = prop_oneof![3 => comparison(witness, Point::Constant(c)), 1 => comparison(witness, Point::Witness(g))];
        (comparison(Point::X, witness), literal(predicates, witness), prop::option::weighted(0.4, extra))
    });
    let step = step.prop_map(|(side, like, extra)| {
        Formula::And([side, like].into_iter().chain(extra).collect())
    });
    let place = (0..constants).prop_flat_map(|c| comparison(Point::X, Point::Constant(c)));
    let options = prop_oneof![3 => prop::collection::vec(step.clone(), 1), 1 => prop::collection::vec(step, 2)];
    (literal(predicates, Point::X), prop::option::weighted(0.3, place), options).prop_map(
        |(like, place, options)| {
            let premise = Formula::And([like].into_iter().chain(place).collect());
            Formula::Or([signed(premise, false)].into_iter().chain(options).collect())
        },
    )
}

/// "If x is like this, so is its witness, further out": for ever, or short of a constant.
fn chain(predicates: usize, functions: usize, constants: usize) -> impl Strategy<Value = Formula> {
    (0..predicates, 0..functions, prop::option::of(0..constants), any::<bool>()).prop_map(
        |(p, f, limit, upwards)| {
            let before = |a, b| if upwards { Formula::Less(a, b) } else { Formula::Less(b, a) };
            let witness = Point::Witness(f);
            let short = limit.map(|c| before(witness, Point::Constant(c)));
            let step = [before(Point::X, witness), Formula::Holds(p, witness)];
            let step = Formula::And(step.into_iter().chain(short).collect());
            Formula::Or(vec![signed(Formula::Holds(p, Point::X), false), step])
        },
    )
}

fn problem() -> impl Strategy<Value = Generated> {
    let sizes = [
        (1, 1, 1, false),
        (2, 1, 2, false),
        (2, 2, 1, false),
        (3, 1, 1, false),
        (1, 2, 2, false),
        (2, 2, 1, true),
        (2, 2, 2, true),
    ];
    prop::sample::select(sizes.to_vec()).prop_flat_map(|(predicates, functions, constants, has_values)| {
        let fact = (0..constants).prop_flat_map(move |c| literal(predicates, Point::Constant(c)));
        let rule = || prop_oneof![3 => rule(predicates, functions, constants), 1 => chain(predicates, functions, constants)];
        let group = prop_oneof![3 => prop::collection::vec(rule(), 1), 1 => prop::collection::vec(rule(), 2)];
        (prop::collection::vec(fact, 1..3), prop::collection::vec(group, 1..4))
            .prop_map(move |(ground, rules)| Generated { predicates, functions, constants, has_values, ground, rules })
    })
}

/// The same `count` values of `strategy` on every run. `OSCSAT_TEST_SCALE` multiplies their number.
pub fn sample<S: Strategy>(strategy: S, seed: u8, count: usize) -> Vec<S::Value> {
    let scale = std::env::var("OSCSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut runner = TestRunner::new_with_rng(
        Config::default(),
        TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
    );
    (0..count * scale).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

pub fn problems(seed: u8, count: usize) -> Vec<Generated> {
    sample(problem(), seed, count)
}

pub const TOTAL_ORDER: &str = "(declare-sort T 0)
(declare-fun lt (T T) Bool)
(assert (forall ((x T)) (not (lt x x))))
(assert (forall ((x T) (y T) (z T)) (=> (and (lt x y) (lt y z)) (lt x z))))
(assert (forall ((x T) (y T)) (or (lt x y) (= x y) (lt y x))))
";

impl Generated {
    fn call(&self, stem: char, number: usize, argument: &str) -> String {
        if self.has_values {
            format!("({stem} {argument} {})", ["u", "w"][number])
        } else {
            format!("({stem}{number} {argument})")
        }
    }

    fn point(&self, point: Point) -> String {
        match point {
            Point::X => "x".into(),
            Point::Witness(f) => self.call('f', f, "x"),
            Point::Constant(c) => format!("c{c}"),
        }
    }

    fn text(&self, formula: &Formula) -> String {
        let all = |parts: &[Formula]| {
            parts.iter().map(|part| self.text(part)).collect::<Vec<_>>().join(" ")
        };
        match formula {
            Formula::Holds(p, point) => self.call('p', *p, &self.point(*point)),
            Formula::Less(a, b) => format!("(lt {} {})", self.point(*a), self.point(*b)),
            Formula::Equal(a, b) => format!("(= {} {})", self.point(*a), self.point(*b)),
            Formula::Not(inner) => format!("(not {})", self.text(inner)),
            Formula::And(parts) => format!("(and {})", all(parts)),
            Formula::Or(parts) => format!("(or {})", all(parts)),
        }
    }

    pub fn script(&self) -> String {
        format!("{TOTAL_ORDER}{}{}", self.declarations(), self.assertions(|rule| rule))
    }

    pub fn declarations(&self) -> String {
        let mut out = String::new();
        if self.has_values {
            out += "(declare-sort V 0) (declare-const u V) (declare-const w V)\n(declare-fun p (T V) Bool) (declare-fun f (T V) T)\n";
        } else {
            out.extend((0..self.predicates).map(|p| format!("(declare-fun p{p} (T) Bool)\n")));
            out.extend((0..self.functions).map(|f| format!("(declare-fun f{f} (T) T)\n")));
        }
        out.extend((0..self.constants).map(|c| format!("(declare-const c{c} T)\n")));
        out
    }

    pub fn assertions(&self, guarded: impl Fn(String) -> String) -> String {
        let mut out = String::new();
        for group in &self.rules {
            let cases: Vec<String> = group
                .iter()
                .map(|rule| format!("(forall ((x T)) {})", guarded(self.text(rule))))
                .collect();
            out += &format!("(assert (or {}))\n", cases.join(" "));
        }
        out.extend(self.ground.iter().map(|fact| format!("(assert {})\n", self.text(fact))));
        out
    }
}

/// Scripts that use every construct of the input language, over few symbols.
pub fn wild_scripts(seed: u8, count: usize) -> Vec<String> {
    let pick =
        |options: &'static [&'static str]| prop::sample::select(options).prop_map(String::from);
    let leaves = (
        pick(&["a", "b", "x", "y"]),
        pick(&["q", "s", "true", "(p x)", "(r x y)", "(= x a)", "(r a y)", "(p b)"]),
    );
    let pair = leaves.prop_recursive(4, 24, 3, move |inner| {
        (prop::array::uniform3(inner), 0..4, 0..15).prop_map(
            |([(t, f), (u, g), (_, h)], term, formula)| {
                let term = match term {
                    0 => format!("(ite {h} {t} {u})"),
                    1 => format!("(k {g})"),
                    _ => t.clone(),
                };
                let formula = match formula {
                    0 => format!("(not {f})"),
                    1 => format!("(and {f} {g})"),
                    2 => format!("(or {f} {g})"),
                    3 => format!("(=> {f} {g} {h})"),
                    4 => format!("(= {f} {g})"),
                    5 => format!("(xor {f} {g} {h})"),
                    6 => format!("(ite {f} {g} {h})"),
                    7 => format!("(forall ((x S)) {f})"),
                    8 => format!("(exists ((y S)) {f})"),
                    9 => format!("(exists ((x S) (s Bool)) {f})"),
                    10 => format!("(forall ((s Bool) (y S)) {f})"),
                    11 => format!("(let ((x {t}) (s {g})) {f})"),
                    12 => format!("(distinct {t} {u} a)"),
                    13 => format!("(m {f} {t})"),
                    _ => format!("(r {t} {u})"),
                };
                (term, formula)
            },
        )
    });
    let script = prop::collection::vec(pair, 2..7).prop_map(|pairs| {
        let header = "(declare-sort S 0) (declare-const a S) (declare-const b S) (declare-const x S) (declare-const y S)
            (declare-const q Bool) (declare-const s Bool) (declare-fun p (S) Bool) (declare-fun r (S S) Bool)
            (declare-fun k (Bool) S) (declare-fun n (Bool S) Bool)
            (define-fun m ((c Bool) (z S)) Bool (exists ((x S)) (and (n c x) (not (r x z)))))\n";
        pairs.iter().fold(String::from(header), |script, (_, formula)| script + &format!("(assert {formula})\n"))
    });
    sample(script, seed, count)
}
