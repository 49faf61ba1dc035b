//! The solver against all ways of ordering a few terms.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_ground::Ground;
use oscsat_logic::{Order, Origin, Pool, Shape, Sort, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The terms are `a`, `b`, `f(a)`, `f(b)` and `f(f(a))`: from the third on, `f` of an earlier one.
const TERMS: usize = 5;

#[derive(Clone, Copy, Debug)]
enum Atom {
    Below(usize, usize),
    Equal(usize, usize),
    Holds(usize),
}

type Literal = (Atom, bool);

fn literals(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Literal>> {
    let atom = (0..5, 0..TERMS, 0..TERMS).prop_map(|(kind, a, b)| match kind {
        0 | 1 => Atom::Below(a, b),
        2 | 3 => Atom::Equal(a, b),
        _ => Atom::Holds(a),
    });
    vec((atom, any::<bool>()), count)
}

/// Each term's place in the order, in every way in which `f` is a function, with each predicate.
fn structures() -> Vec<(Vec<usize>, u32)> {
    let is_function = |at: &Vec<usize>| {
        (0..TERMS - 2).array_combinations().all(|[a, b]| at[a] != at[b] || at[a + 2] == at[b + 2])
    };
    let has_no_gap = |at: &Vec<usize>| at.iter().all(|&p| p == 0 || at.contains(&(p - 1)));
    let places = (0..TERMS).map(|_| 0..TERMS).multi_cartesian_product();
    places.filter(is_function).filter(has_no_gap).cartesian_product(0..1 << TERMS).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 400, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn verdicts_models_and_cores_are_right(
        reflexive: bool,
        rounds in vec((vec(literals(1..4), 0..4), literals(0..5)), 1..6),
    ) {
        let mut pool = Pool::default();
        let sort = pool.add_sort("T");
        let [a, b, f, p, symbol] = [("a", 0, sort), ("b", 0, sort), ("f", 1, sort), ("p", 1, Sort::BOOL), ("r", 2, Sort::BOOL)]
            .map(|(name, arity, range)| pool.add_symbol(name, &vec![sort; arity], range, Origin::Declared));
        let mut terms = vec![pool.app(a, &[]), pool.app(b, &[])];
        (0..TERMS - 2).for_each(|argument| terms.push(pool.app(f, &[terms[argument]])));
        let formula = |pool: &mut Pool, &(atom, sign): &Literal| -> Term {
            let atom = match atom {
                Atom::Below(a, b) => pool.app(symbol, &[terms[a], terms[b]]),
                Atom::Equal(a, b) => pool.eq(terms[a], terms[b]),
                Atom::Holds(a) => pool.app(p, &[terms[a]]),
            };
            pool.signed(atom, sign)
        };
        let holds = |(at, set): &(Vec<usize>, u32), &(atom, sign): &Literal| sign == match atom {
            Atom::Below(a, b) => at[a] < at[b] + usize::from(reflexive),
            Atom::Equal(a, b) => at[a] == at[b],
            Atom::Holds(a) => set >> at[a] & 1 == 1,
        };

let mut solver = Ground::new(&[Order { symbol, sort, reflexive, shape: Shape::Total }]);
let mut models = structures();
        terms.iter().for_each(|&term| solver.mention(&pool, term));
        for (clauses, assumptions) in rounds {
            for clause in &clauses {
                let parts = clause.iter().map(|literal| formula(&mut pool, literal)).collect_vec();
                let whole = pool.or(parts);
                solver.assert(&pool, whole);
                models.retain(|model| clause.iter().any(|literal| holds(model, literal)));
            }
            let allows = |literals: &[Literal]| models.iter().any(|model| literals.iter().all(|literal| holds(model, literal)));
            let assumed = assumptions.iter().map(|literal| formula(&mut pool, literal)).collect_vec();
            let lits = assumed.iter().map(|&formula| solver.lit(&pool, formula)).collect_vec();
            let verdict = solver.solve(&lits, &[], &Budget::unlimited());
            prop_assert_eq!(verdict, Ok(allows(&assumptions)));
            if verdict == Ok(true) {
                // The model's whole diagram is that of some structure that is left.
                let atoms = (0..TERMS).cartesian_product(0..TERMS).flat_map(|(a, b)| [Atom::Below(a, b), Atom::Equal(a, b), Atom::Holds(a)]);
                let diagram = atoms.map(|atom| {
                    let positive = formula(&mut pool, &(atom, true));
                    (atom, solver.holds(&pool, positive))
                });
                prop_assert!(allows(&diagram.chain(assumptions).collect_vec()));
            } else {
                let core = assumptions.into_iter().zip(lits).filter(|pair| solver.is_blamed(pair.1));
                prop_assert!(!allows(&core.map(|pair| pair.0).collect_vec()));
            }
        }
    }
}
