//! What is printed reads back as the same formula.

use oscsat_budget::Budget;
use oscsat_logic::{Op, Pool, Problem, Term};
use oscsat_smtlib::{Context, Printer, Reader};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// Names that need bars, that bound variables shadow, and that look like a printer's own.
const HEADER: &str = "(declare-sort |a sort| 0) (define-sort S () |a sort|) (declare-const x S)
    (declare-const |x;y| S) (declare-const x!1 S) (declare-const |1| S) (declare-const q Bool)
    (declare-fun |let| (S) S) (declare-fun |p (é)| (S S) Bool) (declare-fun k (Bool) S)";

fn read(script: &str) -> Problem {
    let mut reader = Reader::new(script.as_bytes());
    let mut context = Context::default();
    let budget = Budget::unlimited();
    while let Some(command) = reader.next(&budget).unwrap() {
        context.execute(&command, &budget).unwrap_or_else(|error| panic!("{error}\n{script}"));
    }
    context.problem()
}

fn formulas() -> impl Strategy<Value = String> {
    let name = || select(vec!["x", "|x;y|", "x!1", "|1|"]);
    let leaf = (name(), name()).prop_map(|(a, b)| (a.to_owned(), format!("(|p (é)| {a} {b})")));
    let pair = leaf.prop_recursive(5, 40, 2, move |inner| {
        (inner.clone(), inner, name(), 0..4, 0..10).prop_map(|((t, f), (u, g), v, term, kind)| {
            let formula = match kind {
                0 => format!("(not {f})"),
                1 => format!("(and {f} {g} q)"),
                2 => format!("(=> {f} {g})"),
                3 => format!("(xor {f} {g})"),
                4 => format!("(= {t} {u})"),
                5 => format!("(forall (({v} S)) {f})"),
                6 => format!("(exists (({v} S) (q Bool)) {f})"),
                7 => format!("(let (({v} {t})) (forall ((x S)) {g}))"),
                8 => format!("(let ((q {f})) (ite q {g} (forall (({v} S)) (or q {g}))))"),
                _ => format!("(|p (é)| {t} {u})"),
            };
            let term = match term {
                0 => format!("(|let| {t})"),
                1 => format!("(k {f})"),
                2 => format!("(ite {g} {t} {u})"),
                _ => t,
            };
            (term, formula)
        })
    });
    pair.prop_map(|pair| pair.1)
}

/// The value of a term in the structure on `{0, 1}` whose tables are the bits of `seed`.
fn value(pool: &Pool, term: Term, seed: u64, bound: &[(Term, bool)]) -> bool {
    if let Some((quantifier, vars, body)) = pool.binder(term) {
        let mut rows = (0..1 << vars.len()).map(|row: u32| {
            let more = vars.iter().enumerate().map(|(at, &var)| (var, row >> at & 1 == 1));
            value(pool, body, seed, &bound.iter().copied().chain(more).collect::<Vec<_>>())
        });
        let is_universal = quantifier == oscsat_logic::Quantifier::Forall;
        return rows.any(|holds| holds != is_universal) != is_universal;
    }
    let args: Vec<bool> = pool.args(term).iter().map(|&a| value(pool, a, seed, bound)).collect();
    match pool.op(term) {
        Op::App(symbol) => {
            let row = args.iter().fold(0, |row, &arg| 2 * row + usize::from(arg));
            seed >> (4 * symbol.index() + row) & 1 == 1
        }
        Op::Not => !args[0],
        Op::And => args.iter().all(|&arg| arg),
        Op::Or => args.iter().any(|&arg| arg),
        Op::Eq => args[0] == args[1],
        Op::Ite => args[if args[0] { 1 } else { 2 }],
        _ => bound.iter().rfind(|b| b.0 == term).map_or(term == Term::constant(true), |b| b.1),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn printing_keeps_the_meaning(formula in formulas(), seeds: [u64; 16]) {
        let first = read(&format!("{HEADER}(assert {formula})"));
        let printed = Printer::new(&first.pool).term(first.assertions[0].formula);
        let second = read(&format!("{HEADER}(assert {printed})"));
        for seed in seeds {
            let [before, after] = [&first, &second].map(|p| value(&p.pool, p.assertions[0].formula, seed, &[]));
            prop_assert_eq!(before, after, "{}", printed);
        }
    }
}
