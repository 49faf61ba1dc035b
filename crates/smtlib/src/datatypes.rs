//! Datatypes: their declarations, their testers, and `match`.
//!
//! An enumeration is an uninterpreted sort with an axiom, so that all engines understand it. Each
//! instance of a datatype with parameters is a datatype of its own.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Args, Operator, Origin, Set, Sort, Symbol, Term, Theory, Variant};

use crate::context::Subject;
use crate::definitions::{Constructor, Field, Template};
use crate::terms::{Bindings, Call};
use crate::{Context, Error, Expr, Fault, Kind, Reader};

/// Z3 has this one built in.
const LIST: &str = "((nil) (insert (head T) (tail (List T))))";

/// One datatype of a declaration.
struct Declared<'a> {
    name: Expr<'a>,
    parameters: Vec<String>,
    constructors: Vec<Expr<'a>>,
}

fn names(list: Expr) -> Result<Vec<String>, Error> {
    list.list("a list of sort parameters")?.iter().map(|it| it.symbol().map(String::from)).collect()
}

/// The name of a constructor or a pattern, and what follows it.
fn split(expr: Expr) -> (Expr, Vec<Expr>) {
    match &expr.children()[..] {
        [name, rest @ ..] => (*name, rest.into()),
        [] => (expr, Vec::new()),
    }
}

fn head_of(expr: Expr) -> Expr {
    expr.children().first().copied().unwrap_or(expr)
}

impl<'a> Declared<'a> {
    /// `body` is a list of constructors, perhaps inside `par`.
    fn new(name: Expr<'a>, body: Expr<'a>) -> Result<Self, Error> {
        Ok(match body.children()[..] {
            [word, parameters, constructors] if word.is("par") => Self {
                name,
                parameters: names(parameters)?,
                constructors: constructors.children().into_vec(),
            },
            _ => Self { name, parameters: Vec::new(), constructors: body.children().into_vec() },
        })
    }

    fn is_enumeration(&self) -> bool {
        self.parameters.is_empty() && self.constructors.iter().all(|it| it.children().len() <= 1)
    }
}

impl Context {
    pub(crate) fn declare_datatype(
        &mut self,
        name: Expr,
        body: Expr,
        budget: &Budget,
    ) -> Result<(), Error> {
        self.declare_group(vec![Declared::new(name, body)?], budget)
    }

    /// The form of SMT-LIB 2.6, or Z3's older `(declare-datatypes (parameter …) ((name constructor
    /// …) …))`.
    pub(crate) fn declare_datatypes(
        &mut self,
        heads: Expr,
        bodies: Expr,
        budget: &Budget,
    ) -> Result<(), Error> {
        let sorts = heads.list("a list of sorts")?;
        let list = bodies.list("a list of datatypes")?;
        let mut group = Vec::new();
        if sorts.iter().all(|sort| sort.kind() != Kind::List) {
            for (name, constructors) in list.into_iter().map(split) {
                group.push(Declared { name, parameters: names(heads)?, constructors });
            }
        } else if sorts.len() == list.len() {
            for (sort, body) in sorts.into_iter().zip(list) {
                let [name, arity] = sort.pair("a sort and its arity")?;
                let declared = Declared::new(name, body)?;
                if arity.numeral()? != declared.parameters.len() as u64 {
                    return Err(arity.expected("the number of the datatype's parameters"));
                }
                group.push(declared);
            }
        } else {
            return Err(bodies.expected("one list of constructors for each sort"));
        }
        self.declare_group(group, budget)
    }

    fn declare_group(&mut self, mut group: Vec<Declared>, budget: &Budget) -> Result<(), Error> {
        if let Some(empty) = group.iter().find(|it| it.constructors.is_empty()) {
            return Err(empty.name.expected("at least one constructor"));
        }
        for enumeration in group.extract_if(.., |it| it.is_enumeration()).collect_vec() {
            self.declare_enumeration(&enumeration, budget)?;
        }
        for declared in &group {
            self.declare_sort(declared.name, declared.parameters.len() as u64)?;
        }
        let mut plain = Vec::new();
        for declared in &group {
            let template = Arc::new(self.template(
                &declared.name.symbol()?,
                &declared.parameters,
                &declared.constructors,
            )?);
            if template.arity == 0 {
                plain.push((declared.name, template));
            } else {
                self.templates.insert(self.level(), &template.name.clone(), template);
            }
        }
        let mut sorts = Vec::new();
        for (name, template) in &plain {
            let sort = self.sort(*name, budget)?;
            self.fill(*name, sort, template, &[], budget)?;
            sorts.push(sort);
        }
        match plain.iter().zip(sorts).find(|&(_, sort)| !self.is_inhabited(sort)) {
            Some(((name, _), _)) => Err(name.expected("a datatype that has some finite value")),
            None => Ok(()),
        }
    }

    fn template(
        &mut self,
        name: &str,
        parameters: &[String],
        exprs: &[Expr],
    ) -> Result<Template, Error> {
        let mut constructors = Vec::new();
        for (name, exprs) in exprs.iter().copied().map(split) {
            let mut fields = Vec::new();
            for field in exprs {
                let [name, sort] = field.pair("a field, (name sort)")?;
                fields.push(Field {
                    name: name.symbol()?.into(),
                    sort: self.pattern(sort, parameters)?,
                });
            }
            constructors.push(Constructor { name: name.symbol()?.into(), fields });
        }
        Ok(Template { name: name.into(), arity: parameters.len(), constructors })
    }

    /// Declares Z3's `List`.
    pub(crate) fn declare_list(&mut self) -> Result<(), Error> {
        self.declare_constructor("List", 1);
        if let Some(sexp) = Reader::new(LIST.as_bytes()).next(&Budget::unlimited())? {
            let template = self.template("List", &["T".into()], &sexp.root().children())?;
            self.templates.insert(self.level(), "List", template.into());
        }
        Ok(())
    }

    /// Makes `sort` the instance of `template` for these `parameters`. Errors point to `place`.
    pub(crate) fn fill(
        &mut self,
        place: Expr,
        sort: Sort,
        template: &Template,
        parameters: &[Sort],
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut variants = Vec::new();
        for Constructor { name, fields } in &template.constructors {
            let sorts =
                fields.iter().map(|field| self.instantiate(place, &field.sort, parameters, budget));
            let sorts: Vec<Sort> = sorts.try_collect()?;
            let origin = Origin::Theory(Operator::Constructor);
            let constructor = self.declare_named(place, name, &sorts, sort, origin)?;
            let tester = self.pool.theory_symbol(
                Operator::Tester(constructor),
                &format!("is-{name}"),
                &[sort],
                Sort::BOOL,
            );
            let origin = Origin::Theory(Operator::Selector(tester));
            let selectors = fields.iter().zip(sorts).map(|(field, range)| {
                self.declare_named(place, &field.name, &[sort], range, origin.clone())
            });
            variants.push(Variant { constructor, tester, selectors: selectors.try_collect()? });
        }
        self.pool.sort_info_mut(sort).theory = Some(Theory::Datatype(variants));
        Ok(())
    }

    /// Whether the constructors of `sort` make any value at all.
    fn is_inhabited(&self, sort: Sort) -> bool {
        let pool = &self.pool;
        let mut open = pool
            .with_components([sort])
            .into_iter()
            .filter(|&it| !pool.variants(it).is_empty())
            .collect::<Set<_>>();
        loop {
            let is_buildable = |variant: &Variant| {
                pool.info(variant.constructor).domain.iter().all(|it| !open.contains(it))
            };
            let built = open
                .iter()
                .copied()
                .filter(|&it| pool.variants(it).iter().any(is_buildable))
                .collect_vec();
            if built.is_empty() {
                return open.is_empty();
            }
            built.iter().for_each(|sort| _ = open.remove(sort));
        }
    }

    /// Makes the instance of a datatype that `call` constructs, if its arguments tell the
    /// parameters.
    pub(crate) fn infer_instance(&mut self, call: Call, budget: &Budget) -> Result<(), Error> {
        for template in self.templates.all().cloned().collect_vec() {
            let Some(constructor) = template.constructors.iter().find(|it| it.name == call.name)
            else {
                continue;
            };
            let parameter = |index| {
                let at =
                    constructor.fields.iter().position(|field| field.sort.is_parameter(index))?;
                Some(self.pool.sort(*call.args.get(at)?))
            };
            if let Some(parameters) = (0..template.arity).map(parameter).collect::<Option<Vec<_>>>()
            {
                self.instance(call.expr, &template.name, &parameters, budget)?;
            }
        }
        Ok(())
    }

    fn declare_enumeration(&mut self, declared: &Declared, budget: &Budget) -> Result<(), Error> {
        let sort = self.declare_plain_sort(declared.name)?;
        let names = declared.constructors.iter().map(|&constructor| head_of(constructor));
        let symbols: Vec<Symbol> =
            names.map(|name| self.declare(name, &[], sort, Origin::Constructor)).try_collect()?;
        let values = symbols.iter().map(|&symbol| self.pool.app(symbol, &[])).collect_vec();
        self.pool.sort_info_mut(sort).constructors = symbols;
        let var = self.pool.var("e", sort);
        let cases = values.iter().map(|&value| self.pool.eq(var, value)).collect_vec();
        let covered = self.pool.or(cases);
        let parts = [self.distinct(&values, budget)?, self.pool.forall(&[var], covered)];
        let axiom = self.pool.and(parts);
        self.give_meaning(Subject::Sort(sort), axiom);
        Ok(())
    }

    fn variant(&self, name: &str, value: Term) -> Option<&Variant> {
        let variants = self.pool.variants(self.pool.sort(value));
        variants.iter().find(|variant| self.pool.info(variant.constructor).name == name)
    }

    /// That `value` was made by the constructor of this `name`, if its sort has one.
    pub(crate) fn tester(&mut self, name: &str, value: Term) -> Option<Term> {
        if let Some(tester) = self.variant(name, value).map(|variant| variant.tester) {
            return Some(self.pool.app(tester, &[value]));
        }
        let constructors = &self.pool.sort_info(self.pool.sort(value)).constructors;
        let constructor = *constructors.iter().find(|&&it| self.pool.info(it).name == name)?;
        let constant = self.pool.app(constructor, &[]);
        Some(self.pool.eq(value, constant))
    }

    /// `((_ update-field selector) value field)`
    pub(crate) fn update_field(&mut self, selector: Expr, call: Call) -> Result<Term, Error> {
        let value = call.args[0];
        let name = head_of(selector).symbol()?;
        let is_named = |&symbol: &Symbol| self.pool.info(symbol).name == name;
        let mut variants = self.pool.variants(self.pool.sort(value)).iter();
        let found =
            variants.find_map(|it| Some((it.clone(), it.selectors.iter().position(is_named)?)));
        let (variant, at) =
            found.ok_or_else(|| selector.expected("a field of the argument's sort"))?;
        let mut fields: Args =
            variant.selectors.iter().map(|&it| self.pool.app(it, &[value])).collect();
        fields[at] = self.converted(call.exprs[1], call.args[1], self.pool.sort(fields[at]))?;
        let [fits, updated] =
            [self.pool.app(variant.tester, &[value]), self.pool.app(variant.constructor, &fields)];
        Ok(self.pool.ite(fits, updated, value))
    }

    /// When `value` fits `pattern`, and the values of the pattern's variables.
    fn case<'a>(&mut self, pattern: Expr<'a>, value: Term) -> Result<(Term, Bindings<'a>), Error> {
        let (head, variables) = split(pattern);
        let name = head.symbol()?;
        let Some(test) = self.tester(&name, value) else {
            return match pattern.kind() {
                Kind::List => Err(head.expected("a constructor of the argument's sort")),
                _ => Ok((Term::TRUE, Bindings::from_elem((name, value), 1))),
            };
        };
        let selectors =
            self.variant(&name, value).map(|it| it.selectors.clone()).unwrap_or_default();
        if selectors.len() != variables.len() {
            return Err(pattern.error(Fault::Arity {
                name: name.into(),
                expected: selectors.len(),
                found: variables.len(),
            }));
        }
        let fields = variables.iter().zip(selectors).map(|(variable, selector)| {
            Ok((variable.symbol()?, self.pool.app(selector, &[value])))
        });
        Ok((test, fields.collect::<Result<_, Error>>()?))
    }

    /// `(match subject cases)`
    pub(crate) fn matching(
        &mut self,
        subject: Expr,
        cases: Expr,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let value = self.term(subject, budget)?;
        let sort = self.pool.sort(value);
        let count = self.pool.variants(sort).len() + self.pool.sort_info(sort).constructors.len();
        let mut tests = Vec::new();
        let mut results = Vec::new();
        for case in cases.list("a list of cases")? {
            let [pattern, body] = case.pair("a case, (pattern term)")?;
            let (test, bindings) = self.case(pattern, value)?;
            let result = self.under(&bindings, |this| this.term(body, budget))?;
            self.check_sort(
                body,
                result,
                self.pool.sort(results.first().copied().unwrap_or(result)),
            )?;
            tests.push(test);
            results.push(result);
        }
        let is_exhaustive = tests.contains(&Term::TRUE) || tests.iter().unique().count() == count;
        let last = results.pop().filter(|_| is_exhaustive && count > 0);
        let last =
            last.ok_or_else(|| cases.expected("a case for every constructor of a datatype"))?;
        let arms = tests.into_iter().zip(results);
        Ok(arms.rfold(last, |rest, (test, result)| self.pool.ite(test, result, rest)))
    }
}
