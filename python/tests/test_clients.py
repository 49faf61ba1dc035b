"""The commands for the verifiers. Stand-ins ask as those do; the real ones run where installed."""

import os
import sys
from importlib.util import find_spec

import pytest
from conftest import ROOT, run

from oscsat.clients.flyvy import FlyvySyntax
from oscsat.clients.ivy import IvySyntax
from oscsat.clients.mypyvy import MypyvySyntax
from oscsat.clients.syntax import Statement

# The query of a step that grants a ticket, with a place for the name of each symbol.
QUERY = """
(declare-sort ticket 0)
(declare-fun {lt} (ticket ticket) Bool)
(declare-fun {held} (ticket) Bool) (declare-fun {paid} (ticket) Bool)
(declare-fun {granted} (ticket) Bool) (declare-fun {new_granted} (ticket) Bool)
(declare-fun link (ticket ticket) Bool)
(assert (forall ((X ticket) (Y ticket) (Z ticket)) (and (not ({lt} X X))
  (=> (and ({lt} X Y) ({lt} Y Z)) ({lt} X Z)) (or ({lt} X Y) (= X Y) ({lt} Y X)))))
(assert (forall ((X ticket)) (=> (and ({held} X) (not ({paid} X)))
  (exists ((Y ticket) (Z ticket)) (and ({lt} Y X) ({held} Y) (link Y Z) (link Z X))))))
(assert (forall ((X ticket) (Y ticket)) (=> (link X Y) ({paid} X) ({paid} Y))))
(assert (forall ((X ticket)) (=> ({granted} X) ({held} X))))
(assert (forall ((X ticket)) (=> ({granted} X) ({paid} X))))
(assert (exists ((t ticket)) (and ({held} t)
  (forall ((X ticket)) (= ({new_granted} X) (or ({granted} X) (= X t)))))))
(assert (not (forall ((X ticket)) (=> ({new_granted} X) ({paid} X)))))
"""
PLAIN = {"lt": "lt", "held": "held", "paid": "paid"}
ASKS = "import sys, z3; s = z3.Solver(); s.from_string({!r}); print(sys.argv[1:], s.check())"


@pytest.fixture
def mypyvy(tmp_path):
    query = QUERY.format(**PLAIN, granted="_0__granted", new_granted="_1__granted")
    (tmp_path / "src").mkdir()
    (tmp_path / "src/translator.py").touch()
    (tmp_path / "src/mypyvy.py").write_text(ASKS.format(query))
    return tmp_path


def test_mypyvy_is_answered(mypyvy):
    result = run("oscsat-mypyvy", "--semantics", "wf", "--mypyvy", mypyvy, "verify", "a.pyv")
    assert result.stdout.startswith("['verify', 'a.pyv'] unsat\n"), result.stderr
    assert "held(" in result.stdout and "_0__" not in result.stdout


def test_an_infinite_counterexample_is_no_traceback(mypyvy):
    result = run("oscsat-mypyvy", "verify", "a.pyv", env={"MYPYVY": str(mypyvy)})
    assert result.returncode == 1
    assert result.stderr.startswith("oscsat: the counterexample is infinite, and --semantics wf")


def test_an_order_that_no_query_has_is_pointed_out(mypyvy):
    result = run(
        "oscsat-mypyvy", "--semantics=wf", "--order=le", "verify", env={"MYPYVY": str(mypyvy)}
    )
    assert "no query had an order that you named" in result.stderr


def test_ivy_is_answered(tmp_path):
    names = PLAIN | {"lt": "|<:ticket:ticket|", "granted": "__granted", "new_granted": "granted"}
    (tmp_path / "ivy").mkdir()
    (tmp_path / "ivy/__init__.py").touch()
    (tmp_path / "ivy/ivy_check.py").write_text("def main(): " + ASKS.format(QUERY.format(**names)))
    (tmp_path / "ivy/ivy_logic.py").write_text(
        "class sig: symbols = 'held paid granted link'.split()"
    )
    arguments = ["--semantics", "wf", "--order", "ticket", "a.ivy"]
    result = run("oscsat-ivy", *arguments, env={"PYTHONPATH": str(tmp_path)})
    assert result.stdout.startswith("['complete=fo', 'a.ivy'] unsat\n"), result.stderr
    assert "held(" in result.stdout and "<:" not in result.stdout


def test_flyvy_is_answered(tmp_path):
    query = QUERY.format(**PLAIN, granted="granted", new_granted="|granted'|") + "(check-sat)"
    program = tmp_path / "temporal-verifier"
    program.write_text(
        f"#!{sys.executable}\nimport os, subprocess\n"
        f"subprocess.run([os.environ['Z3_BIN'], '-in', '-smt2'], input={query.encode()!r})\n"
        "raise SystemExit(3)"
    )
    program.chmod(0o700)
    result = run("oscsat-flyvy", "--semantics", "wf", "--flyvy", program, "verify", "a.fly")
    assert (result.returncode, result.stdout.splitlines()[0]) == (3, "unsat"), result.stderr
    assert "held(" in result.stdout


@pytest.mark.parametrize("command", ["oscsat-mypyvy", "oscsat-flyvy"])
def test_a_missing_verifier_is_named(command, tmp_path):
    result = run(command, "verify", "a", cwd=tmp_path, env={"MYPYVY": "", "PATH": ""})
    assert result.returncode == 2 and "cannot find" in result.stderr


IVY = IvySyntax({"p", "q", "f"}, {"__p"})


@pytest.mark.parametrize(
    ("syntax", "formula", "expected", "is_invariant"),
    [
        (
            MypyvySyntax(),
            "(forall ((r_1 s) (R_3 s)) (=> (and (_0__p r_1) (not (= r_1 R_3))) (or a (and b c))))",
            "forall R:s, R1:s. p(R) & R != R1 -> a | b & c",
            True,
        ),
        (MypyvySyntax(), "(= (_1__p c) (not (_0__p c)))", "new(p(c)) = !p(c)", False),
        (MypyvySyntax(), "(=> (=> a b) (not (or a b)))", "(a -> b) -> !(a | b)", True),
        (
            MypyvySyntax(),
            "(let ((?t (ite a (+ n 1) (- 2)))) (and (exists ((i Int)) (< i ?t)) b))",
            "(exists I:int. I < (if a then (n + 1) else (0 - 2))) & b",
            True,
        ),
        (
            IVY,
            "(forall ((|X:s| s)) (or (not (|<:s:s| |X:s| |0:s|)) (not (= (f |X:s|) |X:s|))))",
            "forall X:s. ~(X < 0:s) | f(X) ~= X",
            True,
        ),
        (IVY, "(=> (__p |__fml:v|) (p @V) )", "old p(v) -> p(V)", False),
        (IVY, "(q (ite __p f 0))", "q((f if p else 0))", True),
        (FlyvySyntax({"p"}), "(=> (p c) (|p'| c))", "p(c) -> p'(c)", False),
    ],
)
def test_a_lemma_is_in_the_syntax_of_the_client(syntax, formula, expected, is_invariant):
    statement = Statement.of(f"(assert {formula})", syntax)
    assert (statement.formula.replace("\0", " "), statement.is_invariant) == (
        expected,
        is_invariant,
    )


@pytest.mark.parametrize(
    ("name", "command", "success"),
    [
        pytest.param(
            "paxos.ivy",
            ["oscsat-ivy"],
            "\nOK\n",
            marks=pytest.mark.skipif(not find_spec("ivy"), reason="Ivy is not installed"),
        ),
        pytest.param(
            "paxos.pyv",
            ["oscsat-mypyvy", "verify"],
            "all ok!\n",
            marks=pytest.mark.skipif("MYPYVY" not in os.environ, reason="MYPYVY is not set"),
        ),
    ],
)
def test_paxos_verifies_also_with_its_lemmas_pasted_in(name, command, success, tmp_path):
    model = (ROOT / "examples" / name).read_text()
    for is_first in (True, False):
        (tmp_path / name).write_text(model)
        result = run(*command, "--semantics", "wf", name, cwd=tmp_path)
        _, found, lemmas = result.stdout.partition(success)
        assert result.returncode == 0 and found, result.stdout + result.stderr
        assert not is_first or "\ninvariant forall" in lemmas
        model += lemmas
