//! Whole scripts, for any solver to read.

use itertools::Itertools;
use oscsat_logic::{Pool, Sort, Symbol, Term};
use oscsat_smtlib::Printer;

use crate::text::comment;

/// The sorts of `symbols` and of the variables in `formulas`, without `Bool`.
pub(crate) fn sorts_of(pool: &Pool, symbols: &[Symbol], formulas: &[Term]) -> Vec<Sort> {
    let declared = symbols
        .iter()
        .map(|&symbol| pool.info(symbol))
        .flat_map(|info| info.domain.iter().copied().chain([info.range]));
    let used = pool.subterms(formulas.iter().copied()).into_iter().map(|term| pool.sort(term));
    declared.chain(used).filter(|&sort| sort != Sort::BOOL).sorted().dedup().collect()
}

/// A script that asserts the sentences of each section under its heading, and checks them.
pub fn script(pool: &Pool, title: &str, sections: &[(&str, Vec<Term>)]) -> String {
    let formulas = sections.iter().flat_map(|section| section.1.iter().copied()).collect_vec();
    let symbols = pool.symbols_in(formulas.iter().copied());
    let mut printer = Printer::standalone(pool, &symbols);
    let mut out = comment(title) + "(set-logic UF)\n";
    out.extend(
        sorts_of(pool, &symbols, &formulas)
            .into_iter()
            .map(|sort| printer.declare_sort(sort) + "\n"),
    );
    out.extend(symbols.iter().map(|&symbol| printer.declare_fun(symbol) + "\n"));
    for (heading, sentences) in sections.iter().filter(|section| !section.1.is_empty()) {
        out += &comment(heading);
        out.extend(
            sentences.iter().map(|&sentence| format!("(assert {})\n", printer.term(sentence))),
        );
    }
    out + "(check-sat)\n"
}
