//! The sorts and terms of theories in a pool.

use itertools::Itertools;

use crate::theory::OperatorKey;
use crate::{
    MAX_NUMERAL, Operator, Order, Origin, Pool, Set, Shape, Sort, Symbol, Term, Theory, Variant,
};

impl Pool {
    /// The one sort of a `theory` other than a datatype.
    pub fn theory_sort(&mut self, theory: Theory) -> Sort {
        if let Some(&sort) = self.theory_sorts.get(&theory) {
            return sort;
        }
        let name = theory.spelling(|sort| self.sort_info(sort).name.clone());
        let sort = self.add_sort(&name.unwrap_or_default());
        self.sort_info_mut(sort).theory = Some(theory.clone());
        self.theory_sorts.insert(theory, sort);
        sort
    }

    /// What `sort` is, if it is interpreted. `Bool` and enumerations do not count.
    pub fn theory(&self, sort: Sort) -> Option<&Theory> {
        self.sort_info(sort).theory.as_ref()
    }

    /// Whether `sort` is `Int`.
    pub fn is_int(&self, sort: Sort) -> bool {
        self.theory(sort) == Some(&Theory::Int)
    }

    /// The variants of a datatype; none for another sort.
    pub fn variants(&self, sort: Sort) -> &[Variant] {
        if let Some(Theory::Datatype(variants)) = self.theory(sort) { variants } else { &[] }
    }

    /// The sorts that the values of `sort` are made of.
    pub fn components(&self, sort: Sort) -> Vec<Sort> {
        match self.theory(sort) {
            Some(Theory::Array(sorts)) => sorts.clone(),
            Some(Theory::Seq(element)) => vec![*element],
            _ => {
                let selectors = self.variants(sort).iter().flat_map(|variant| &variant.selectors);
                selectors.map(|&selector| self.info(selector).range).collect()
            }
        }
    }

    /// `sorts`, and all that their values are made of, sorted.
    pub fn with_components(&self, sorts: impl IntoIterator<Item = Sort>) -> Vec<Sort> {
        let mut all = Set::default();
        let mut pending = Vec::from_iter(sorts);
        while let Some(sort) = pending.pop() {
            if all.insert(sort) {
                pending.extend(self.components(sort));
            }
        }
        all.into_iter().sorted().collect()
    }

    /// What `symbol` is, if it is interpreted.
    pub fn operator(&self, symbol: Symbol) -> Option<Operator> {
        if let Origin::Theory(operator) = self.info(symbol).origin { Some(operator) } else { None }
    }

    /// The same for the head of `term`.
    pub fn operator_of(&self, term: Term) -> Option<Operator> {
        self.operator(self.head(term)?)
    }

    /// Whether some subterm of `formulas` has an interpreted sort.
    pub fn uses_theories(&self, formulas: impl IntoIterator<Item = Term>) -> bool {
        self.sorts().any(|sort| self.theory(sort).is_some())
            && self.subterms(formulas).iter().any(|&term| self.theory(self.sort(term)).is_some())
    }

    /// The one symbol for `operator` with this name and these sorts.
    pub fn theory_symbol(
        &mut self,
        operator: Operator,
        name: &str,
        domain: &[Sort],
        range: Sort,
    ) -> Symbol {
        let sorts = domain.iter().copied().chain([range]).collect();
        let key = OperatorKey { operator, name: name.into(), sorts };
        if let Some(&symbol) = self.operators.get(&key) {
            return symbol;
        }
        let symbol = self.add_symbol(name, domain, range, Origin::Theory(operator));
        self.operators.insert(key, symbol);
        symbol
    }

    /// The operator of Z3 that is spelled `name`, applied to `args`.
    pub fn named(&mut self, name: &str, args: &[Term], range: Sort) -> Term {
        let domain = args.iter().map(|&arg| self.sort(arg)).collect_vec();
        let symbol = self.theory_symbol(Operator::Named, name, &domain, range);
        self.app(symbol, args)
    }

    /// The constant for the integer `value`.
    pub fn numeral_symbol(&mut self, value: i64) -> Symbol {
        let int = self.theory_sort(Theory::Int);
        self.theory_symbol(Operator::Numeral(value), &value.to_string(), &[], int)
    }

    /// The integer `value`.
    pub fn numeral(&mut self, value: i64) -> Term {
        let symbol = self.numeral_symbol(value);
        self.app(symbol, &[])
    }

    /// The function that adds `amount`.
    pub fn offset_symbol(&mut self, amount: i64) -> Symbol {
        let int = self.theory_sort(Theory::Int);
        self.theory_symbol(Operator::Offset(amount), &format!("{amount:+}"), &[int], int)
    }

    /// `term + amount`, with its numbers added up.
    pub fn offset(&mut self, term: Term, amount: i64) -> Term {
        let sum = |other: i64| Some(other + amount).filter(|sum| sum.abs() <= MAX_NUMERAL);
        match self.operator_of(term) {
            _ if amount == 0 => return term,
            Some(Operator::Numeral(value)) => {
                if let Some(sum) = sum(value) {
                    return self.numeral(sum);
                }
            }
            Some(Operator::Offset(inner)) => {
                if let Some(sum) = sum(inner) {
                    return self.offset(self.args(term)[0], sum);
                }
            }
            _ => {}
        }
        let symbol = self.offset_symbol(amount);
        self.app(symbol, &[term])
    }

    /// `<` on the integers.
    pub fn integer_order(&mut self) -> Order {
        let sort = self.theory_sort(Theory::Int);
        let symbol = self.theory_symbol(Operator::Less, "<", &[sort; 2], Sort::BOOL);
        Order { symbol, sort, reflexive: false, shape: Shape::Total }
    }

    /// `low < high`, for integers.
    pub fn less(&mut self, low: Term, high: Term) -> Term {
        self.integer_order().less(self, low, high)
    }

    /// `low ≤ high`, for integers.
    pub fn at_most(&mut self, low: Term, high: Term) -> Term {
        let reverse = self.less(high, low);
        self.not(reverse)
    }
}
