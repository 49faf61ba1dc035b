//! Evaluation at test points against the paper's translation to LIA, on infinite structures.

use oscsat_budget::Budget;
use oscsat_logic::Problem;
use oscsat_smtlib::{Context, Reader};
use oscsat_structure::{
    Bound, Comparison, Condition, Element, Evaluator, Image, IndexTerm, Node, Program, Reach, Sign,
    Structure,
};
use proptest::array::{uniform2, uniform4};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn read(formula: &str) -> Problem {
    let script = format!(
        "(declare-sort T 0) (declare-fun f (T) T) (declare-fun r (T T) Bool) (assert {formula})"
    );
    let mut reader = Reader::new(script.as_bytes());
    let mut context = Context::default();
    while let Some(command) = reader.next(&Budget::unlimited()).unwrap() {
        context.execute(&command, &Budget::unlimited()).unwrap();
    }
    context.problem()
}

fn sentences() -> impl Strategy<Value = String> {
    let term = || select(vec!["x", "y", "z", "(f x)", "(f y)", "(f (f z))"]);
    let atom = (select(vec!["r", "r", "=", "distinct"]), term(), term());
    let atom = atom.prop_map(|(head, a, b)| format!("({head} {a} {b})"));
    let body = atom.prop_recursive(2, 6, 2, |inner| {
        (select(vec!["and", "or", "=>", "xor"]), inner.clone(), inner)
            .prop_map(|(head, a, b)| format!("({head} {a} {b})"))
    });
    (vec(select(vec!["forall", "exists"]), 3), body).prop_map(|(quantifiers, body)| {
        let prefix = quantifiers.iter().zip(["z", "y", "x"]);
        prefix.fold(body, |body, (quantifier, var)| format!("({quantifier} (({var} T)) {body})"))
    })
}

fn index_term(arity: usize) -> impl Strategy<Value = IndexTerm> {
    (prop::option::weighted(0.8, 0..arity), -3..4_i64)
        .prop_map(|(argument, offset)| IndexTerm { argument, offset })
}

fn conditions() -> impl Strategy<Value = Condition> {
    let sign = select(vec![Sign::Less, Sign::AtMost, Sign::Equal, Sign::Differs]);
    let comparison = (index_term(2), sign, index_term(2));
    let comparison = comparison.prop_map(|(left, sign, right)| Comparison { left, sign, right });
    vec(vec(comparison, 1..3), 1..3).prop_map(|cases| Condition(cases.into()))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 500, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn evaluation_agrees_with_arithmetic(
        sentence in sentences(),
        bounds in uniform2(select(vec![Bound::REGULAR, Bound::NATURAL, Bound::NEGATIVE, Bound::ALL, Bound { low: Some(-2), high: Some(5) }])),
        images in uniform2((0..2_usize, index_term(1))),
        relation in uniform4(conditions()),
    ) {
let problem = read(&sentence);
let budget = Budget::unlimited();
let pool = &problem.pool;
let mut structure = Structure::new(&problem.pool);
        structure.set_domain(problem.sorts[0], bounds.to_vec());
        for (from, (to, index)) in images.into_iter().enumerate() {
            let source = index.argument.map_or(Bound::REGULAR, |_| bounds[from]);
            let outside = (!source.fits(index.offset, bounds[to])).then(|| Element::regular(Node::new(from)));
            let args = [Node::new(from)].into_iter().collect();
            structure.set_image(problem.symbols[0], args, Image { node: Node::new(to), index, outside });
        }
        for (pair, condition) in relation.into_iter().enumerate() {
            let args = [pair / 2, pair % 2].map(Node::new).into_iter().collect();
            structure.set_condition(problem.symbols[1], args, condition);
        }
        prop_assert_eq!(structure.check_form(pool), Ok(()));

        let mut program = Program::default();
        let goal = program.compile(pool, problem.assertions[0].formula, &budget).unwrap();
        let mut evaluator = Evaluator::new(&program, &structure, Reach::Exact, &budget);
        let evaluated = evaluator.value(goal).unwrap().is_true();
        prop_assert_eq!(evaluator.decide_by_arithmetic(goal), Ok(Some(evaluated)));
    }
}
