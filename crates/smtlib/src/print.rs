//! Printing terms and declarations, in a size linear in the shared term.

use itertools::Itertools;
use oscsat_logic::{Map, Op, Operator, Origin, Pool, Quantifier, Set, Sort, Symbol, Term, deep};

use crate::names::{is_harmless, quote, simplified};
use crate::syntax::number;
use crate::terms::CORE;

/// A term that is used twice gets a `let` once it has more nodes than this.
const SHARE_ABOVE: u32 = 24;

/// Who is to read what is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Audience {
    /// The user's script: built-in orders and sort instances keep their spelling.
    Script,
    /// Any solver, to which theories are uninterpreted.
    Uninterpreted,
    /// A solver with theories.
    Theories,
}

/// A term that has been given a name, with the one that it had.
struct Shadowed {
    term: Term,
    before: Option<String>,
}

/// Prints the terms of one pool.
pub struct Printer<'a> {
    pool: &'a Pool,
    audience: Audience,
    symbols: Map<Symbol, String>,
    sorts: Map<Sort, String>,
    /// The variables and `let`s in scope.
    bound: Map<Term, String>,
    taken: Set<String>,
    suffixes: Map<String, usize>,
    out: String,
}

impl<'a> Printer<'a> {
    /// A printer of text for the script that the pool was read from.
    pub fn new(pool: &'a Pool) -> Self {
        Self {
            pool,
            audience: Audience::Script,
            symbols: Map::default(),
            sorts: Map::default(),
            bound: Map::default(),
            taken: Set::default(),
            suffixes: Map::default(),
            out: String::new(),
        }
    }

    /// A printer of a new script over `symbols`, for any solver. Overloaded names, and those that
    /// a theory or a solver may claim, get a suffix.
    pub fn standalone(pool: &'a Pool, symbols: &[Symbol]) -> Self {
        let mut printer = Self { audience: Audience::Uninterpreted, ..Self::new(pool) };
        let claimed = |name: &str| {
            !name.starts_with(|c: char| c.is_alphanumeric() || c == '_')
                || ["abs", "div", "mod", "rem", "Int", "Real", "to_real", "to_int", "is_int"]
                    .contains(&name)
        };
        let mut seen = Set::default();
        for &symbol in symbols {
            let name = &pool.info(symbol).name;
            if claimed(name) || pool.operator(symbol).is_some() || !seen.insert(name) {
                let name = printer.pick(&format!("_{name}"));
                printer.symbols.insert(symbol, quote(&name).into());
            }
        }
        for sort in pool
            .sorts()
            .filter(|&it| claimed(&pool.sort_info(it).name) || pool.theory(it).is_some())
        {
            let name = format!("_{}!{}", pool.sort_info(sort).name, sort.index());
            printer.sorts.insert(sort, quote(&name).into());
        }
        printer
    }

    /// A printer of a new script with theories over `symbols`. Those keep their names where that is
    /// safe.
    pub fn with_theories(pool: &'a Pool, symbols: &[Symbol]) -> Self {
        let mut printer = Self { audience: Audience::Theories, ..Self::new(pool) };
        let is_named = |&symbol: &Symbol| {
            matches!(
                pool.operator(symbol),
                None | Some(Operator::Constructor | Operator::Selector(_))
            )
        };
        let mut seen = Set::default();
        for symbol in symbols.iter().copied().filter(is_named) {
            let name = &pool.info(symbol).name;
            if !is_harmless(name) || !seen.insert(name) {
                let name = printer.pick(&simplified(name));
                printer.symbols.insert(symbol, name);
            }
        }
        let mut seen = Set::default();
        for sort in pool.sorts().skip(1) {
            let name = &pool.sort_info(sort).name;
            if !is_harmless(name) || !seen.insert(name) {
                printer.sorts.insert(sort, format!("{}.{}", simplified(name), sort.index()));
            }
        }
        printer
    }

    /// Gives the free `variable` a name as a constant, and returns its declaration.
    pub fn declare_variable(&mut self, variable: Term) -> String {
        let name = self.pick(&simplified(self.pool.name(variable)));
        let declaration = format!("(declare-const {name} {})", self.sort(self.pool.sort(variable)));
        self.bound.insert(variable, name);
        declaration
    }

    /// A sort.
    pub fn sort(&self, sort: Sort) -> String {
        let info = self.pool.sort_info(sort);
        let theory = info.theory.as_ref().filter(|_| self.audience != Audience::Uninterpreted);
        if let Some(spelling) =
            theory.and_then(|theory| deep(|| theory.spelling(|part| self.sort(part))))
        {
            return spelling;
        }
        let special = if self.audience == Audience::Script {
            info.spelling.as_ref()
        } else {
            self.sorts.get(&sort)
        };
        special.cloned().unwrap_or_else(|| quote(&info.name).into())
    }

    /// A symbol.
    pub fn symbol(&self, symbol: Symbol) -> String {
        let info = self.pool.info(symbol);
        let name =
            || self.symbols.get(&symbol).cloned().unwrap_or_else(|| quote(&info.name).into());
        let qualified = || format!("(as {} {})", name(), self.sort(info.range));
        let is_for_script = self.audience == Audience::Script;
        match &info.origin {
            _ if self.audience == Audience::Uninterpreted => name(),
            Origin::Builtin(spelling) if is_for_script => spelling.clone(),
            Origin::Theory(Operator::Numeral(value)) => number(*value),
            Origin::Theory(Operator::Tester(constructor)) if is_for_script => {
                format!("(_ is {})", quote(&self.pool.info(*constructor).name))
            }
            Origin::Theory(Operator::Tester(constructor)) => {
                format!("(_ is {})", self.symbol(*constructor))
            }
            Origin::Theory(Operator::Named) => info.name.to_string(),
            Origin::Theory(Operator::Qualified) => qualified(),
            // Other instances of its datatype have a constructor of the same name and arguments.
            Origin::Theory(Operator::Constructor)
                if is_for_script
                    && info.domain.is_empty()
                    && self.pool.sort_info(info.range).spelling.is_some() =>
            {
                qualified()
            }
            _ => name(),
        }
    }

    /// `(declare-sort …)`
    pub fn declare_sort(&self, sort: Sort) -> String {
        format!("(declare-sort {} 0)", self.sort(sort))
    }

    /// `(declare-fun …)`
    pub fn declare_fun(&self, symbol: Symbol) -> String {
        let info = self.pool.info(symbol);
        let domain = info.domain.iter().map(|&sort| self.sort(sort)).join(" ");
        format!("(declare-fun {} ({domain}) {})", self.symbol(symbol), self.sort(info.range))
    }

    /// `(define-fun symbol (params) sort body)`
    pub fn define_fun(&mut self, symbol: Symbol, params: &[Term], body: Term) -> String {
        let [head, body] = self.definition(symbol, params, body);
        format!("(define-fun {head} {body})")
    }

    /// `symbol (params) sort`, and the body.
    pub(crate) fn definition(
        &mut self,
        symbol: Symbol,
        params: &[Term],
        body: Term,
    ) -> [String; 2] {
        let outer = self.enter(params);
        let params = std::mem::take(&mut self.out);
        let sort = self.sort(self.pool.sort(body));
        let body = self.term(body);
        self.leave(outer);
        [format!("{} {params} {sort}", self.symbol(symbol)), body]
    }

    /// A term or formula, on one line.
    pub fn term(&mut self, term: Term) -> String {
        self.scope(term, true);
        std::mem::take(&mut self.out)
    }

    /// Takes a name that hides nothing in scope.
    fn pick(&mut self, stem: &str) -> String {
        let stem = stem.trim_start_matches(['@', '.']);
        let mut name = stem.to_owned();
        while self.pool.is_reserved(&name) || CORE.contains(&&*name) || self.taken.contains(&name) {
            let suffix = self.suffixes.entry_ref(stem).or_insert(0);
            *suffix += 1;
            name = format!("{stem}{suffix}");
        }
        self.taken.insert(name.clone());
        name
    }

    /// Names `term`, and returns what [`Printer::leave`] needs to undo that.
    fn name(&mut self, term: Term, stem: &str) -> Shadowed {
        let is_risky = self.audience == Audience::Theories && !is_harmless(stem);
        let name = if is_risky { self.pick(&simplified(stem)) } else { self.pick(stem) };
        self.out.push_str(&quote(&name));
        Shadowed { term, before: self.bound.insert(term, name) }
    }

    /// Prints a list of sorted variables and brings them into scope.
    fn enter(&mut self, vars: &[Term]) -> Vec<Shadowed> {
        let pool = self.pool;
        let mut outer = Vec::new();
        self.out.push('(');
        for (index, &var) in vars.iter().enumerate() {
            self.out.push_str(if index == 0 { "(" } else { " (" });
            outer.push(self.name(var, pool.name(var)));
            let sort = self.sort(pool.sort(var));
            self.out.extend([" ", &sort, ")"]);
        }
        self.out.push(')');
        outer
    }

    fn leave(&mut self, outer: Vec<Shadowed>) {
        for Shadowed { term, before } in outer.into_iter().rev() {
            let name = match before {
                Some(before) => self.bound.insert(term, before),
                None => self.bound.remove(&term),
            };
            self.taken.remove(&name.unwrap_or_default());
        }
        if self.bound.is_empty() {
            self.suffixes.clear();
        }
    }

    /// The large subterms that `root` uses twice and that can be named here, innermost first.
    /// Only the outermost scope looks under binders, which keeps deep nests linear.
    fn shared(&self, root: Term, outermost: bool) -> Vec<Term> {
        let mut uses = Map::<Term, u32>::default();
        let mut stack = vec![root];
        while let Some(term) = stack.pop() {
            let count = uses.entry(term).or_insert(0);
            *count += 1;
            let opaque =
                self.bound.contains_key(&term) || !outermost && self.pool.binder(term).is_some();
            if *count == 1 && !opaque {
                stack.extend(self.pool.args(term));
            }
        }
        let mut sizes = Map::<Term, u32>::default();
        let mut shared = Vec::new();
        for term in uses.keys().copied().filter(|t| !self.bound.contains_key(t)).sorted() {
            let size = |arg: &Term| {
                let unseen = if self.bound.contains_key(arg) { 1 } else { SHARE_ABOVE };
                sizes.get(arg).copied().unwrap_or(unseen)
            };
            let mut size = self.pool.args(term).iter().map(size).fold(1, u32::saturating_add);
            let nameable = !outermost || self.pool.is_closed(term);
            if uses[&term] > 1 && size > SHARE_ABOVE && nameable {
                shared.push(term);
                size = 1;
            }
            sizes.insert(term, size);
        }
        shared
    }

    fn scope(&mut self, root: Term, outermost: bool) {
        let outermost = outermost && self.pool.is_closed(root);
        let mut outer = Vec::new();
        for term in self.shared(root, outermost) {
            self.out.push_str("(let ((");
            let start = self.out.len();
            self.write(term);
            let value = self.out.split_off(start);
            outer.push(self.name(term, "?s"));
            self.out.extend([" ", &value, ")) "]);
        }
        self.write(root);
        self.out.extend(outer.iter().map(|_| ')'));
        self.leave(outer);
    }

    fn write(&mut self, term: Term) {
        if let Some(name) = self.bound.get(&term) {
            return self.out.push_str(&quote(name));
        }
        let pool = self.pool;
        let args = self.pool.args(term);
        let operator =
            |term| pool.operator_of(term).filter(|_| self.audience != Audience::Uninterpreted);
        if let Some(Operator::Offset(amount)) = operator(term) {
            self.list(if amount < 0 { "-" } else { "+" }, args);
            self.out.pop();
            return self.out.push_str(&format!(" {})", amount.unsigned_abs()));
        }
        match pool.op(term) {
            Op::Not
                if operator(args[0]) == Some(Operator::Less)
                    && !self.bound.contains_key(&args[0]) =>
            {
                self.list("<=", &[pool.args(args[0])[1], pool.args(args[0])[0]]);
            }
            Op::Const(value) => self.out.push_str(if value { "true" } else { "false" }),
            Op::Var(_) => self.out.push_str(&quote(pool.name(term))),
            Op::App(symbol) => self.list(&self.symbol(symbol), args),
            Op::Not => self.list("not", args),
            Op::And => self.list("and", args),
            Op::Or
                if args.len() == 2
                    && pool.op(args[0]) == Op::Not
                    && !self.bound.contains_key(&args[0]) =>
            {
                self.list("=>", &[pool.args(args[0])[0], args[1]]);
            }
            Op::Or => self.list("or", args),
            Op::Eq => self.list("=", args),
            Op::Ite => self.list("ite", args),
            Op::Bind(quantifier) => self.binder(quantifier, args),
        }
    }

    fn binder(&mut self, quantifier: Quantifier, args: &[Term]) {
        let Some((&body, vars)) = args.split_last() else { return };
        self.out.push_str(if quantifier == Quantifier::Forall { "(forall " } else { "(exists " });
        // Names for terms about an outer variable of the same id mean nothing inside.
        let mut hidden = Vec::new();
        if vars.iter().any(|var| self.bound.contains_key(var)) {
            let stale =
                |&term: &Term, _: &mut String| vars.iter().any(|&v| self.pool.mentions(term, v));
            hidden.extend(self.bound.extract_if(stale));
        }
        let outer = self.enter(vars);
        self.out.push(' ');
        deep(|| self.scope(body, false));
        self.out.push(')');
        self.leave(outer);
        self.bound.extend(hidden);
    }

    fn list(&mut self, head: &str, args: &[Term]) {
        if args.is_empty() {
            return self.out.push_str(head);
        }
        self.out.extend(["(", head]);
        for &arg in args {
            self.out.push(' ');
            deep(|| self.write(arg));
        }
        self.out.push(')');
    }
}
