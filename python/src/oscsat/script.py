"""From z3py expressions to SMT-LIB, and back."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import z3

from ._native import Error
from .sexp import SYMBOL, parse, unquote

_CONSTANT = re.compile(rf"^\(declare-fun\s+({SYMBOL})\s+\(\)", re.MULTILINE)
_HEAD = re.compile(rf"\(({SYMBOL})")
_ASSERT = re.compile(r"^\(assert\s", re.MULTILINE)
_RECURSIVE = re.compile(r"^\(define-funs-rec .*?(?=^\(|\Z)", re.MULTILINE | re.DOTALL)
_MAX_CACHED = 4096

_Z3Solver = z3.Solver


def storing_solver(ctx: z3.Context) -> object:
    """The handle of a Z3 solver that does nothing with its assertions."""
    skip = z3.Tactic("skip", ctx)
    return z3.Z3_mk_solver_from_tactic(ctx.ref(), skip.tactic)


def _printed(formulas: Sequence[z3.BoolRef], ctx: z3.Context) -> str:
    store = _Z3Solver(storing_solver(ctx), ctx)
    for formula in formulas:
        z3.Z3_solver_assert(ctx.ref(), store.solver, formula.as_ast())
    return _without_idle_definitions(store.sexpr())


def _without_idle_definitions(text: str) -> str:
    """An old Z3 prints every recursive function that its context has ever seen."""
    found = _RECURSIVE.search(text)
    if not found:
        return text
    rest = text[: found.start()] + text[found.end() :]
    names = {unquote(head[0]) for head in parse(found[0])[0][1]}
    return text if names & {unquote(word) for word in re.findall(SYMBOL, rest)} else rest


class Vocabulary:
    """Finds the symbols of formulas. Walking them in Python is slow, so it remembers."""

    def __init__(self) -> None:
        # Holding the formula keeps its id from being used again.
        self._known: dict[int, tuple[z3.ExprRef, list[z3.FuncDeclRef]]] = {}

    def symbols(self, formulas: Iterable[z3.ExprRef]) -> list[z3.FuncDeclRef]:
        """The symbols that the user declared or defined recursively."""
        if len(self._known) > _MAX_CACHED:
            self._known.clear()
        found = {}
        for formula in formulas:
            if formula.get_id() not in self._known:
                self._known[formula.get_id()] = formula, self._walk(formula)
            found.update({it.get_id(): it for it in self._known[formula.get_id()][1]})
        return list(found.values())

    @staticmethod
    def _walk(formula: z3.ExprRef) -> list[z3.FuncDeclRef]:
        ctx = formula.ctx.ref()
        seen = set()
        heads = {}
        pending = [formula.as_ast()]
        while pending:
            ast = pending.pop()
            if ast.value in seen:
                continue
            seen.add(ast.value)
            kind = z3.Z3_get_ast_kind(ctx, ast)
            if kind == z3.Z3_QUANTIFIER_AST:
                pending.append(z3.Z3_get_quantifier_body(ctx, ast))
            elif kind == z3.Z3_APP_AST:
                head = z3.Z3_get_app_decl(ctx, ast)
                heads[head.value] = head
                count = z3.Z3_get_app_num_args(ctx, ast)
                pending += [z3.Z3_get_app_arg(ctx, ast, at) for at in range(count)]
        symbols = [z3.FuncDeclRef(head, formula.ctx) for head in heads.values()]
        own = (z3.Z3_OP_UNINTERPRETED, getattr(z3, "Z3_OP_RECURSIVE", None))
        return [symbol for symbol in symbols if symbol.kind() in own]


def _misread_constants(text: str) -> set[str]:
    """The constants that a reader of Z3's `text` might take for something else.

    Z3 prints a constant under a binder of the same name as it is, and the binder would capture it.
    A name after `(` is a binder's or a function's.
    """
    counts = Counter(unquote(name) for name in _CONSTANT.findall(text))
    taken = {unquote(head) for head in set(_HEAD.findall(text))} | {"true", "false"}
    return {name for name, count in counts.items() if count > 1 or name in taken}


def _sorts_within(sort: z3.SortRef, found: dict[str, z3.SortRef]) -> None:
    if sort.kind() == z3.Z3_ARRAY_SORT:
        parts = [sort.domain(), sort.range()]
    elif sort.kind() not in (z3.Z3_UNINTERPRETED_SORT, z3.Z3_DATATYPE_SORT) or sort.name() in found:
        return
    else:
        found[sort.name()] = sort
        count = sort.num_constructors() if sort.kind() == z3.Z3_DATATYPE_SORT else 0
        makers = [sort.constructor(at) for at in range(count)]
        parts = [maker.domain(at) for maker in makers for at in range(maker.arity())]
    for part in parts:
        _sorts_within(part, found)


class Script:
    """Formulas as SMT-LIB, with one `assert` for each."""

    def __init__(
        self, formulas: Sequence[z3.BoolRef], ctx: z3.Context, vocabulary: Vocabulary
    ) -> None:
        self.formulas = formulas
        self.ctx = ctx
        self._vocabulary = vocabulary
        self.text = _printed(formulas, ctx)
        self._aliases = self._alias(_misread_constants(self.text))
        if self._aliases:
            self.text = _printed([z3.substitute(it, *self._aliases) for it in formulas], ctx)

    def _alias(self, names: set[str]) -> list[tuple[z3.ExprRef, z3.ExprRef]]:
        """Each constant with one of these `names`, and one with a new name to stand for it."""
        symbols = self._vocabulary.symbols(self.formulas) if names else []
        constants = [it() for it in symbols if it.arity() == 0 and it.name() in names]
        numbers = (number for number in itertools.count() if f"!free{number}" not in self.text)
        return [
            (it, z3.Const(f"{it.decl().name()}!free{number}", it.sort()))
            for it, number in zip(constants, numbers, strict=False)
        ]

    @cached_property
    def lines(self) -> list[int]:
        """The line of each formula."""
        starts = [match.start() for match in _ASSERT.finditer(self.text)]
        if len(starts) != len(self.formulas):
            raise Error("cannot tell the assertions apart in what Z3 printed")
        gaps = itertools.pairwise([0, *starts])
        return list(itertools.accumulate((self.text.count("\n", *gap) for gap in gaps), initial=1))[
            1:
        ]

    @cached_property
    def symbols(self) -> list[tuple[str, z3.FuncDeclRef]]:
        """The user's symbols, each with the name that it has in the text."""
        names = {it.decl().get_id(): alias.decl().name() for it, alias in self._aliases}
        symbols = self._vocabulary.symbols(self.formulas)
        return [(names.get(symbol.get_id(), symbol.name()), symbol) for symbol in symbols]

    @cached_property
    def sorts(self) -> dict[str, z3.SortRef]:
        """The uninterpreted sorts and the datatypes."""
        found: dict[str, z3.SortRef] = {}
        for _, symbol in self.symbols:
            for sort in [symbol.range(), *map(symbol.domain, range(symbol.arity()))]:
                _sorts_within(sort, found)
        # Those that only variables have.
        for name in re.findall(rf"^\(declare-sort\s+({SYMBOL})", self.text, re.MULTILINE):
            found.setdefault(unquote(name), z3.DeclareSort(unquote(name), self.ctx))
        return found

    def write(self, term: z3.ExprRef) -> str:
        """`term`, with the names that the text has."""
        term = z3.substitute(term, *self._aliases) if self._aliases else term
        if _misread_constants(_printed([term == term], self.ctx)):
            raise Error(f"a constant and a bound variable have the same name in {term}")
        return str(term.sexpr())

    def read(self, text: str, more: Sequence[tuple[str, z3.FuncDeclRef]] = ()) -> list[z3.BoolRef]:
        """The assertions of `text`, over these symbols and `more`."""
        # `z3.parse_smt2_string` takes a dictionary, and so no overloaded name.
        symbols = [*self.symbols, *more]
        sorts = self.sorts

        def names(words: Sequence[str]) -> object:
            return (z3.Symbol * len(words))(*(z3.to_symbol(word, self.ctx) for word in words))

        vector = z3.Z3_parse_smtlib2_string(
            self.ctx.ref(),
            text,
            len(sorts),
            names(list(sorts)),
            (z3.Sort * len(sorts))(*(sort.ast for sort in sorts.values())),
            len(symbols),
            names([name for name, _ in symbols]),
            (z3.FuncDecl * len(symbols))(*(symbol.ast for _, symbol in symbols)),
        )
        return list(z3.AstVector(vector, self.ctx))
