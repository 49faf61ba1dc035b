"""A solver for first-order logic under the semantics that you meant.

`Solver` stands in for `z3.Solver`, and `prove` for `z3.prove`. `solve_smtlib` takes text.
"""

from importlib import import_module

from ._native import Error, __version__

# Importing `typing` or z3py takes longer than the command needs for most queries.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from .answer import Answer, Lemma, Proof, Semantics, Verdict, solve_smtlib
    from .model import Model
    from .solver import Solver, prove

_HOMES = {
    "Answer": "answer",
    "Lemma": "answer",
    "Model": "model",
    "Proof": "answer",
    "Semantics": "answer",
    "Solver": "solver",
    "Verdict": "answer",
    "prove": "solver",
    "solve_smtlib": "answer",
}

__all__ = [
    "Answer",
    "Error",
    "Lemma",
    "Model",
    "Proof",
    "Semantics",
    "Solver",
    "Verdict",
    "__version__",
    "prove",
    "solve_smtlib",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'oscsat' has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
