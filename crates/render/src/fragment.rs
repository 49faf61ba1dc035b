//! The report on which fragment a problem is in.

use itertools::Itertools;
use oscsat_fragment::{AlternationGraph, Condition, Edge, Violation};
use oscsat_logic::{Order, Pool, Problem, Shape};

use crate::math::math;
use crate::text::one_line;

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
    let is_epr = graph.cycles().is_empty();
    let is_osc = violations.is_some_and(<[Violation]>::is_empty);
    let verdict = match (is_epr, is_osc) {
        (true, true) => "EPR and OSC",
        (true, false) => "EPR",
        (false, true) => "OSC",
        (false, false) => "neither",
    };
    let order = order.map_or("none".into(), |order| order_text(&problem.pool, order));
    let mut lines = vec![format!("fragment: {verdict}"), format!("order: {order}")];
    lines.extend(graph_lines(problem, graph));
    if !is_osc {
        lines.push("violated conditions:".into());
    }
    match violations {
        Some(violations) => {
            for violation in violations.iter().sorted_by_key(|violation| violation.origin) {
                lines.push(format!("  {}", describe_violation(problem, violation)));
            }
        }
        None => lines.push("  no relation is axiomatised as a total order".into()),
    }
    lines.iter().map(|line| one_line(line) + "\n").collect()
}

fn order_text(pool: &Pool, order: &Order) -> String {
    let kind = if order.reflexive { "reflexive" } else { "strict" };
    let shape = match order.shape {
        Shape::Total => format!("{kind} total order"),
        Shape::Partial => format!("{kind} partial order"),
        Shape::Relation => "binary relation".into(),
    };
    let name = &pool.info(order.symbol).name;
    format!("{name}, a {shape} on {}", pool.sort_info(order.sort).name)
}

/// The edges of the graph, and then its cycles.
fn graph_lines(problem: &Problem, graph: &AlternationGraph) -> Vec<String> {
    let pool = &problem.pool;
    let remark = if graph.edges().next().is_none() { " no edges" } else { "" };
    let mut lines = vec![format!("quantifier-alternation graph:{remark}")];
    for edge in graph.edges() {
        let from = &pool.sort_info(edge.from).name;
        let to = &pool.sort_info(edge.to).name;
        let line = problem.assertion(edge.origin).line;
        lines.push(format!("  {from} -> {to}  (line {line}: {})", math(pool, edge.term)));
    }
    let cycles = graph.cycles();
    if !cycles.is_empty() {
        lines.push("sort cycles:".into());
    }
    for cycle in cycles {
        let line = problem.assertion(cycle[0].origin).line;
        lines.push(format!("  line {line}: {}", cycle_text(pool, &cycle)));
    }
    lines
}
