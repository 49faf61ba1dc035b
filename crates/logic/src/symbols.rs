//! Adding sorts and symbols to a pool, under names that do not clash.

use crate::{Origin, Pool, Sort, SortInfo, Symbol, SymbolInfo};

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
