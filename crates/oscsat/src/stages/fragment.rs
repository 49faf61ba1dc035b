//! Which decidable fragments a problem is in.

use std::fmt;

use oscsat_portfolio::Analysis;
use oscsat_render::fragment_report;

use crate::{Error, Options, Problem, Semantics};

/// Which decidable fragments a problem is in. It prints as a report with the alternation graph
/// and each violated condition.
#[derive(Clone, Debug)]
pub struct Fragment {
    is_epr: bool,
    is_osc: bool,
    report: String,
}

impl Fragment {
    /// Whether the quantifier-alternation graph has no cycle.
    pub fn is_epr(&self) -> bool {
        self.is_epr
    }

    /// Whether the problem is in the Ordered Self-Cycle fragment.
    pub fn is_osc(&self) -> bool {
        self.is_osc
    }
}

impl fmt::Display for Fragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl Problem {
    /// Whether the problem is in EPR or OSC, and if not, why.
    pub fn fragment(&self, options: &Options) -> Result<Fragment, Error> {
        if self.logic.has_theories() {
            let report = "fragment: neither, since it has theories\n".into();
            return Ok(Fragment { is_epr: false, is_osc: false, report });
        }
        let options = self.complete(options).semantics(Semantics::Standard);
        let mut problem = self.working_copy();
        let analysis =
            Analysis::new(&mut problem, &options.request(), &options.budget(self.bytes))?;
        let order =
            analysis.universal.orders.first().copied().or(analysis.shown_orders().first().copied());
        let report = fragment_report(
            &problem,
            order.as_ref(),
            &analysis.graph,
            analysis.violations.as_deref(),
        );
        Ok(Fragment {
            is_epr: analysis.graph.cycles().is_empty(),
            is_osc: analysis.osc_order().is_some(),
            report,
        })
    }
}
