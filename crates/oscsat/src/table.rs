//! The verdicts under all five semantics.

use std::fmt;
use std::time::Instant;

use oscsat_logic::Shape;
use oscsat_portfolio::{Analysis, Failure, OrderError, reason_of};

use crate::{Error, Options, Problem, Reason, Semantics, Verdict};

/// The strongest and the weakest come first, since they can settle all the others.
const SCHEDULE: [Semantics; 5] =
    [Semantics::Finite, Semantics::Standard, Semantics::Wf, Semantics::Upwf, Semantics::Nat];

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

impl Row {
    fn is_open(&self) -> bool {
        matches!(self.verdict, Some(Verdict::Unknown(_)))
    }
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

    /// With `unknown` for each semantics that applies to orders of this `shape`.
    fn open(shape: Option<Shape>) -> Self {
        let mut table = Self::unknown(&Reason::Incomplete);
        for row in &mut table.0 {
            let applies = match row.semantics {
                Semantics::Standard | Semantics::Finite => true,
                Semantics::Nat => shape == Some(Shape::Total),
                _ => shape.is_some(),
            };
            if !applies {
                row.verdict = None;
            }
        }
        table
    }

    fn is_open(&self, semantics: Semantics) -> bool {
        self.0.iter().any(|row| row.semantics == semantics && row.is_open())
    }

    /// Enters the `verdict` under `semantics`, and those that follow from it.
    fn enter(&mut self, semantics: Semantics, verdict: &Verdict, shape: Shape) {
        for row in self.0.iter_mut().filter(|row| row.is_open()) {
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
        let shape = match self.weakest_shape(&options) {
            Ok(shape) => shape,
            // Without the shape of the order, no verdict may be inferred from another.
            Err(Failure::Stopped(stop)) => return Ok(Table::unknown(&reason_of(stop))),
            Err(failure) => return Err(failure.into()),
        };
        let mut table = Table::open(shape);
        for (done, &semantics) in SCHEDULE.iter().enumerate() {
            if !table.is_open(semantics) {
                continue;
            }
            let waiting = SCHEDULE[done..].iter().filter(|&&other| table.is_open(other)).count();
            let mut share = options.after(start.elapsed()).semantics(semantics);
            share.limits.timeout = share.limits.timeout.map(|left| left / waiting as u32);
            table.enter(semantics, &self.solve(&share)?.verdict, shape.unwrap_or(Shape::Relation));
        }
        Ok(table)
    }

    /// What all the orders that `wf` is about are known to be; `None` if there is none that it can
    /// be about.
    fn weakest_shape(&self, options: &Options) -> Result<Option<Shape>, Failure> {
        let request = options.clone().semantics(Semantics::Wf).request();
        match Analysis::new(&mut self.working_copy(), &request, &options.budget(self.bytes)) {
            Ok(analysis) => {
                let shapes = analysis.question.intended.orders.iter().map(|order| order.shape);
                Ok(Some(shapes.min().unwrap_or(Shape::Total)))
            }
            Err(Failure::Refused(OrderError::None(_) | OrderError::Reflexive(_))) => Ok(None),
            Err(failure) => Err(failure),
        }
    }
}
