//! Sorts, symbols and their names.

use smallvec::SmallVec;

use crate::{Name, Operator, Pool, Theory, id};

id! {
    /// A sort of a [`Pool`].
    pub Sort
}

id! {
    /// A constant, function or relation symbol of a [`Pool`].
    pub Symbol
}

impl Sort {
    /// The sort of formulas.
    pub const BOOL: Self = Self::new(0);
}

/// What is known of a sort.
#[derive(Clone, Debug)]
pub struct SortInfo {
    /// Its name, without quotes.
    pub name: String,
    /// How a script writes it, if not by name: `(Pair A B)`.
    pub spelling: Option<String>,
    /// The values of an enumeration; empty for an uninterpreted sort.
    pub constructors: Vec<Symbol>,
    /// What it is, if it is interpreted.
    pub theory: Option<Theory>,
}

/// Where a symbol comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user declared it.
    Declared,
    /// It is a value of an enumeration.
    Constructor,
    /// It is built in, and a script writes it like this: `(_ linear-order 0)`.
    Builtin(String),
    /// `define-fun-rec` gave it its meaning.
    Recursive,
    /// A theory interprets it.
    Theory(Operator),
    /// The reader made it up, to spell out a `lambda` or a transitive closure.
    Auxiliary,
    /// The solver made it up: a Skolem symbol, a guard or the name of a subterm.
    Fresh,
}

impl Origin {
    /// Whether the assertions may have the symbol.
    pub fn is_users(&self) -> bool {
        *self != Self::Fresh
    }

    /// Whether a script can name the symbol.
    pub fn is_writable(&self) -> bool {
        !matches!(self, Self::Fresh | Self::Auxiliary)
    }
}

/// What is known of a symbol.
#[derive(Clone, Debug)]
pub struct SymbolInfo {
    /// Its name, without quotes.
    pub name: Name,
    /// The sorts of its arguments.
    pub domain: SmallVec<[Sort; 4]>,
    /// The sort of its value.
    pub range: Sort,
    /// Where it comes from.
    pub origin: Origin,
}

impl Pool {
    /// Adds an uninterpreted sort.
    pub fn add_sort(&mut self, name: &str) -> Sort {
        self.sorts.push(SortInfo {
            name: name.into(),
            spelling: None,
            constructors: Vec::new(),
            theory: None,
        });
        Sort::new(self.sorts.len() - 1)
    }

    /// Adds a symbol.
    pub fn add_symbol(
        &mut self,
        name: &str,
        domain: &[Sort],
        range: Sort,
        origin: Origin,
    ) -> Symbol {
        self.reserve_name(name);
        self.symbols.push(SymbolInfo { name: name.into(), domain: domain.into(), range, origin });
        Symbol::new(self.symbols.len() - 1)
    }

    /// Adds a symbol of the solver's own, with an unused name that starts with `stem`.
    pub fn fresh_symbol(&mut self, stem: &str, domain: &[Sort], range: Sort) -> Symbol {
        let name = self.fresh_name(stem);
        self.add_symbol(&name, domain, range, Origin::Fresh)
    }

    /// Reserves and returns an unused name that starts with `stem`.
    pub fn fresh_name(&mut self, stem: &str) -> String {
        // SMT-LIB keeps names that start with these for solvers, and cvc5 rejects them.
        let stem = stem.trim_start_matches(['@', '.']);
        loop {
            let count = self.stems.entry(stem.into()).or_insert(0);
            *count += 1;
            let name = format!("{stem}!{count}");
            if self.names.insert(name.as_str().into()) {
                return name;
            }
        }
    }

    /// Keeps `name` from being given to a fresh symbol or a printed variable.
    pub fn reserve_name(&mut self, name: &str) {
        self.names.insert(name.into());
    }

    /// Whether a symbol has this name.
    pub fn is_reserved(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// What is known of `sort`.
    pub fn sort_info(&self, sort: Sort) -> &SortInfo {
        &self.sorts[sort.index()]
    }

    /// Changes what is known of `sort`.
    pub fn sort_info_mut(&mut self, sort: Sort) -> &mut SortInfo {
        &mut self.sorts[sort.index()]
    }

    /// What is known of `symbol`.
    pub fn info(&self, symbol: Symbol) -> &SymbolInfo {
        &self.symbols[symbol.index()]
    }

    /// Gives `symbol` an unused name that starts with its old one.
    pub fn rename(&mut self, symbol: Symbol) {
        let old = self.info(symbol).name.clone();
        self.symbols[symbol.index()].name = self.fresh_name(&old).into();
    }

    /// All symbols, oldest first.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (0..self.symbols.len()).map(Symbol::new)
    }

    /// All sorts, `Bool` first.
    pub fn sorts(&self) -> impl ExactSizeIterator<Item = Sort> + use<> {
        (0..self.sorts.len()).map(Sort::new)
    }
}
