//! From a file to steps about a problem. The text may have been edited, so nothing is assumed.

use std::hash::Hash;

use oscsat_budget::{Budget, Stop};
use oscsat_kernel::{self as kernel, Step};
use oscsat_logic::{
    self as logic, AssertionId, Interval, MAX_NUMERAL, Map, Operator, Origin, Pool, Principle,
    Problem, Sort, Symbol, Term, Theory,
};
use serde::Deserialize;
use serde_json::Deserializer;

use crate::record::Induction;
use crate::record::{
    FORMAT, Finiteness, Header, Order, Record, Rule, Signature, SortId, SymbolId, TermId, VERSION,
};

/// Why a file gives no steps.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum ReadError {
    #[error("the proof has format version {0}, and this oscsat reads version {VERSION}")]
    Version(u32),
    #[error("line {line}: {defect}")]
    Invalid { line: usize, defect: Defect },
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// What is wrong with a line.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum Defect {
    #[error("{0}")]
    Syntax(String),
    #[error("the proof is cut short")]
    CutShort,
    #[error("the proof has {found} steps, and says that it has {stated}")]
    Count { found: usize, stated: usize },
    #[error("the proof goes on after its end")]
    Trailing,
    #[error("the script has no {what} `{name}`, so the proof is for another")]
    Foreign { what: &'static str, name: String },
    #[error("no earlier line defines the {0} {1}")]
    Undefined(&'static str, usize),
    #[error("its number is taken")]
    Twice,
}

/// A step, and where it stands.
#[derive(Debug)]
pub struct StoredStep {
    /// The step.
    pub step: Step,
    /// The line where it ends.
    pub line: usize,
    /// The name of its rule.
    pub rule: &'static str,
}

/// A proof file whose header has been read.
pub struct Document<'a> {
    /// The header.
    pub header: Header,
    lines: Lines<'a>,
}

/// The rest of a text, as JSON values.
struct Lines<'a> {
    rest: &'a str,
    /// The line where the rest starts.
    line: usize,
}

impl<'a> Lines<'a> {
    fn next<T: Deserialize<'a>>(&mut self) -> Result<T, ReadError> {
        let mut values = Deserializer::from_str(self.rest).into_iter();
        let value = match values.next() {
            Some(Ok(value)) => value,
            Some(Err(error)) if !error.is_eof() => {
                self.line += error.line().saturating_sub(1);
                // The position in the message counts from the start of the rest.
                let message = error.to_string();
                let what = message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what);
                return Err(self.invalid(Defect::Syntax(what.into())));
            }
            _ => return Err(self.invalid(Defect::CutShort)),
        };
        let (read, rest) = self.rest.split_at(values.byte_offset());
        self.line += read.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        Ok(value)
    }

    fn invalid(&self, defect: Defect) -> ReadError {
        ReadError::Invalid { line: self.line, defect }
    }
}

impl<'a> Document<'a> {
    /// Reads the header; `None` if `text` does not claim to be a proof.
    pub fn open(text: &'a str) -> Result<Option<Self>, ReadError> {
        /// What the header has in every version.
        #[derive(Deserialize)]
        struct Claim {
            format: String,
            version: u32,
        }
        let start = || Lines { rest: text, line: 1 };
        match start().next::<Claim>().ok().filter(|claim| claim.format == FORMAT) {
            None => Ok(None),
            Some(Claim { version: VERSION, .. }) => {
                let mut lines = start();
                Ok(Some(Self { header: lines.next()?, lines }))
            }
            Some(Claim { version, .. }) => Err(ReadError::Version(version)),
        }
    }

    /// The steps. Their terms are added to the pool of `problem`.
    pub fn steps(
        &mut self,
        problem: &mut Problem,
        budget: &Budget,
    ) -> Result<Vec<StoredStep>, ReadError> {
        let mut tables = Tables::new(problem);
        let mut steps = Vec::new();
        let lines = &mut self.lines;
        let stated = loop {
            tables.pool.charge(budget)?;
            match lines.next()? {
                Record::End { steps } => break steps,
                Record::Step { gives, by } => {
                    let step = tables.step(gives, &by).map_err(|defect| lines.invalid(defect))?;
                    steps.push(StoredStep { step, line: lines.line, rule: by.name() });
                }
                record => tables.define(record).map_err(|defect| lines.invalid(defect))?,
            }
        };
        if stated != steps.len() {
            return Err(lines.invalid(Defect::Count { found: steps.len(), stated }));
        }
        if !lines.rest.trim().is_empty() {
            return Err(lines.invalid(Defect::Trailing));
        }
        Ok(steps)
    }
}

/// What the numbers of the file stand for.
struct Tables<'a> {
    pool: &'a mut Pool,
    script_sorts: Map<String, Sort>,
    script_symbols: Map<String, Vec<Symbol>>,
    sorts: Map<SortId, Sort>,
    symbols: Map<SymbolId, Symbol>,
    terms: Map<TermId, Term>,
}

fn enter<Id: Hash + Eq, T>(table: &mut Map<Id, T>, id: Id, value: T) -> Result<(), Defect> {
    table.insert(id, value).map_or(Ok(()), |_| Err(Defect::Twice))
}

/// `number`, unless sums of such could overflow.
fn small(number: i64) -> Result<i64, Defect> {
    if number.unsigned_abs() > 2 * MAX_NUMERAL.unsigned_abs() {
        return Err(Defect::Syntax("a number is too large".into()));
    }
    Ok(number)
}

impl<'a> Tables<'a> {
    fn new(problem: &'a mut Problem) -> Self {
        let pool = &mut problem.pool;
        let mut script_symbols = Map::<_, Vec<_>>::default();
        for &symbol in &problem.symbols {
            script_symbols.entry(pool.info(symbol).name.to_string()).or_default().push(symbol);
        }
        let named = |&sort: &Sort| (pool.sort_info(sort).name.clone(), sort);
        Self {
            script_sorts: problem.sorts.iter().map(named).collect(),
            script_symbols,
            pool,
            sorts: Map::from_iter([(SortId(0), Sort::BOOL)]),
            symbols: Map::default(),
            terms: Map::from_iter([(TermId(0), Term::FALSE), (TermId(1), Term::TRUE)]),
        }
    }

    fn sort(&self, id: SortId) -> Result<Sort, Defect> {
        self.sorts.get(&id).copied().ok_or(Defect::Undefined("sort", id.0))
    }

    fn sorts(&self, ids: &[SortId]) -> Result<Vec<Sort>, Defect> {
        ids.iter().map(|&id| self.sort(id)).collect()
    }

    fn symbol(&self, id: SymbolId) -> Result<Symbol, Defect> {
        self.symbols.get(&id).copied().ok_or(Defect::Undefined("symbol", id.0))
    }

    fn term(&self, id: TermId) -> Result<Term, Defect> {
        self.terms.get(&id).copied().ok_or(Defect::Undefined("term", id.0))
    }

    fn terms(&self, ids: &[TermId]) -> Result<Vec<Term>, Defect> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    /// The symbol of the script with this name and these sorts.
    fn declared(&self, signature: &Signature, is_interpreted: bool) -> Result<Symbol, Defect> {
        let domain = self.sorts(&signature.arguments)?;
        let range = self.sort(signature.result)?;
        let fits = |&symbol: &Symbol| {
            let info = self.pool.info(symbol);
            info.domain[..] == domain
                && info.range == range
                && self.pool.operator(symbol).is_some() == is_interpreted
        };
        let found = self.script_symbols.get(&signature.name).into_iter().flatten();
        found.copied().find(fits).ok_or_else(|| Defect::Foreign {
            what: "symbol with the signature of",
            name: signature.name.clone(),
        })
    }

    /// Enters a sort, a symbol or a term. Sorts of terms are left for the kernel to check.
    fn define(&mut self, record: Record) -> Result<(), Defect> {
        match record {
            Record::Sort { id, name } => {
                let sort = self.script_sorts.get(&name).copied();
                enter(&mut self.sorts, id, sort.ok_or(Defect::Foreign { what: "sort", name })?)
            }
            Record::Int { id } => enter(&mut self.sorts, id, self.pool.theory_sort(Theory::Int)),
            record => self.define_symbol(record),
        }
    }

    fn define_symbol(&mut self, record: Record) -> Result<(), Defect> {
        let (id, symbol) = match record {
            Record::Symbol(signature) => (signature.id, self.declared(&signature, false)?),
            Record::Theory(signature) => (signature.id, self.declared(&signature, true)?),
            Record::Less { id } => (id, self.pool.integer_order().symbol),
            Record::Numeral { id, value } => (id, self.pool.numeral_symbol(small(value)?)),
            Record::Offset { id, amount } => (id, self.pool.offset_symbol(small(amount)?)),
            Record::Minus { id } => {
                let int = self.pool.theory_sort(Theory::Int);
                (id, self.pool.theory_symbol(Operator::Named, "-", &[int; 2], int))
            }
            Record::New(Signature { id, name, arguments, result }) => {
                let domain = self.sorts(&arguments)?;
                let range = self.sort(result)?;
                (id, self.pool.add_symbol(&name, &domain, range, Origin::Fresh))
            }
            record => return self.define_term(record),
        };
        enter(&mut self.symbols, id, symbol)
    }

    fn define_term(&mut self, record: Record) -> Result<(), Defect> {
        let (id, term) = match record {
            Record::Var { id, name, sort } => (id, self.pool.var(&name, self.sort(sort)?)),
            Record::App { id, symbol, args } => {
                (id, self.pool.app(self.symbol(symbol)?, &self.terms(&args)?))
            }
            Record::Not { id, args: [formula] } => (id, self.pool.not(self.term(formula)?)),
            Record::And { id, args } => (id, self.pool.and(self.terms(&args)?)),
            Record::Or { id, args } => (id, self.pool.or(self.terms(&args)?)),
            Record::Eq { id, args: [left, right] } => {
                (id, self.pool.eq(self.term(left)?, self.term(right)?))
            }
            Record::Ite { id, args } => {
                let [condition, then, otherwise] = args.map(|arg| self.term(arg));
                (id, self.pool.ite(condition?, then?, otherwise?))
            }
            Record::Forall { id, variables, body } => {
                (id, self.pool.forall(&self.terms(&variables)?, self.term(body)?))
            }
            Record::Exists { id, variables, body } => {
                (id, self.pool.exists(&self.terms(&variables)?, self.term(body)?))
            }
            _ => return Ok(()),
        };
        enter(&mut self.terms, id, term)
    }

    fn order(&self, order: &Order) -> Result<logic::Order, Defect> {
        let symbol = self.symbol(order.symbol)?;
        let sort = self.pool.info(symbol).domain.first().copied().unwrap_or(Sort::BOOL);
        Ok(logic::Order { symbol, sort, reflexive: order.reflexive, shape: order.shape })
    }

    fn finiteness(
        &self,
        principle: Principle,
        instance: &Finiteness,
    ) -> Result<kernel::Rule, Defect> {
        Ok(kernel::Rule::Finiteness(logic::Finiteness {
            principle,
            left: self.term(instance.left)?,
            right: self.term(instance.right)?,
            relation: self.term(instance.relation)?,
            member: self.term(instance.member)?,
        }))
    }

    fn induction(&self, induction: &Induction) -> Result<kernel::Induction, Defect> {
        Ok(kernel::Induction {
            order: self.order(&induction.order)?,
            direction: induction.direction,
            variables: self.terms(&induction.variables)?,
            measure: self.term(induction.measure)?,
            property: self.term(induction.property)?,
            bounds: self.terms(&induction.bounds)?,
        })
    }

    fn step(&mut self, gives: TermId, by: &Rule) -> Result<Step, Defect> {
        Ok(Step { conclusion: self.term(gives)?, rule: self.rule(by)? })
    }

    fn rule(&mut self, rule: &Rule) -> Result<kernel::Rule, Defect> {
        Ok(match rule {
            Rule::Assertion { index } => kernel::Rule::Assertion(AssertionId::new(*index as usize)),
            Rule::Ground { premises } => kernel::Rule::Ground { premises: self.terms(premises)? },
            Rule::Instance { premise, variables, values } => kernel::Rule::Instance {
                premise: self.term(*premise)?,
                variables: self.terms(variables)?,
                values: self.terms(values)?,
            },
            Rule::Open { variables, body } => {
                kernel::Rule::Open { variables: self.terms(variables)?, body: self.term(*body)? }
            }
            Rule::Generalize { variables, context, body } => kernel::Rule::Generalize {
                variables: self.terms(variables)?,
                context: self.term(*context)?,
                body: self.term(*body)?,
            },
            Rule::Cases { variable } => kernel::Rule::Cases { variable: self.term(*variable)? },
            Rule::Witness { variables, body, witnesses } => kernel::Rule::Witness {
                variables: self.terms(variables)?,
                body: self.term(*body)?,
                witnesses: self.terms(witnesses)?,
            },
            Rule::Definition { name, body } => {
                kernel::Rule::Definition { name: self.term(*name)?, body: self.term(*body)? }
            }
            Rule::Order(order) => kernel::Rule::Order(self.order(order)?),
            Rule::Induction(induction) => kernel::Rule::Induction(self.induction(induction)?),
            Rule::Z3 { premises, seed } => {
                kernel::Rule::Z3 { premises: self.terms(premises)?, seed: *seed }
            }
            Rule::Theory { formulas, seed } => {
                kernel::Rule::Theory { formulas: self.terms(formulas)?, seed: *seed }
            }
            Rule::Arithmetic {} => kernel::Rule::Arithmetic,
            Rule::Restriction { lower, upper, premises } => {
                let [lower, upper] =
                    [lower, upper].map(|end| end.map(|id| self.term(id)).transpose());
                let interval = Interval { lower: lower?, upper: upper? };
                let less = self.pool.integer_order().symbol;
                kernel::Rule::Restriction { interval, less, premises: self.terms(premises)? }
            }
            Rule::Subterm { name, body } => {
                kernel::Rule::Subterm { name: self.term(*name)?, body: self.term(*body)? }
            }
            Rule::Minimal(instance) => self.finiteness(Principle::Minimal, instance)?,
            Rule::Pigeonhole(instance) => self.finiteness(Principle::Pigeonhole, instance)?,
        })
    }
}
