//! A model with theories: finitely many elements for each uninterpreted sort, and a `define-fun`
//! for each symbol. Names that Z3 might misread are changed, in a way that depends on the script
//! alone.

use itertools::Itertools;
use oscsat_logic::{Map, Origin, Pool, Problem, Set, Sort, Symbol, Theory};
use oscsat_render::{Dialect, ModelView};
use oscsat_smtlib::{Expr, Kind, Preamble, Printer, quote};
use oscsat_structure::{Bound, Element, Node, Structure};
use serde::{Deserialize, Serialize};

use crate::query::preamble;
use crate::text::{Define, Defines, parse, rewritten};

/// The most elements of one sort in a stored model.
const MAX_SIZE: usize = 1_000_000;

/// The elements of a sort `S` are `S!val!0` and so on.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Universe {
    /// The name of the sort.
    pub sort: String,
    /// How many elements it has.
    pub size: usize,
}

/// A structure, as SMT-LIB. A function from `define-fun-rec` may be left to its own definition.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Definitions {
    /// One for each uninterpreted sort.
    pub universes: Vec<Universe>,
    /// The `define-fun`s, each after those that it uses. One whose name has a `!` is only a helper.
    pub definitions: Vec<String>,
}

pub(crate) fn element(sort: &str, index: usize) -> String {
    format!("{sort}!val!{index}")
}

/// `(define-fun symbol ((x!0 sort) …) sort body)`
pub(crate) fn define_fun(pool: &Pool, printer: &Printer, symbol: Symbol, body: &str) -> String {
    let info = pool.info(symbol);
    let parameters = info
        .domain
        .iter()
        .enumerate()
        .map(|(at, &sort)| format!("(x!{at} {})", printer.sort(sort)))
        .join(" ");
    format!(
        "(define-fun {} ({parameters}) {} {body})",
        printer.symbol(symbol),
        printer.sort(info.range)
    )
}

/// Some value of `sort` that is not made of one of `outer`.
fn any_value(pool: &Pool, printer: &Printer, sort: Sort, outer: &[Sort]) -> Option<String> {
    if outer.contains(&sort) {
        return None;
    }
    let part = |part| any_value(pool, printer, part, &[outer, &[sort]].concat());
    let spelling = printer.sort(sort);
    Some(match (pool.theory(sort), pool.sort_info(sort).constructors.first()) {
        _ if sort == Sort::BOOL => "false".into(),
        (None, Some(&first)) => printer.symbol(first),
        (None, None) => element(&spelling, 0),
        (Some(Theory::Int), _) => "0".into(),
        (Some(Theory::Real), _) => "0.0".into(),
        (Some(Theory::BitVec(width)), _) => format!("(_ bv0 {width})"),
        (Some(Theory::Array(sorts)), _) => {
            format!("((as const {spelling}) {})", part(*sorts.last()?)?)
        }
        (Some(Theory::Seq(_)), _) => format!("(as seq.empty {spelling})"),
        (Some(Theory::Other(name)), _) => match name.as_str() {
            "String" => "\"\"".into(),
            "RegLan" => "re.none".into(),
            "RoundingMode" => "RNE".into(),
            float => float.replace("FloatingPoint", "+zero"),
        },
        (Some(Theory::Datatype(variants)), _) => variants.iter().find_map(|variant| {
            let fields: Vec<String> = pool
                .info(variant.constructor)
                .domain
                .iter()
                .map(|&it| part(it))
                .collect::<Option<_>>()?;
            let name = printer.symbol(variant.constructor);
            Some(if fields.is_empty() { name } else { format!("({name} {})", fields.join(" ")) })
        })?,
    })
}

impl Definitions {
    /// Z3's `model` of `problem`; `None` if it cannot be read. It is not checked yet.
    pub fn from_z3(problem: &Problem, model: &str) -> Option<Self> {
        let preamble = preamble(problem);
        let universe = |sort| {
            let sort = preamble.printer.sort(sort);
            let prefix = format!("{sort}!val!");
            let numbers = model
                .split([' ', '\n', '(', ')'])
                .filter_map(|word| word.strip_prefix(&prefix)?.parse::<usize>().ok());
            Universe { size: numbers.max().map_or(1, |last| last.saturating_add(1)), sort }
        };
        let universes = preamble.open_sorts().into_iter().map(universe).collect();
        Self { universes, definitions: Vec::new() }.completed(problem, model)
    }

    /// These, with what Z3's `model` says of the other symbols. Any that it leaves out are
    /// arbitrary.
    pub(crate) fn completed(mut self, problem: &Problem, model: &str) -> Option<Self> {
        let pool = &problem.pool;
        let preamble = preamble(problem);
        let commands = parse(model)?;
        let defines = Defines::new(&commands);
        let known = self.names()?;
        let mut missing = Set::default();
        for symbol in preamble.open_symbols() {
            let name = preamble.printer.symbol(symbol);
            if known.contains(&name) {
                continue;
            }
            if defines.get(&name).is_none() && pool.info(symbol).origin != Origin::Recursive {
                let value = any_value(pool, &preamble.printer, pool.info(symbol).range, &[])?;
                self.definitions.push(define_fun(pool, &preamble.printer, symbol, &value));
            }
            missing.insert(name);
        }
        for define in defines.ordered()? {
            let name = define.name.content();
            if missing.contains(&*name) || name.contains('!') && !name.starts_with("coefficient!") {
                let [parameters, sort] = [define.parameters, define.sort].map(Expr::compact);
                self.definitions.push(format!(
                    "(define-fun {name} {parameters} {sort} {})",
                    defines.body(define)
                ));
            }
        }
        Some(self)
    }

    /// The names that are defined; `None` unless each definition is one `define-fun`.
    pub(crate) fn names(&self) -> Option<Set<String>> {
        let name = |text: &String| {
            Some(Define::read(parse(text)?.iter().exactly_one().ok()?)?.name.content().into())
        };
        self.definitions.iter().map(name).collect()
    }

    /// The number of elements of the uninterpreted `sort`.
    pub(crate) fn size(&self, preamble: &Preamble, sort: Sort) -> Option<usize> {
        let name = preamble.printer.sort(sort);
        let universe = self.universes.iter().find(|universe| universe.sort == name)?;
        Some(universe.size).filter(|size| (1..=MAX_SIZE).contains(size))
    }

    /// A structure with the same elements in each uninterpreted sort, and in which nothing holds.
    pub fn skeleton(&self, problem: &Problem) -> Structure {
        let preamble = preamble(problem);
        let mut structure = Structure::smallest(problem);
        for sort in preamble.open_sorts() {
            structure
                .set_domain(sort, vec![Bound::REGULAR; self.size(&preamble, sort).unwrap_or(1)]);
        }
        structure
    }

    /// For each name that was changed or made up, what the script's user is to see.
    pub(crate) fn spellings(
        &self,
        problem: &Problem,
        preamble: &Preamble,
        dialect: Dialect,
    ) -> Spellings {
        let pool = &problem.pool;
        let script = Printer::new(&problem.pool);
        let skeleton = self.skeleton(problem);
        let view = ModelView::new(problem, &skeleton, &[]);
        let mut names = Map::default();
        for &symbol in preamble.symbols() {
            let info = pool.info(symbol);
            let spelling = if let Origin::Builtin(_) = info.origin {
                quote(&info.name).into()
            } else {
                script.symbol(symbol)
            };
            names.insert(preamble.printer.symbol(symbol), spelling);
        }
        names.extend(
            preamble.sorts().iter().map(|&sort| (preamble.printer.sort(sort), script.sort(sort))),
        );
        names.retain(|name, spelling| name != spelling);
        for sort in preamble.open_sorts() {
            for index in 0..skeleton.domain(sort).len() {
                let value = view.value(dialect, sort, Element::regular(Node::new(index)));
                names.insert(element(&preamble.printer.sort(sort), index), value);
            }
        }
        Spellings(names)
    }

    /// The reply to `get-model`, without a final newline.
    pub fn smtlib(&self, problem: &Problem, dialect: Dialect) -> String {
        let preamble = preamble(problem);
        let spellings = self.spellings(problem, &preamble, dialect);
        let skeleton = self.skeleton(problem);
        let mut out = ModelView::new(problem, &skeleton, &[]).opening(dialect);
        for command in self.definitions.iter().filter_map(|text| parse(text)).flatten() {
            let Some(Define { name, parameters, sort, body }) = Define::read(&command) else {
                continue;
            };
            let [name, parameters, sort, body] =
                [name, parameters, sort, body].map(|it| spellings.of(it));
            out += &format!("  (define-fun {name} {parameters} {sort}\n    {body})\n");
        }
        out + ")"
    }
}

/// From Z3's names to the user's.
pub(crate) struct Spellings(Map<String, String>);

impl Spellings {
    pub fn of(&self, expr: Expr) -> String {
        rewritten(expr, &|part| {
            self.0.get(&*(part.kind() == Kind::Symbol).then(|| part.source())?).cloned()
        })
    }
}
