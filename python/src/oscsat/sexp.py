"""S-expressions, as far as they are needed to read what oscsat and Z3 print."""

import re
from typing import TypeAlias

Sexp: TypeAlias = "str | list[Sexp]"

SYMBOL = r"\|(?:[^|\\]|\\.)*\||[^\s()|;\"]+"
_TOKEN = re.compile(rf';[^\n]*|[()]|"(?:[^"]|"")*"|{SYMBOL}', re.DOTALL)


def parse(text: str) -> list[Sexp]:
    """The expressions of `text`, which must be well-formed."""
    stack: list[list[Sexp]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done)
        elif not token.startswith(";"):
            stack[-1].append(token)
    return stack[0]


def show(sexp: Sexp) -> str:
    """Its text. A table of a model is nested as deep as it is long, so this does not recurse."""
    tokens = []
    pending = [sexp]
    while pending:
        part = pending.pop()
        if isinstance(part, str):
            tokens.append(part)
        else:
            pending += [")", *reversed(part), "("]
    return " ".join(tokens)


def unquote(symbol: Sexp) -> str:
    """The name that a symbol stands for."""
    text = show(symbol)
    return re.sub(r"\\([|\\])", r"\1", text[1:-1]) if text.startswith("|") else text
