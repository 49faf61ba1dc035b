//! The functions of the theories: their names, and the sorts of their values.
//!
//! The arguments of arithmetic, bit-vectors and arrays are checked here. The others are left to Z3.

use itertools::Itertools;
use oscsat_logic::{Args, Operator, Sort, Term, Theory};

use crate::terms::Call;
use crate::{Context, Error, Fault};

/// A sort that needs no arguments to tell.
#[derive(Clone, Copy)]
enum Basic {
    Bool,
    Int,
    Real,
    Bit,
    Other(&'static str),
}

/// How the sort of a value follows from those of the arguments.
#[derive(Clone, Copy)]
enum Typing {
    /// They are numbers, and it is one of their kind.
    Arithmetic,
    /// They are numbers, and it compares each with the next.
    Comparison,
    /// They are all of the first sort, and it is of the second.
    Fixed(Basic, Basic),
    /// They are bit-vectors of one width, and so is it, unless it is of this sort.
    Bitwise(Option<Basic>),
    Concat,
    Select,
    Store,
    /// It is of this sort, whatever they are.
    Gives(Basic),
    /// It is of the sort of the first one, or of the last.
    LikeFirst,
    LikeLast,
    /// It is an element of the first one.
    Element,
    /// It is a sequence of such things.
    Unit,
    /// It is the floating-point number with these three fields.
    Float,
}

const STRING: Basic = Basic::Other("String");
const REGEX: Basic = Basic::Other("RegLan");

/// The names in each line are parted by spaces.
const FUNCTIONS: [(Typing, &str); 22] = [
    (Typing::Arithmetic, "+ - * abs ^"),
    (Typing::Comparison, "< <= > >="),
    (Typing::Fixed(Basic::Int, Basic::Int), "div mod rem"),
    (Typing::Fixed(Basic::Real, Basic::Real), "/ sin cos tan asin acos atan sinh cosh tanh exp"),
    (Typing::Fixed(Basic::Real, Basic::Int), "to_int"),
    (Typing::Fixed(Basic::Real, Basic::Bool), "is_int"),
    (
        Typing::Bitwise(None),
        "bvnot bvneg bvand bvor bvxor bvnand bvnor bvxnor bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr ext_rotate_left ext_rotate_right bvudiv_i bvurem_i bvsdiv_i bvsrem_i bvsmod_i",
    ),
    (
        Typing::Bitwise(Some(Basic::Bool)),
        "bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvnego bvuaddo bvsaddo bvumulo bvsmulo bvusubo bvssubo bvsdivo bvumul_noovfl bvsmul_noovfl bvsmul_noudfl",
    ),
    (Typing::Bitwise(Some(Basic::Bit)), "bvcomp bvredor bvredand"),
    (Typing::Bitwise(Some(Basic::Int)), "bv2int bv2nat ubv_to_int sbv_to_int"),
    (Typing::Concat, "concat"),
    (Typing::Select, "select"),
    (Typing::Store, "store"),
    (
        Typing::Gives(Basic::Bool),
        "subset str.prefixof str.suffixof str.contains str.in_re str.in.re str.< str.<= str.is_digit seq.prefixof seq.suffixof seq.contains seq.in.re fp.eq fp.lt fp.leq fp.gt fp.geq fp.isNaN fp.isInfinite fp.isZero fp.isNormal fp.isSubnormal fp.isNegative fp.isPositive",
    ),
    (
        Typing::Gives(Basic::Int),
        "str.len str.indexof str.to_int str.to.int str.to_code seq.len seq.indexof seq.last_indexof",
    ),
    (Typing::Gives(Basic::Real), "fp.to_real"),
    (Typing::Gives(STRING), "str.from_int int.to.str str.from_code"),
    (
        Typing::Gives(REGEX),
        "str.to_re str.to.re re.range re.++ re.union re.inter re.* re.+ re.opt re.comp re.diff",
    ),
    (
        Typing::LikeFirst,
        "union intersection setminus complement str.++ str.at str.substr str.replace str.replace_all str.replace_re str.replace_re_all seq.++ seq.at seq.extract seq.replace",
    ),
    (
        Typing::LikeLast,
        "fp.abs fp.neg fp.add fp.sub fp.mul fp.div fp.fma fp.sqrt fp.rem fp.min fp.max fp.roundToIntegral",
    ),
    (Typing::Element, "seq.nth default"),
    (Typing::Unit, "seq.unit"),
];

const CONSTANTS: [(Basic, &str); 3] = [
    (Basic::Real, "pi euler"),
    (REGEX, "re.none re.all re.allchar re.nostr"),
    (
        Basic::Other("RoundingMode"),
        "RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero",
    ),
];

fn look_up<T: Copy>(table: &[(T, &str)], name: &str) -> Option<T> {
    let &(meaning, _) = table.iter().find(|(_, names)| names.split(' ').contains(&name))?;
    Some(meaning)
}

fn typing(name: &str) -> Option<Typing> {
    look_up(&FUNCTIONS, name).or((name == "fp").then_some(Typing::Float))
}

/// Whether a theory has a function of this name.
pub(crate) fn is_theory_function(name: &str) -> bool {
    typing(name).is_some()
        || look_up(&CONSTANTS, name).is_some()
        || ["to_real", "const"].contains(&name)
}

impl Context {
    fn basic(&mut self, basic: Basic) -> Sort {
        self.pool.theory_sort(match basic {
            Basic::Bool => return Sort::BOOL,
            Basic::Int => Theory::Int,
            Basic::Real => Theory::Real,
            Basic::Bit => Theory::BitVec(1),
            Basic::Other(name) => Theory::Other(name.into()),
        })
    }

    /// `term` as one of `sort`, where Z3 converts it unasked; else as it is.
    pub(crate) fn coerced(&mut self, term: Term, sort: Sort) -> Term {
        let found = self.pool.sort(term);
        match (self.pool.theory(found), self.pool.theory(sort)) {
            (Some(Theory::Int), Some(Theory::Real)) => self.pool.named("to_real", &[term], sort),
            (Some(Theory::Real), Some(Theory::Int)) => self.pool.named("to_int", &[term], sort),
            (None, Some(Theory::Int | Theory::Real)) if found == Sort::BOOL => {
                let [one, zero] = [1, 0].map(|value| self.pool.numeral(value));
                let number = self.pool.ite(term, one, zero);
                self.coerced(number, sort)
            }
            _ => term,
        }
    }

    /// `Real` if one of `terms` is real, else `Int` if one is an integer.
    pub(crate) fn common_number(&self, terms: &[Term]) -> Option<Sort> {
        let sorts = || terms.iter().map(|&term| self.pool.sort(term));
        let of = |theory| sorts().find(|&sort| self.pool.theory(sort) == Some(&theory));
        of(Theory::Real).or_else(|| of(Theory::Int))
    }

    /// The arguments of `call`, with these `sorts`.
    fn arguments(
        &mut self,
        call: Call,
        sorts: impl IntoIterator<Item = Sort>,
    ) -> Result<Args, Error> {
        let typed = call.exprs.iter().zip(call.args).zip(sorts);
        typed.map(|((&expr, &arg), sort)| self.converted(expr, arg, sort)).collect()
    }

    fn numbers(&mut self, call: Call) -> Result<Args, Error> {
        let sort = self.common_number(call.args).unwrap_or_else(|| self.basic(Basic::Int));
        self.arguments(call, std::iter::repeat(sort))
    }

    pub(crate) fn width(&self, call: Call, at: usize) -> Result<u32, Error> {
        match self.pool.theory(self.pool.sort(call.args[at])) {
            Some(&Theory::BitVec(width)) => Ok(width),
            _ => Err(call.exprs[at].expected("a bit-vector")),
        }
    }

    pub(crate) fn bit_vector(&mut self, call: Call, width: u64) -> Result<Sort, Error> {
        let width = u32::try_from(width).ok().filter(|&width| width > 0);
        let width = width.ok_or_else(|| call.expr.expected("a width from 1 to 2^32 - 1"))?;
        Ok(self.pool.theory_sort(Theory::BitVec(width)))
    }

    /// The sorts of the indices and elements of the first argument.
    pub(crate) fn array(&self, call: Call) -> Result<Vec<Sort>, Error> {
        match self.pool.theory(self.pool.sort(call.args[0])) {
            Some(Theory::Array(sorts)) => Ok(sorts.clone()),
            _ => Err(call.exprs[0].expected("an array")),
        }
    }

    /// A function of a theory, or `None` if there is none of that name.
    pub(crate) fn theory_call(&mut self, call: Call) -> Result<Option<Term>, Error> {
        match (call.name, call.args, call.range) {
            ("const", [_], Some(range)) | ("seq.empty", [], Some(range)) => {
                return self.qualified(call, range).map(Some);
            }
            ("to_real", [_], _) => {
                let real = self.basic(Basic::Real);
                return Ok(self.arguments(call, [real])?.pop());
            }
            (name, [], _) => {
                let sort = look_up(&CONSTANTS, name).map(|basic| self.basic(basic));
                return Ok(sort.map(|sort| self.pool.named(name, &[], sort)));
            }
            _ => {}
        }
        Ok(match typing(call.name) {
            None => None,
            Some(Typing::Arithmetic) => Some(self.arithmetic(call)?),
            Some(Typing::Comparison) => Some(self.comparison(call)?),
            Some(typing) => {
                let args = self.checked(call, typing)?;
                let range = self.range(call, typing)?;
                Some(self.pool.named(call.name, &args, range))
            }
        })
    }

    fn qualified(&mut self, call: Call, range: Sort) -> Result<Term, Error> {
        let domain = match (call.name, self.pool.theory(range)) {
            ("const", Some(Theory::Array(sorts))) => Vec::from_iter(sorts.last().copied()),
            ("seq.empty", Some(Theory::Seq(_) | Theory::Other(_))) => Vec::new(),
            _ => return Err(call.expr.expected("a function of this sort")),
        };
        let args = self.arguments(call, domain.iter().copied())?;
        let symbol = self.pool.theory_symbol(Operator::Qualified, call.name, &domain, range);
        Ok(self.pool.app(symbol, &args))
    }

    fn checked(&mut self, call: Call, typing: Typing) -> Result<Args, Error> {
        let first = self.pool.sort(call.args[0]);
        match typing {
            Typing::Fixed(each, _) => {
                let sort = self.basic(each);
                self.arguments(call, std::iter::repeat(sort))
            }
            Typing::Bitwise(_) => {
                self.width(call, 0)?;
                self.arguments(call, std::iter::repeat(first))
            }
            Typing::Select | Typing::Store => {
                let sorts = self.array(call)?;
                call.expect(sorts.len() + usize::from(matches!(typing, Typing::Store)))?;
                self.arguments(call, [first].into_iter().chain(sorts))
            }
            _ => Ok(call.args.into()),
        }
    }

    fn range(&mut self, call: Call, typing: Typing) -> Result<Sort, Error> {
        let first = self.pool.sort(call.args[0]);
        Ok(match typing {
            Typing::Fixed(_, basic) | Typing::Gives(basic) | Typing::Bitwise(Some(basic)) => {
                self.basic(basic)
            }
            Typing::Concat => {
                let widths = (0..call.args.len()).map(|at| self.width(call, at).map(u64::from));
                let width = widths.sum::<Result<u64, Error>>()?;
                self.bit_vector(call, width)?
            }
            Typing::Select | Typing::Element => {
                let element = self.pool.components(first).pop();
                element.ok_or_else(|| call.exprs[0].expected("an array or a sequence"))?
            }
            Typing::LikeLast => self.pool.sort(call.args[call.args.len() - 1]),
            Typing::Unit => self.pool.theory_sort(Theory::Seq(first)),
            Typing::Float => {
                call.expect(3)?;
                let [exponent, fraction] = [self.width(call, 1)?, self.width(call, 2)?];
                self.floating_point(exponent.into(), u64::from(fraction) + 1)
            }
            _ => first,
        })
    }

    pub(crate) fn floating_point(&mut self, exponent: u64, significand: u64) -> Sort {
        self.pool.theory_sort(Theory::Other(
            format!("(_ FloatingPoint {exponent} {significand})").into(),
        ))
    }

    /// The numerals of a sum become one offset, which the kernel and the engines understand.
    fn arithmetic(&mut self, call: Call) -> Result<Term, Error> {
        let args = self.numbers(call)?;
        let sort = self.pool.sort(args[0]);
        let value = |this: &Self, term| match this.pool.operator_of(term) {
            Some(Operator::Numeral(value)) => Some(value),
            _ => None,
        };
        let sign = match (call.name, &args[..]) {
            ("+", _) => 1,
            ("-", [_, _, ..]) => -1,
            ("-", &[only]) if value(self, only).is_some() => {
                return Ok(self.pool.numeral(-value(self, only).unwrap_or(0)));
            }
            _ => return Ok(self.pool.named(call.name, &args, sort)),
        };
        let mut terms = Args::new();
        let mut amounts = Vec::new();
        for (at, &arg) in args.iter().enumerate() {
            match value(self, arg).filter(|_| at > 0 || sign > 0) {
                Some(amount) => amounts.push(sign * amount),
                None => terms.push(arg),
            }
        }
        let base = match terms[..] {
            [] => self.pool.numeral(0),
            [only] => only,
            _ => self.pool.named(call.name, &terms, sort),
        };
        Ok(amounts.into_iter().fold(base, |sum, amount| self.pool.offset(sum, amount)))
    }

    fn comparison(&mut self, call: Call) -> Result<Term, Error> {
        call.expect(call.args.len().max(2))?;
        let args = self.numbers(call)?;
        let pool = &mut self.pool;
        let compare = |pair: &[Term]| match call.name {
            name if !pool.is_int(pool.sort(pair[0])) => pool.named(name, pair, Sort::BOOL),
            "<" => pool.less(pair[0], pair[1]),
            ">" => pool.less(pair[1], pair[0]),
            "<=" => pool.at_most(pair[0], pair[1]),
            _ => pool.at_most(pair[1], pair[0]),
        };
        let links: Args = args.windows(2).map(compare).collect();
        Ok(self.pool.and(links))
    }
}

impl Call<'_, '_> {
    /// Fails unless there are `count` arguments.
    pub fn expect(self, count: usize) -> Result<(), Error> {
        if self.args.len() == count {
            return Ok(());
        }
        Err(self.expr.error(Fault::Arity {
            name: self.name.into(),
            expected: count,
            found: self.args.len(),
        }))
    }
}
