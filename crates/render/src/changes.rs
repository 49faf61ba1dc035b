//! What changes from a symbol to its twin in the next state.
//!
//! SMT-LIB has no states, so twins are known by their names. That only decides how a model is
//! shown.

use itertools::Itertools;
use oscsat_logic::{Map, Sort, Symbol};
use oscsat_structure::{Element, Interpretation, Node};

use crate::view::ModelView;

/// What marks the later state and the earlier one, in front of a name and behind it.
const PREFIXES: [(&str, &str); 9] = [
    ("new_", ""),
    ("new_", "old_"),
    ("__new_", ""),
    ("next_", ""),
    ("post_", ""),
    ("post_", "pre_"),
    ("new.", ""),
    ("", "old_"),
    ("", "__"),
];
const SUFFIXES: [(&str, &str); 9] = [
    ("'", ""),
    ("_new", ""),
    ("_new", "_old"),
    ("_next", ""),
    (".next", ""),
    ("_post", ""),
    ("_post", "_pre"),
    ("_prime", ""),
    ("", "_old"),
];

/// The names that the symbol `name` may have had one state earlier.
fn earlier_names(name: &str) -> Vec<String> {
    let prefixed =
        PREFIXES.iter().filter_map(|(new, old)| Some(format!("{old}{}", name.strip_prefix(new)?)));
    let suffixed =
        SUFFIXES.iter().filter_map(|(new, old)| Some(format!("{}{old}", name.strip_suffix(new)?)));
    let before = |state: &str| state.parse::<u32>().ok()?.checked_sub(1);
    // mypyvy writes `_1__r`, and others `r@1`.
    let in_front = || {
        let (state, stem) = name.strip_prefix('_')?.split_once("__")?;
        Some(format!("_{}__{stem}", before(state)?))
    };
    let behind = || {
        let (stem, state) = name.rsplit_once('@')?;
        Some(format!("{stem}@{}", before(state)?))
    };
    prefixed.chain(suffixed).chain(in_front()).chain(behind()).collect()
}

/// A symbol in two states.
#[derive(Clone, Copy)]
pub(crate) struct Twins {
    pub before: Symbol,
    pub after: Symbol,
}

impl ModelView<'_> {
    /// The twins among the symbols of a finite model.
    pub(crate) fn twins(&self) -> Vec<Twins> {
        let has_table = |symbol: &Symbol| {
            !matches!(self.structure.interpretation(*symbol), Some(Interpretation::Ranked { .. }))
        };
        let symbols = self.shown_symbols().filter(has_table).collect_vec();
        let named: Map<&str, Symbol> =
            symbols.iter().map(|&it| (&*self.pool.info(it).name, it)).collect();
        let twins = |&after: &Symbol| {
            let info = self.pool.info(after);
            let fits = |before: &Symbol| {
                let other = self.pool.info(*before);
                other.domain == info.domain && other.range == info.range
            };
            let names = earlier_names(&info.name);
            let before =
                names.iter().filter_map(|name| named.get(name.as_str()).copied()).find(fits)?;
            Some(Twins { before, after })
        };
        symbols.iter().filter_map(twins).collect()
    }

    /// One line for each place where `twins` differ.
    pub(crate) fn differences(&self, Twins { before, after }: Twins) -> Vec<String> {
        let info = self.pool.info(after);
        let listed = |symbol| {
            let images = self.structure.images(symbol).into_iter().map(|entry| entry.0);
            images.chain(self.structure.conditions(symbol).into_iter().map(|entry| entry.0))
        };
        let difference = |args: &[Node]| {
            let elements = args.iter().copied().map(Element::regular).collect_vec();
            let [old, new] =
                [before, after].map(|it| self.structure.apply(it, info.range, &elements));
            let labels = info
                .domain
                .iter()
                .zip(args)
                .map(|(&sort, &node)| self.label(sort, node))
                .join(", ");
            let call = if args.is_empty() {
                info.name.to_string()
            } else {
                format!("{}({labels})", info.name)
            };
            (old != new).then(|| match info.range {
                Sort::BOOL => format!("{} {call}", if new.is_true() { '+' } else { '-' }),
                sort => {
                    format!("{call} = {}, was {}", self.element(sort, new), self.element(sort, old))
                }
            })
        };
        listed(before)
            .chain(listed(after))
            .sorted()
            .dedup()
            .filter_map(|args| difference(args))
            .collect()
    }
}
