//! Whether recursive definitions terminate. Z3 takes that for granted, and `f(x) = f(x) + 1` shows
//! why a model cannot.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{MAX_NUMERAL, Op, Operator, Pool, Symbol, Term};
use oscsat_smtlib::Recursion;
use oscsat_tuning as tuning;
use oscsat_z3::Reply;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::query::ask;

/// The most calls in one group of definitions, and the effort for one measure.
const MAX_VISITS: usize = 10_000;

/// A call within a group of definitions.
struct Call<'a> {
    caller: &'a Recursion,
    term: Term,
    /// Unless all of these hold, its value does not matter.
    conditions: Vec<Term>,
}

/// What may get smaller with each call, by the positions of parameters.
#[derive(Clone, Copy)]
enum Measure {
    /// A value of a datatype.
    Size(usize),
    /// The first integer minus the second; one of them may be missing.
    Difference { plus: Option<usize>, minus: Option<usize> },
}

fn calls<'a>(pool: &mut Pool, caller: &'a Recursion, group: &[Symbol]) -> Option<Vec<Call<'a>>> {
    let recurs = |pool: &Pool, term| pool.symbols_in([term]).iter().any(|it| group.contains(it));
    let mut found = Vec::new();
    let mut stack = vec![(caller.body, Vec::new())];
    for _ in 0..MAX_VISITS {
        let Some((term, conditions)) = stack.pop() else { return Some(found) };
        let args = pool.copy_args(term);
        let (recurring, plain): (Vec<Term>, Vec<Term>) =
            args.iter().partition(|&&arg| recurs(pool, arg));
        for (at, &arg) in args.iter().enumerate().filter(|(_, arg)| recurring.contains(arg)) {
            let more = match pool.op(term) {
                Op::Ite if at > 0 && plain.contains(&args[0]) => {
                    vec![pool.signed(args[0], at == 1)]
                }
                op @ (Op::And | Op::Or) => {
                    plain.iter().map(|&it| pool.signed(it, op == Op::And)).collect()
                }
                _ => Vec::new(),
            };
            stack.push((arg, [&conditions[..], &more].concat()));
        }
        if pool.head(term).is_some_and(|symbol| group.contains(&symbol)) {
            found.push(Call { caller, term, conditions });
        }
    }
    None
}

impl Measure {
    /// That it is smaller at `after` than at `before`, and cannot go on so for ever.
    fn decreases(self, pool: &mut Pool, before: &[Term], after: &[Term]) -> Option<Term> {
        match self {
            Self::Size(at) => {
                let whole = *before.get(at)?;
                let mut path = *after.get(at)?;
                let mut tests = Vec::new();
                while let Some(Operator::Selector(tester)) = pool.operator_of(path) {
                    path = pool.args(path)[0];
                    tests.push(pool.app(tester, &[path]));
                }
                (path == whole && !tests.is_empty()).then(|| pool.and(tests))
            }
            Self::Difference { plus, minus } => {
                let zero = pool.numeral(0);
                let mut value = |args: &[Term]| {
                    let side =
                        |at: Option<usize>| at.map_or(Some(zero), |at| args.get(at).copied());
                    let sides = [side(plus)?, side(minus)?];
                    sides
                        .iter()
                        .all(|&it| pool.is_int(pool.sort(it)))
                        .then(|| pool.named("-", &sides, pool.sort(zero)))
                };
                let [before, after] = [value(before)?, value(after)?];
                let floor = pool.numeral(-MAX_NUMERAL);
                let parts = [pool.less(after, before), pool.less(floor, before)];
                Some(pool.and(parts))
            }
        }
    }

    /// That some of `calls` does not make it smaller.
    fn failure(self, pool: &mut Pool, calls: &[Call]) -> Option<Term> {
        let mut cases = Vec::new();
        for call in calls {
            let decreases =
                self.decreases(pool, &call.caller.parameters, &pool.copy_args(call.term))?;
            let fails = pool.not(decreases);
            cases.push(pool.and(call.conditions.iter().copied().chain([fails])));
        }
        Some(pool.or(cases))
    }
}

fn group_terminates(
    pool: &mut Pool,
    members: &[&Recursion],
    budget: &Budget,
) -> Result<bool, Stop> {
    let group = members.iter().map(|member| member.function).collect_vec();
    let Some(calls) =
        members.iter().map(|member| calls(pool, member, &group)).collect::<Option<Vec<_>>>()
    else {
        return Ok(false);
    };
    let calls = calls.into_iter().flatten().collect_vec();
    let positions = 0..members.iter().map(|member| member.parameters.len()).min().unwrap_or(0);
    let sides = [None].into_iter().chain(positions.clone().map(Some));
    let differences = sides.clone().cartesian_product(sides).filter(|(plus, minus)| plus != minus);
    for measure in positions
        .map(Measure::Size)
        .chain(differences.map(|(plus, minus)| Measure::Difference { plus, minus }))
    {
        if let Some(failure) = measure.failure(pool, &calls)
            && let Some(Reply::Unsat(_)) = budget
                .within(tuning::theories::query_effort(), || ask(pool, &[failure], 0, budget))?
        {
            return Ok(true);
        }
    }
    Ok(calls.is_empty())
}

/// Whether one measure is found for each group of `recursions` that call each other.
pub(crate) fn terminate(
    pool: &Pool,
    recursions: &[Recursion],
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut graph = DiGraphMap::<Symbol, ()>::new();
    for recursion in recursions {
        graph.add_node(recursion.function);
        graph.extend(
            pool.symbols_in([recursion.body]).into_iter().map(|used| (recursion.function, used)),
        );
    }
    for group in tarjan_scc(&graph) {
        let members = recursions.iter().filter(|it| group.contains(&it.function)).collect_vec();
        if !members.is_empty() && !group_terminates(&mut pool.clone(), &members, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
