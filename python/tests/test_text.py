"""SMT-LIB in and out, the command, and the page in the docs."""

import doctest
import json

import pytest
from conftest import ROOT, fixture, run

import oscsat


def test_a_proof_can_be_stored(tmp_path):
    answer = oscsat.solve_smtlib(fixture("paper/paxos-simple"), "wf")
    assert (answer.verdict, answer.orders, answer.proof.rests_on_z3) == ("unsat", ["lt"], False)
    assert max(map(len, answer.explain(60).splitlines())) <= 60
    (tmp_path / "proof").write_text(answer.proof.to_proof_file())
    result = run("oscsat", "verify", "fixtures/paper/paxos-simple.smt2", tmp_path / "proof")
    assert result.stdout == "valid\n"


def test_a_model_is_text():
    answer = oscsat.solve_smtlib(fixture("paper/paxos-simple-bug"), "wf")
    assert "(define-fun proposal" in answer.model
    assert json.loads(answer.to_json())["model"]["finite"]
    with pytest.raises(oscsat.Error, match="there is no proof"):
        answer.proof.explain()


def test_a_wrong_script_raises():
    with pytest.raises(oscsat.Error, match="unknown symbol `q`"):
        oscsat.solve_smtlib("(declare-const p Bool) (assert q)")


def test_the_command_is_the_same():
    result = run("oscsat", "fixtures/naturals", "--semantics", "nat", "-j", "2")
    assert (result.returncode, result.stdout.count(": unsat\n")) == (0, 4)
    assert run("oscsat", "--no-such-flag").returncode == 2
    assert run("oscsat", "-in", input="(assert false) (check-sat)").stdout == "unsat\n"


def test_python_ends_cleanly_while_engines_still_run():
    script = "import oscsat, sys; print(oscsat.solve_smtlib(sys.stdin.read(), timeout=300).verdict)"
    for _ in range(3):
        result = run("python", "-c", script, input=fixture("paper/paxos"))
        assert (result.returncode, result.stdout, result.stderr) == (0, "unknown\n", "")


def test_the_docs_print_what_they_show():
    for page in ("README.md", "docs/python.md"):
        text = (ROOT / page).read_text().replace("```", "\n")
        examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
        result = doctest.DocTestRunner().run(examples)
        assert result.attempted > 0 and result.failed == 0
