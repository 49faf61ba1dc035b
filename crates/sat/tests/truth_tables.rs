//! The solver against truth tables.

use oscsat_budget::Budget;
use oscsat_sat::{Lit, Solver};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const VARIABLES: usize = 10;

type Signed = (usize, bool);

fn literals(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Signed>> {
    vec((0..VARIABLES, any::<bool>()), count)
}

fn is_satisfiable(clauses: &[Vec<Signed>], assumptions: &[Signed]) -> bool {
    (0..1_u32 << VARIABLES).any(|row| {
        let holds = |&(var, sign): &Signed| (row >> var & 1 == 1) == sign;
        assumptions.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 500, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn verdicts_models_and_cores_are_right(
        rounds in vec((vec(literals(2..5), 0..12), literals(0..4), literals(0..6)), 1..8),
    ) {
let mut solver = <Solver>::default();
let mut clauses = Vec::new();
        let vars: Vec<Lit> = (0..VARIABLES).map(|_| solver.new_lit()).collect();
        let lits = |all: &[Signed]| all.iter().map(|&(var, sign)| vars[var].signed(sign)).collect::<Vec<_>>();
        for (more, assumptions, wishes) in rounds {
            more.iter().for_each(|clause| solver.add_clause(lits(clause)));
            clauses.extend(more);
            let verdict = solver.solve(&lits(&assumptions), &lits(&wishes), &Budget::unlimited());
            prop_assert_eq!(verdict, Ok(is_satisfiable(&clauses, &assumptions)));
            if verdict == Ok(true) {
                prop_assert!(lits(&assumptions).iter().all(|&lit| solver.is_true(lit)));
                prop_assert!(clauses.iter().all(|clause| lits(clause).iter().any(|&lit| solver.is_true(lit))));
            } else {
                let core: Vec<Signed> = assumptions.into_iter().filter(|&a| solver.is_blamed(lits(&[a])[0])).collect();
                prop_assert!(!is_satisfiable(&clauses, &core));
            }
        }
    }
}

/// Enough conflicts for restarts and the deletion of learned clauses.
#[test]
fn eight_pigeons_need_eight_holes() {
    for (holes, expected) in [(7, false), (8, true)] {
        let mut solver = <Solver>::default();
        let sits: Vec<Vec<Lit>> =
            (0..8).map(|_| (0..holes).map(|_| solver.new_lit()).collect()).collect();
        for (pigeon, own) in sits.iter().enumerate() {
            solver.add_clause(own.iter().copied());
            for other in &sits[..pigeon] {
                own.iter().zip(other).for_each(|(&a, &b)| solver.add_clause([!a, !b]));
            }
        }
        assert_eq!(solver.solve(&[], &[], &Budget::unlimited()), Ok(expected));
    }
}
