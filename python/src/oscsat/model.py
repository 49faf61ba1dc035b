"""A model of oscsat's, as one of z3py."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import z3

from .answer import Answer
from .script import Script
from .sexp import Sexp, parse, show, unquote


def _with_universes(sizes: dict[z3.SortRef, int], ctx: z3.Context) -> z3.ModelRef:
    """A model with these sizes. Z3 has no call that makes one, so it is asked to find it."""
    solver = z3.SimpleSolver(ctx)
    for sort, size in sizes.items():
        number = z3.Function("oscsat!number", sort, z3.IntSort(ctx))
        solver.add([number(z3.FreshConst(sort)) == at for at in range(size)])
    solver.check()
    return solver.model()


def _spelling(sort: z3.SortRef) -> str:
    return unquote(parse(sort.sexpr())[0])


class Model(z3.ModelRef):
    """A structure that has been checked against the assertions. It draws itself in a notebook.

    Of an infinite one, only `eval`, indexing by a constant, and the text and pictures tell.
    """

    def __init__(self, answer: Answer, script: Script) -> None:
        self._answer = answer
        self._script = script
        self._defined: list[z3.FuncDeclRef] = []
        [reply] = parse(answer.model)
        commands = [list(it) for it in reply] if self.is_finite else []
        elements: dict[z3.SortRef, list[str]] = {}
        for _, name, _, sort in (it for it in commands if it[0] == "declare-fun"):
            elements.setdefault(script.sorts[unquote(sort)], []).append(unquote(name))
        # It owns what is filled in below.
        self._base = _with_universes({it: len(names) for it, names in elements.items()}, script.ctx)
        super().__init__(self._base.model, script.ctx)
        values = [
            (name, value.decl())
            for sort, names in elements.items()
            for name, value in zip(names, self.get_universe(sort), strict=True)
        ]
        self._define([it for it in commands if it[0] == "define-fun"], values)

    def _symbol(self, name: Sexp, parameters: Sexp) -> z3.FuncDeclRef | None:
        sorts = [unquote(parameter[1]) for parameter in parameters]
        named = [it for text, it in self._script.symbols if text == unquote(name)]
        if len(named) > 1:
            named = [
                it
                for it in named
                if sorts == [_spelling(it.domain(at)) for at in range(it.arity())]
            ]
        return named[0] if named else None

    def _define(self, commands: list[list[Sexp]], values: list[tuple[str, z3.FuncDeclRef]]) -> None:
        """Has Z3 read each body, as the argument of a relation in an assertion."""
        text = []
        probes: list[tuple[str, z3.FuncDeclRef]] = []
        for command in commands:
            _, name, parameters, _, body = command
            symbol = self._symbol(name, parameters)
            if symbol is None:
                # A helper of later definitions, or a built-in order.
                text += [show(command)] * ("!" in show(name))
                continue
            probe = z3.Function(f"oscsat!body{len(probes)}", symbol.range(), z3.BoolSort(self.ctx))
            claim: Sexp = [probe.name(), body]
            text.append(show(["assert", ["forall", parameters, claim] if parameters else claim]))
            probes.append((probe.name(), probe))
            self._defined.append(symbol)
        claims = self._script.read("\n".join(text), [*values, *probes]) if probes else []
        for symbol, read in zip(self._defined, claims, strict=True):
            if symbol.arity() == 0:
                value = z3.simplify(read.arg(0))
                z3.Z3_add_const_interp(self.ctx.ref(), self.model, symbol.ast, value.as_ast())
                continue
            # A quantifier numbers its variables from the last, and a model from the first.
            variables = [z3.Var(at, symbol.domain(at)) for at in reversed(range(symbol.arity()))]
            meaning = z3.substitute_vars(read.body().arg(0), *variables)
            z3.Z3_add_func_interp(self.ctx.ref(), self.model, symbol.ast, meaning.as_ast())

    @property
    def is_finite(self) -> bool:
        """Whether every uninterpreted sort is finite."""
        return not self._answer.has_infinite_model

    def eval(self, t: z3.ExprRef, model_completion: bool = False) -> z3.ExprRef:
        """The value of `t`. Unlike Z3, it also decides a quantified formula."""
        if not self.is_finite:
            return self._value(t)
        value = super().eval(t, model_completion)
        if not z3.is_bool(value) or z3.is_true(value) or z3.is_false(value):
            return value
        text = value.sexpr()
        if "-order " in text or "transitive-closure" in text:
            return self._value(t)
        return self._decided(value) if "(forall" in text or "(exists" in text else value

    evaluate = eval

    def _decided(self, formula: z3.BoolRef) -> z3.BoolRef:
        """Its truth value, if the elements of the model settle that."""
        closures = []
        # Z3 instantiates no quantifier with a model's value, so constants stand for them.
        constants: list[tuple[z3.ExprRef, z3.ExprRef]] = []
        for sort in self.sorts():
            elements = [z3.FreshConst(sort) for _ in self.get_universe(sort)]
            constants += zip(self.get_universe(sort), elements, strict=True)
            x = z3.FreshConst(sort)
            closures += [z3.Distinct(*elements), z3.ForAll(x, z3.Or([x == it for it in elements]))]
        claim = z3.substitute(formula, *constants)
        for truth, denial in ((True, z3.Not(claim)), (False, claim)):
            solver = z3.SimpleSolver(self.ctx)
            solver.add(*closures, denial)
            if solver.check() == z3.unsat:
                return z3.BoolVal(truth, self.ctx)
        return formula

    def _value(self, term: z3.ExprRef) -> z3.ExprRef:
        """What oscsat says. An element of a summary node is named with its index."""
        [value] = parse(self._answer._native.value(self._script.write(term)))
        sort = term.sort()
        if z3.is_bool(term):
            return z3.BoolVal(value == "true", self.ctx)
        if isinstance(value, list):
            index = "".join(letter for letter in show(value[1]) if letter not in "() ")
            return z3.Const(f"{unquote(value[0])}[{index}]", sort)
        if sort.kind() == z3.Z3_DATATYPE_SORT:
            makers = map(sort.constructor, range(sort.num_constructors()))
            return next(maker() for maker in makers if maker.name() == unquote(value))
        return z3.Const(unquote(value), sort)

    def get_universe(self, s: z3.SortRef) -> Any:
        """The elements of a sort, in the order of their names."""
        found = super().get_universe(s)
        if found is None:
            return None
        universe = z3.AstVector(ctx=self.ctx)
        for value in sorted(found, key=lambda it: int(it.decl().name().rpartition("!")[2])):
            universe.push(value)
        return universe

    def decls(self) -> list[z3.FuncDeclRef]:
        """The symbols that it has tables for."""
        return list(self._defined)

    def __len__(self) -> int:
        return len(self._defined)

    def __iter__(self) -> Iterator[z3.FuncDeclRef]:
        return iter(self._defined)

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, int):
            return self._defined[key]
        if not self.is_finite and z3.is_const(key):
            return self._value(key)
        return super().__getitem__(key)

    def sexpr(self) -> str:
        """The reply to `get-model`."""
        return self._answer.model

    def explain(self, columns: int | None = None) -> str:
        """The goal that fails, what changes between states, and what holds where."""
        return self._answer.explain(columns)

    def to_svg(self) -> str | None:
        """A picture, unless it has theories."""
        return self._answer._repr_svg_()

    def _repr_svg_(self) -> str | None:
        return self.to_svg()

    def _repr_html_(self) -> str | None:
        # A notebook would prefer z3py's list to the picture.
        return None

    def __repr__(self) -> str:
        if not self.is_finite:
            return self.explain().rstrip()
        return "[" + ",\n ".join(f"{it} = {self[it]}" for it in self._defined) + "]"

    __str__ = __repr__
