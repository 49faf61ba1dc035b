//! The instances of the principles of finiteness that are worth a try, the simplest first.

use itertools::Itertools;
use oscsat_logic::{Args, Finiteness, Pool, Principle, Sort, Symbol, Term};

use crate::Setting;

/// The most constants of one sort that stand for a parameter, and the most of each kind of part.
const MAX_CONSTANTS: usize = 3;
const MAX_PARTS: usize = 48;

/// A formula or term, with a rank that is lower for the simpler.
#[derive(Clone, Copy)]
struct Ranked {
    term: Term,
    rank: usize,
}

impl Ranked {
    fn dearer(self, by: usize) -> Self {
        Self { rank: self.rank + by, ..self }
    }
}

struct Vocabulary<'a> {
    pool: &'a mut Pool,
    symbols: Vec<Symbol>,
    /// Those of the latest assertions first.
    constants: Vec<Term>,
}

fn best(mut parts: Vec<Ranked>) -> Vec<Ranked> {
    parts.sort_by_key(|part| part.rank);
    parts.into_iter().unique_by(|part| part.term).take(MAX_PARTS).collect()
}

impl Vocabulary<'_> {
    fn constants_of(&self, sort: Sort) -> Vec<Term> {
        let fitting = self.constants.iter().copied().filter(|&it| self.pool.sort(it) == sort);
        fitting.take(MAX_CONSTANTS).collect()
    }

    /// What may stand for another argument of this `sort`, in a term about `subjects`.
    fn fillers(&mut self, sort: Sort, subjects: &[Term]) -> Vec<Ranked> {
        if sort == Sort::BOOL {
            return [Term::TRUE, Term::FALSE].map(|term| Ranked { term, rank: 0 }).into();
        }
        let parameter = Ranked { term: self.pool.var("p", sort), rank: 2 };
        let fits = |term: &&Term| self.pool.sort(**term) == sort;
        let constants = self.constants_of(sort).into_iter().map(|term| Ranked { term, rank: 1 });
        let again = subjects.iter().filter(fits).map(|&term| Ranked { term, rank: 3 });
        constants.chain([parameter]).chain(again).collect()
    }

    /// The applications of the relations, or of the functions, that have each of `subjects` as an
    /// argument.
    fn applications(&mut self, subjects: &[Term], of_relations: bool) -> Vec<Ranked> {
        let mut found = Vec::new();
        for symbol in self.symbols.clone() {
            let info = self.pool.info(symbol).clone();
            if (info.range == Sort::BOOL) != of_relations {
                continue;
            }
            let is_made_up = usize::from(!info.origin.is_users());
            for positions in (0..info.domain.len()).permutations(subjects.len()).take(MAX_PARTS) {
                let sorts = subjects.iter().map(|&subject| self.pool.sort(subject));
                if sorts.ne(positions.iter().map(|&at| info.domain[at])) {
                    continue;
                }
                let choices = |at| match positions.iter().position(|&it| it == at) {
                    Some(which) => vec![Ranked { term: subjects[which], rank: 0 }],
                    None => self.fillers(info.domain[at], subjects),
                };
                let choices = (0..info.domain.len()).map(choices).collect_vec();
                for args in choices.into_iter().multi_cartesian_product().take(MAX_PARTS) {
                    let rank = 2 * is_made_up + args.iter().map(|arg| arg.rank).sum::<usize>();
                    let args: Args = args.iter().map(|arg| arg.term).collect();
                    found.push(Ranked { term: self.pool.app(symbol, &args), rank });
                }
            }
        }
        best(found)
    }

    /// The terms about `x`, one or two functions deep.
    fn images(&mut self, x: Term) -> Vec<Ranked> {
        let mut images = self.applications(&[x], false);
        for inner in images.clone() {
            let extra = if self.pool.sort(inner.term) == self.pool.sort(x) { 3 } else { 1 };
            let outer = self.applications(&[inner.term], false);
            images.extend(outer.into_iter().map(|it| it.dearer(inner.rank + extra)));
        }
        best(images)
    }

    fn sets(&mut self, x: Term) -> Vec<Ranked> {
        let mut atoms = self.applications(&[x], true);
        for image in self.applications(&[x], false) {
            let compared = self
                .applications(&[x, image.term], true)
                .into_iter()
                .chain(self.applications(&[image.term], true));
            atoms.extend(compared.map(|it| it.dearer(image.rank + 1)));
            if self.pool.sort(image.term) == self.pool.sort(x) {
                let z = self.pool.var("z", self.pool.sort(x));
                let moved = self.pool.substitute(image.term, &[x], &[z]);
                let [is_fixed, is_hit] = [image.term, moved].map(|term| self.pool.eq(term, x));
                let sets = [is_fixed, self.pool.exists(&[z], is_hit)];
                atoms.extend(sets.map(|term| Ranked { term, rank: image.rank + 2 }));
            }
        }
        for constant in self.constants_of(self.pool.sort(x)) {
            atoms.push(Ranked { term: self.pool.differ(x, constant), rank: 3 });
        }
        // A set with a parameter may be empty, so no premise about it would be proved for all
        // values.
        atoms.retain(|atom| self.pool.free(atom.term) == [x]);
        let mut sets = vec![Ranked { term: Term::TRUE, rank: 0 }];
        for Ranked { term, rank } in atoms {
            sets.extend([
                Ranked { term, rank: rank + 2 },
                Ranked { term: self.pool.not(term), rank: rank + 3 },
            ]);
        }
        best(sets)
    }

    /// Relations that may take each `x` to a `y` of its own.
    fn injections(&mut self, [x, y]: [Term; 2]) -> Vec<Ranked> {
        let mut relations =
            self.applications(&[x, y], true).into_iter().map(|it| it.dearer(1)).collect_vec();
        relations.extend(self.graphs([x, y]));
        relations.extend(self.agreements([x, y]));
        relations.extend(self.compositions([x, y]));
        best(relations)
    }

    /// That one of the two is an image of the other.
    fn graphs(&mut self, [x, y]: [Term; 2]) -> Vec<Ranked> {
        let mut graphs = Vec::new();
        for Ranked { term, rank } in self.images(x) {
            if self.pool.sort(term) == self.pool.sort(x) {
                let converse = self.pool.substitute(term, &[x], &[y]);
                let equations = [self.pool.eq(y, term), self.pool.eq(x, converse)];
                graphs.extend(equations.map(|term| Ranked { term, rank }));
            }
        }
        graphs
    }

    /// That two maps into another sort take them to the same element.
    fn agreements(&mut self, [x, y]: [Term; 2]) -> Vec<Ranked> {
        let images = self.applications(&[x], false);
        let mut agreements = Vec::new();
        for (one, other) in images.iter().cartesian_product(&images) {
            let sort = self.pool.sort(one.term);
            if sort != self.pool.sort(x)
                && sort == self.pool.sort(other.term)
                && one.term != other.term
            {
                let at_y = self.pool.substitute(other.term, &[x], &[y]);
                let term = self.pool.eq(one.term, at_y);
                agreements.push(Ranked { term, rank: one.rank + other.rank + 2 });
            }
        }
        agreements
    }

    /// That both are related to one element of another sort.
    fn compositions(&mut self, [x, y]: [Term; 2]) -> Vec<Ranked> {
        let own = self.pool.sort(x);
        let mut compositions = Vec::new();
        for sort in self.pool.sorts().skip(1).filter(|&sort| sort != own) {
            let z = self.pool.var("z", sort);
            let [there, back] = [x, y].map(|end| self.applications(&[end, z], true));
            for (one, other) in there.iter().cartesian_product(&back).take(MAX_PARTS) {
                let both = self.pool.and([one.term, other.term]);
                let term = self.pool.exists(&[z], both);
                compositions.push(Ranked { term, rank: one.rank + other.rank + 2 });
            }
        }
        compositions
    }

    /// Relations that may be strict partial orders.
    fn orders(&mut self, [x, y]: [Term; 2]) -> Vec<Ranked> {
        let mut preorders = self.applications(&[x, y], true);
        for image in self.applications(&[x], false) {
            let at_y = self.pool.substitute(image.term, &[x], &[y]);
            let compared = self.applications(&[image.term, at_y], true);
            preorders.extend(compared.into_iter().map(|it| it.dearer(image.rank + 1)));
        }
        preorders.extend(self.algebraic_orders([x, y]));
        preorders.extend(self.inclusions([x, y]));
        let strict = |Ranked { term, rank }| {
            let converse = self.pool.substitute(term, &[x, y], &[y, x]);
            let is_not_back = self.pool.not(converse);
            Ranked { term: self.pool.and([term, is_not_back]), rank }
        };
        best(preorders.into_iter().map(strict).collect())
    }

    /// An operation orders its sort: by absorption, as in a semilattice, or by divisibility.
    fn algebraic_orders(&mut self, [x, y]: [Term; 2]) -> Vec<Ranked> {
        let z = self.pool.var("z", self.pool.sort(x));
        let mut preorders = Vec::new();
        for Ranked { term, rank } in self.applications(&[x, y], false) {
            if self.pool.sort(term) == self.pool.sort(x) {
                let product = self.pool.substitute(term, &[y], &[z]);
                let is_product = self.pool.eq(product, y);
                let orders = [
                    self.pool.eq(term, x),
                    self.pool.eq(term, y),
                    self.pool.exists(&[z], is_product),
                ];
                preorders.extend(orders.map(|term| Ranked { term, rank: rank + 2 }));
            }
        }
        preorders
    }

    /// What one is related to, the other is too.
    fn inclusions(&mut self, [x, y]: [Term; 2]) -> Vec<Ranked> {
        let mut preorders = Vec::new();
        for sort in self.pool.sorts().skip(1) {
            let z = self.pool.var("z", sort);
            for Ranked { term, rank } in self.applications(&[x, z], true) {
                let at_y = self.pool.substitute(term, &[x], &[y]);
                for [fewer, more] in [[term, at_y], [at_y, term]] {
                    let includes = self.pool.implies(fewer, more);
                    preorders
                        .push(Ranked { term: self.pool.forall(&[z], includes), rank: rank + 2 });
                }
            }
        }
        preorders
    }
}

/// The sorts that the semantics makes finite, apart from the enumerations.
pub fn finite_sorts(pool: &Pool, setting: &Setting) -> Vec<Sort> {
    let is_open = |&sort: &Sort| pool.sort_info(sort).constructors.is_empty();
    pool.sorts()
        .skip(1)
        .filter(|&sort| setting.intended.bounds(pool, sort))
        .filter(is_open)
        .collect()
}

pub(crate) fn candidates(pool: &mut Pool, setting: &Setting) -> Vec<Finiteness> {
    let formulas = setting.universal.formulas().collect_vec();
    let orders = setting.universal.orders.iter().map(|order| order.symbol);
    let symbols =
        pool.symbols_in(formulas.iter().copied()).into_iter().chain(orders).unique().collect();
    let terms = formulas.iter().rev().flat_map(|&formula| pool.subterms([formula])).unique();
    let constants = terms.filter(|&term| pool.is_constant(term)).collect();
    let sorts = finite_sorts(pool, setting);
    let mut vocabulary = Vocabulary { pool, symbols, constants };
    let mut ranked = Vec::new();
    for sort in sorts {
        let pair @ [left, right] = ["x", "y"].map(|name| vocabulary.pool.var(name, sort));
        let sets = vocabulary.sets(left);
        for (principle, relations) in [
            (Principle::Pigeonhole, vocabulary.injections(pair)),
            (Principle::Minimal, vocabulary.orders(pair)),
        ] {
            for (relation, set) in relations.iter().cartesian_product(&sets) {
                let instance = Finiteness {
                    principle,
                    left,
                    right,
                    relation: relation.term,
                    member: set.term,
                };
                // An argument that needs both a contrived relation and a subset is rare.
                ranked.push((relation.rank + set.rank + relation.rank.min(set.rank), instance));
            }
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, instance)| instance).collect()
}
