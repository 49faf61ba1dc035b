//! The report on which fragment a problem is in.

use itertools::Itertools;
use oscsat_fragment::{AlternationGraph, Condition, Edge, Violation};
use oscsat_logic::{Order, Pool, Problem, Shape, Sort};

use crate::{math, one_line};

fn cycle_text(pool: &Pool, cycle: &[Edge]) -> String {
    [cycle[0].from]
        .into_iter()
        .chain(cycle.iter().map(|edge| edge.to))
        .map(|sort| &pool.sort_info(sort).name)
        .join(" -> ")
}

/// A violated condition of OSC, with its line and what is to blame.
pub fn describe_violation(problem: &Problem, violation: &Violation) -> String {
    let pool = &problem.pool;
    let condition = match &violation.condition {
        Condition::Cycle(cycle) => format!("the sort cycle {}", cycle_text(pool, cycle)),
        Condition::LeavesOrder => "a function from the ordered sort to another".into(),
        Condition::TwoVariables => "two variables of the ordered sort".into(),
        Condition::TwoArguments => "two arguments of the ordered sort".into(),
        Condition::Nested => {
            "a function applied to a non-ground term other than the variable".into()
        }
    };
    one_line(&format!(
        "line {}: {condition}, in {}",
        problem.assertion(violation.origin).line,
        math(pool, violation.term)
    ))
}

/// The verdict, the order, the graph and the violations. Those are `None` without a total order.
pub fn fragment_report(
    problem: &Problem,
    order: Option<&Order>,
    graph: &AlternationGraph,
    violations: Option<&[Violation]>,
) -> String {
    let pool = &problem.pool;
    let cycles = graph.cycles();
    let name = |sort: Sort| &pool.sort_info(sort).name;
    let verdict = match (cycles.is_empty(), violations.is_some_and(<[Violation]>::is_empty)) {
        (true, true) => "EPR and OSC",
        (true, false) => "EPR",
        (false, true) => "OSC",
        (false, false) => "neither",
    };
    let order_text = |order: &Order| {
        let kind = if order.reflexive { "reflexive" } else { "strict" };
        let shape = match order.shape {
            Shape::Total => format!("{kind} total order"),
            Shape::Partial => format!("{kind} partial order"),
            Shape::Relation => "binary relation".into(),
        };
        format!("{}, a {shape} on {}", pool.info(order.symbol).name, name(order.sort))
    };
    let mut lines = vec![
        format!("fragment: {verdict}"),
        format!("order: {}", order.map_or("none".into(), order_text)),
    ];
    lines.push(format!(
        "quantifier-alternation graph:{}",
        if graph.edges().next().is_none() { " no edges" } else { "" }
    ));
    let line = |edge: &Edge| problem.assertion(edge.origin).line;
    lines.extend(graph.edges().map(|e| {
        format!("  {} -> {}  (line {}: {})", name(e.from), name(e.to), line(e), math(pool, e.term))
    }));
    if !cycles.is_empty() {
        lines.push("sort cycles:".into());
        lines.extend(
            cycles
                .iter()
                .map(|cycle| format!("  line {}: {}", line(&cycle[0]), cycle_text(pool, cycle))),
        );
    }
    match violations {
        Some([]) => {}
        Some(violations) => {
            lines.push("violated conditions:".into());
            let sorted = violations.iter().sorted_by_key(|violation| violation.origin);
            lines.extend(
                sorted.map(|violation| format!("  {}", describe_violation(problem, violation))),
            );
        }
        None => lines.extend([
            "violated conditions:".into(),
            "  no relation is axiomatised as a total order".into(),
        ]),
    }
    lines.iter().map(|line| one_line(line) + "\n").collect()
}
