//! Merging a comparison with an equation keeps its meaning in a total order.

use itertools::{Itertools, iproduct};
use oscsat_budget::Budget;
use oscsat_ground::Ground;
use oscsat_logic::{Nnf, Op, Order, Origin, Pool, Shape, Sort};

#[test]
fn merged_comparisons_are_equivalent() {
    let both = [false, true];
    let budget = Budget::unlimited();
    let mut merges = 0;
    for (reflexive, op, signs) in
        iproduct!(both, [Op::And, Op::Or], (0..2).map(|_| both).multi_cartesian_product())
    {
        let mut pool = Pool::default();
        let sort = pool.add_sort("T");
        let symbol = pool.add_symbol("r", &[sort; 2], Sort::BOOL, Origin::Declared);
        let orders = [Order { symbol, sort, reflexive, shape: Shape::Total }];
        let [a, b] = ["a", "b"].map(|name| pool.fresh_app(name, &[], sort));
        let atoms = [pool.app(symbol, &[a, b]), pool.eq(b, a)];
        let parts = atoms.into_iter().zip(signs).map(|(atom, sign)| pool.signed(atom, sign));
        let parts = parts.collect_vec();
        let formula = pool.junction(op, parts);
        let merged = pool.merge_comparisons(formula, &orders);
        merges += usize::from(merged != formula);

        let differ = pool.differ(formula, merged);
        let differ = Nnf::default().run(&mut pool, differ, &budget).unwrap();
        let mut solver = Ground::new(&orders);
        solver.assert(&pool, differ);
        assert_eq!(solver.solve(&[], &[], &budget), Ok(false));
    }
    assert_eq!(merges, 4);
}
