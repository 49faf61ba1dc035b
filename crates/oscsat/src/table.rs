//! The verdicts under all five semantics.

use std::fmt;
use std::time::Instant;

use oscsat_logic::Shape;
use oscsat_portfolio::{Analysis, Failure, OrderError, reason_of};

use crate::{Error, Options, Problem, Reason, Semantics, Verdict};

/// The verdict under one semantics.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The semantics.
    pub semantics: Semantics,
    /// The verdict; `None` if the problem has no order that the semantics applies to.
    pub verdict: Option<Verdict>,
    /// The semantics whose verdict implies this one, if it was not solved itself.
    pub inferred_from: Option<Semantics>,
}

/// A row for each semantics, the weakest first. It prints as a table.
#[derive(Clone, Debug)]
pub struct Table(Vec<Row>);

impl Table {
    fn unknown(reason: &Reason) -> Self {
        let verdict = Some(Verdict::Unknown(reason.clone()));
        let row = |&semantics| Row { semantics, verdict: verdict.clone(), inferred_from: None };
        Self(Semantics::ALL.iter().map(row).collect())
    }

    /// The rows.
    pub fn rows(&self) -> &[Row] {
        &self.0
    }

    /// The table as one line of JSON.
    pub fn to_json(&self) -> String {
        let row = |row: &Row| {
            let reason =
                if let Some(Verdict::Unknown(reason)) = &row.verdict { Some(reason) } else { None };
            serde_json::json!({
                "semantics": row.semantics.name(),
                "verdict": row.verdict.as_ref().map(Verdict::to_string),
                "inferred_from": row.inferred_from.map(Semantics::name),
                "reason": reason.map(|reason| serde_json::json!({ "code": reason.code(), "message": reason.to_string() })),
            })
        };
        let rows: Vec<_> = self.0.iter().map(row).collect();
        serde_json::json!({ "version": oscsat_render::json::VERSION, "verdicts": rows }).to_string()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|Row { semantics, verdict, inferred_from }| {
            match (verdict, inferred_from) {
                (None, _) => writeln!(f, "{semantics:9} not applicable"),
                (Some(verdict @ Verdict::Unknown(reason)), _) => {
                    writeln!(f, "{semantics:9} {verdict:8} ({reason})")
                }
                (Some(verdict), Some(_)) => writeln!(f, "{semantics:9} {verdict:8} (inferred)"),
                (Some(verdict), None) => writeln!(f, "{semantics:9} {verdict}"),
            }
        })
    }
}

/// Whether every model under `strong` is one under `weak`, for orders of this shape.
fn implies(strong: Semantics, weak: Semantics, shape: Shape) -> bool {
    weak == Semantics::Standard
        || strong == Semantics::Finite && shape >= Shape::Partial
        || (strong, weak) == (Semantics::Nat, Semantics::Wf)
}

impl Problem {
    /// The verdicts under all semantics, inferred by monotonicity where the order's axioms allow
    /// it. They share the timeout.
    pub fn solve_all(&self, options: &Options) -> Result<Table, Error> {
        let options = self.complete(options).minimize(false);
        let start = Instant::now();
        let probe = options.clone().semantics(Semantics::Wf);
        let shape = match Analysis::new(
            &mut self.working_copy(),
            &probe.request(),
            &options.budget(self.bytes),
        ) {
            Ok(analysis) => Some(
                analysis
                    .question
                    .intent
                    .orders
                    .iter()
                    .map(|order| order.shape)
                    .min()
                    .unwrap_or(Shape::Total),
            ),
            Err(Failure::Refused(OrderError::None(_) | OrderError::Reflexive(_))) => None,
            // Without the shape of the order, no verdict may be inferred from another.
            Err(Failure::Stopped(stop)) => return Ok(Table::unknown(&reason_of(stop))),
            Err(failure) => return Err(failure.into()),
        };
        let applies = |semantics| match semantics {
            Semantics::Standard | Semantics::Finite => true,
            Semantics::Nat => shape == Some(Shape::Total),
            _ => shape.is_some(),
        };
        let open = Verdict::Unknown(Reason::Incomplete);
        let row = |&semantics| Row {
            semantics,
            verdict: applies(semantics).then(|| open.clone()),
            inferred_from: None,
        };
        let mut rows: Vec<Row> = Semantics::ALL.iter().map(row).collect();
        let is_open = |row: &Row| matches!(row.verdict, Some(Verdict::Unknown(_)));

        // The strongest and the weakest come first, since they can settle all the others.
        let schedule = [
            Semantics::Finite,
            Semantics::Standard,
            Semantics::Wf,
            Semantics::Upwf,
            Semantics::Nat,
        ];
        for (done, semantics) in schedule.into_iter().enumerate() {
            let waiting = rows
                .iter()
                .filter(|row| is_open(row) && schedule[done..].contains(&row.semantics))
                .count();
            if !rows.iter().any(|row| row.semantics == semantics && is_open(row)) {
                continue;
            }
            let mut share = options.after(start.elapsed()).semantics(semantics);
            share.limits.timeout = share.limits.timeout.map(|left| left / waiting as u32);
            let verdict = self.solve(&share)?.verdict;
            let shape = shape.unwrap_or(Shape::Relation);
            for row in rows.iter_mut().filter(|row| is_open(row)) {
                let follows = match verdict {
                    Verdict::Sat => implies(semantics, row.semantics, shape),
                    Verdict::Unsat => implies(row.semantics, semantics, shape),
                    Verdict::Unknown(_) => false,
                };
                if follows || row.semantics == semantics {
                    row.verdict = Some(verdict.clone());
                    row.inferred_from = Some(semantics).filter(|&other| other != row.semantics);
                }
            }
        }
        Ok(Table(rows))
    }
}
