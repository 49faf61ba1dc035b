//! A model in the order in which it is read: the goal that fails, what changed, and then the rest.

use itertools::Itertools;
use oscsat_logic::{Op, Origin, Set, Sort, Symbol};
use oscsat_structure::{Counterexample, Interpretation};

use crate::math::math;
use crate::picture::Picture;
use crate::table::Table;
use crate::view::ModelView;

/// The most constants and variables whose values are given with the goal.
const MAX_VALUES: usize = 16;

/// A heading with the lines under it.
pub struct Paragraph {
    /// The heading.
    pub title: String,
    /// The lines.
    pub lines: Vec<String>,
}

pub(crate) struct Overview {
    pub lead: Vec<Paragraph>,
    /// The elements with what holds of each. In an infinite model that is all.
    pub picture: Picture,
    pub tables: Vec<Table>,
}

impl Overview {
    pub fn new(view: &ModelView) -> Self {
        let lead = view.lead();
        if !view.structure.is_finite() {
            return Self {
                lead,
                picture: Picture::new(view, view.shown_symbols()),
                tables: Vec::new(),
            };
        }
        let later: Set<Symbol> = view.twins().iter().map(|twins| twins.after).collect();
        let is_table = |&symbol: &Symbol| {
            let is_order = view.orders.iter().any(|order| order.symbol == symbol)
                || matches!(
                    view.structure.interpretation(symbol),
                    Some(Interpretation::Ranked { .. })
                );
            view.pool.info(symbol).domain.len() > 1 && !is_order
        };
        let shown = view.shown_symbols().filter(|symbol| !later.contains(symbol));
        let (wide, narrow): (Vec<_>, Vec<_>) = shown.partition(is_table);
        let mut picture = Picture::new(view, narrow);
        let tables = wide.into_iter().map(|symbol| Table::new(view, symbol));
        let (empty, tables): (Vec<_>, Vec<_>) =
            tables.partition(|it| it.rows.is_empty() && !it.is_function);
        if !empty.is_empty() {
            picture.notes.push(format!("Empty: {}", empty.iter().map(|it| &it.name).join(", ")));
        }
        Self { lead, picture, tables }
    }
}

impl ModelView<'_> {
    /// The goal that fails, and what changes between the states.
    pub fn lead(&self) -> Vec<Paragraph> {
        let failure = self.counterexample.and_then(|found| self.failure(found));
        failure.into_iter().chain(self.changes()).collect()
    }

    /// The line of that goal.
    pub fn goal_line(&self) -> Option<usize> {
        self.failure(self.counterexample?)?;
        Some(self.problem.last_stated()?.line)
    }

    /// `None` if the last assertion does not look like the denial of a goal.
    fn failure(
        &self,
        Counterexample { claim, value, witnesses }: &Counterexample,
    ) -> Option<Paragraph> {
        let last = self.problem.last_stated()?;
        let name = last.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        let is_denial = self.pool.op(last.formula) == Op::Not;
        let title = match (is_denial, value) {
            (_, false) => format!("The goal at line {}{name} fails:", last.line),
            (true, true) => {
                format!("The goal at line {}{name} fails, because this holds:", last.line)
            }
            (false, true) => format!("The last assertion, at line {}{name}, holds:", last.line),
        };
        let is_constant = |&symbol: &Symbol| {
            let info = self.pool.info(symbol);
            info.domain.is_empty() && info.range != Sort::BOOL && info.origin != Origin::Constructor
        };
        let constants =
            self.pool.symbols_in([*claim]).into_iter().filter(is_constant).map(|symbol| {
                let info = self.pool.info(symbol);
                let element = self.structure.apply(symbol, info.range, &[]);
                format!("{} = {}", info.name, self.element(info.range, element))
            });
        let variables = witnesses.iter().map(|&(variable, element)| {
            format!(
                "{} = {}",
                self.pool.name(variable),
                self.element(self.pool.sort(variable), element)
            )
        });
        let values = variables.chain(constants).take(MAX_VALUES).join(", ");
        let is_axiom = !is_denial && witnesses.is_empty() && self.pool.is_quantified(*claim);
        let mut lines = vec![math(self.pool, *claim)];
        lines.extend((!values.is_empty()).then(|| format!("at {values}")));
        (!is_axiom).then_some(Paragraph { title, lines })
    }

    fn changes(&self) -> Option<Paragraph> {
        let twins = self.structure.is_finite().then(|| self.twins()).filter(|it| !it.is_empty())?;
        let mut lines = Vec::new();
        let mut unchanged = Vec::new();
        for pair in twins {
            let differences = self.differences(pair);
            unchanged.extend(differences.is_empty().then(|| &self.pool.info(pair.after).name));
            lines.extend(differences);
        }
        lines.extend(
            (!unchanged.is_empty()).then(|| format!("unchanged: {}", unchanged.iter().join(", "))),
        );
        Some(Paragraph {
            title: "What changes from the earlier state, which is shown below:".into(),
            lines,
        })
    }
}
