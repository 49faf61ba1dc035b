"""The tests run against the installed wheel."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import z3

ROOT = Path(__file__).resolve().parents[2]


def fixture(name):
    return (ROOT / "fixtures" / f"{name}.smt2").read_text()


def run(program, *arguments, **keywords):
    """Runs a command of the environment, with nothing that would lead it to another Z3."""
    hidden = ("LD_LIBRARY_PATH", "OSCSAT_SEMANTICS", "OSCSAT_ORDER", "COLUMNS")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    environment |= keywords.pop("env", {})
    command = [Path(sys.executable).with_name(program), *arguments]
    keywords.setdefault("cwd", ROOT)
    return subprocess.run(
        command, capture_output=True, text=True, timeout=300, env=environment, **keywords
    )


def total_order(lt):
    x, y, z = z3.Consts("x y z", lt.domain(0))
    return [
        z3.ForAll(x, z3.Not(lt(x, x))),
        z3.ForAll([x, y, z], z3.Implies(z3.And(lt(x, y), lt(y, z)), lt(x, z))),
        z3.ForAll([x, y], z3.Or(lt(x, y), x == y, lt(y, x))),
    ]


@pytest.fixture
def descent():
    """Every bad round has an earlier one."""
    sort = z3.DeclareSort("Round")
    lt = z3.Function("lt", sort, sort, z3.BoolSort())
    bad = z3.Function("bad", sort, z3.BoolSort())
    r, s, c = z3.Consts("r s c", sort)
    step = z3.ForAll(r, z3.Implies(bad(r), z3.Exists(s, z3.And(lt(s, r), bad(s)))))
    return SimpleNamespace(sort=sort, lt=lt, bad=bad, r=r, c=c, axioms=[*total_order(lt), step])


@pytest.fixture
def endless():
    """Under `finite` this has no model, for a reason that oscsat cannot find: parity."""
    sort = z3.DeclareSort("S")
    s, t = (z3.Function(name, sort, sort) for name in "st")
    x, c = z3.Consts("x c", sort)
    return z3.ForAll(x, z3.And(s(s(x)) == x, s(x) != x, t(t(x)) == x, (t(x) == x) == (x == c)))
