"""Lemmas in the infix syntax of a verifier."""

from __future__ import annotations

import itertools
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto

from ..answer import Lemma
from ..sexp import Sexp, parse, show, unquote

_COLUMNS = 100
_NO_BREAK = "\0"


def without_prefixes(name: str) -> str:
    """`name`, without what Ivy puts in front of parameters and local variables."""
    return re.sub(r"^(__|@|fml:|loc:|prm:)+", "", name)


class Role(Enum):
    """What a symbol of a query is to the model that the user wrote."""

    FIXED = auto()
    """It is the same in all states of the query."""
    BEFORE = auto()
    AFTER = auto()
    LOCAL = auto()
    """It means something only within one check."""


@dataclass(frozen=True)
class Name:
    """A symbol, as the user knows it."""

    text: str
    role: Role


class Syntax:
    """What differs between the verifiers."""

    negation = "!"

    def name(self, symbol: str) -> Name:
        """What a symbol of the query stands for."""
        raise NotImplementedError

    def in_state(self, role: Role, name: str, arguments: str) -> str:
        """An application within a formula about two states."""
        raise NotImplementedError

    def conditional(self, condition: str, then: str, otherwise: str) -> str:
        return f"(if {condition} then {then} else {otherwise})"

    def sort(self, name: str) -> str:
        return {"Bool": "bool", "Int": "int"}.get(name, name)


class _Level(IntEnum):
    """How tightly an expression binds."""

    QUANTIFIER = auto()
    IMPLICATION = auto()
    DISJUNCTION = auto()
    CONJUNCTION = auto()
    COMPARISON = auto()
    SUM = auto()
    ATOM = auto()


_INFIX = {
    "=>": ("->", _Level.IMPLICATION),
    "or": ("|", _Level.DISJUNCTION),
    "and": ("&", _Level.CONJUNCTION),
    **{sign: (sign, _Level.COMPARISON) for sign in ("=", "<", "<=", ">", ">=")},
    **{sign: (sign, _Level.SUM) for sign in ("+", "-", "*")},
}


@dataclass(frozen=True)
class _Text:
    text: str
    level: _Level

    def within(self, level: _Level) -> str:
        return self.text if self.level > level else f"({self.text})"


class _Printer:
    def __init__(self, syntax: Syntax, has_two_states: bool) -> None:
        self.syntax = syntax
        self.has_two_states = has_two_states
        self.roles: set[Role] = set()
        self.variables: set[str] = set()

    def variable(self, name: str) -> str:
        """A new name with a capital, and without what the client added to keep names apart."""
        stem = re.sub(r"(_\d+|!\d+|:.*)+$", "", without_prefixes(name))
        stem = re.sub(r"\W", "_", stem if stem[:1].isalpha() else f"X{stem}")
        stem = stem[0].upper() + stem[1:]
        numbered = (f"{stem.rstrip('0123456789')}{number}" for number in itertools.count(1))
        fresh = next(it for it in itertools.chain([stem], numbered) if it not in self.variables)
        self.variables.add(fresh)
        return fresh

    def write(self, term: Sexp, bound: dict[str, _Text]) -> _Text:
        if isinstance(term, str):
            return bound.get(term) or self.application(term, [])
        head, *rest = term
        if head == "let":
            values = {show(name): self.write(value, bound) for name, value in map(list, rest[0])}
            return self.write(rest[1], bound | values)
        if head in ("forall", "exists"):
            names = {show(it[0]): self.variable(unquote(it[0])) for it in rest[0]}
            typed = (f"{names[show(it[0])]}:{self.syntax.sort(unquote(it[1]))}" for it in rest[0])
            variables = {name: _Text(text, _Level.ATOM) for name, text in names.items()}
            body = self.write(rest[1], bound | variables)
            return _Text(f"{head} {', '.join(typed)}. {body.text}", _Level.QUANTIFIER)
        if head == "not" and rest[0][0] == "=" and isinstance(rest[0], list):
            sides = [self.write(side, bound) for side in rest[0][1:]]
            return _infix(f"{self.syntax.negation}=", _Level.COMPARISON, sides)
        return self.application(head, [self.write(it, bound) for it in rest])

    def application(self, head: Sexp, operands: Sequence[_Text]) -> _Text:
        if head == "not":
            return _Text(self.syntax.negation + operands[0].within(_Level.SUM), _Level.ATOM)
        if head == "ite":
            parts = (it.within(_Level.SUM) for it in operands)
            return _Text(self.syntax.conditional(*parts), _Level.ATOM)
        if head == "-" and len(operands) == 1:
            return _infix("-", _Level.SUM, [_Text("0", _Level.ATOM), *operands])
        if isinstance(head, str) and head in _INFIX:
            return _infix(*_INFIX[head], operands)
        if head in ("true", "false") or show(head).isdigit():
            return _Text(show(head), _Level.ATOM)
        name = self.syntax.name(unquote(head))
        self.roles.add(name.role)
        if name.text in _INFIX:
            return _infix(*_INFIX[name.text], operands)
        arguments = f"({f',{_NO_BREAK}'.join(it.text for it in operands)})" if operands else ""
        if self.has_two_states:
            return _Text(self.syntax.in_state(name.role, name.text, arguments), _Level.ATOM)
        return _Text(name.text + arguments, _Level.ATOM)


def _infix(sign: str, level: _Level, operands: Sequence[_Text]) -> _Text:
    before = _NO_BREAK if level >= _Level.COMPARISON else " "
    return _Text(f"{before}{sign}{_NO_BREAK}".join(it.within(level) for it in operands), level)


@dataclass(frozen=True)
class Statement:
    """A lemma in a verifier's syntax."""

    formula: str
    is_invariant: bool
    """Whether it is about one state, and has only names that the model declares."""

    @staticmethod
    def of(smtlib: str, syntax: Syntax) -> Statement:
        """From an `assert`."""
        formula = parse(smtlib)[0][1]
        printer = _Printer(syntax, has_two_states=False)
        text = printer.write(formula, {}).text
        has_two_states = {Role.BEFORE, Role.AFTER} <= printer.roles
        if has_two_states:
            text = _Printer(syntax, has_two_states=True).write(formula, {}).text
        return Statement(text, not has_two_states and Role.LOCAL not in printer.roles)


def _paragraph(text: str, first: str, later: str) -> str:
    lines = textwrap.wrap(
        text,
        _COLUMNS,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "".join(f"{line}\n" for line in lines).replace(_NO_BREAK, " ")


class Findings:
    """The lemmas of a whole run, each once."""

    def __init__(self) -> None:
        self._invariants: dict[str, None] = {}
        self._steps: dict[str, None] = {}
        self._axioms: dict[str, None] = {}

    def add(self, lemmas: Iterable[Lemma], axioms: Iterable[Lemma], syntax: Syntax) -> None:
        """Takes those of one proof. If it has none that can be written, its axioms tell instead."""
        statements = [Statement.of(it.smtlib, syntax) for it in lemmas if it.smtlib]
        for statement in statements:
            (self._invariants if statement.is_invariant else self._steps)[statement.formula] = None
        if not statements:
            written = (Statement.of(it.smtlib, syntax) for it in axioms if it.smtlib)
            self._axioms.update(dict.fromkeys(it.formula for it in written))

    def __str__(self) -> str:
        parts = []
        if self._invariants:
            parts.append("# Lemmas that oscsat proved by induction, to paste as invariants:\n")
            parts += [_paragraph(it, "invariant ", "    ") for it in self._invariants]
        if self._steps:
            parts.append("# Lemmas that it proved about one step, which are no invariants:\n")
            parts += [_paragraph(it, "#   ", "#       ") for it in self._steps]
        if self._axioms:
            parts.append("# Axioms that the semantics gave it, which may be assumed:\n")
            parts += [_paragraph(it, "#   ", "#       ") for it in self._axioms]
        return "".join(parts)
