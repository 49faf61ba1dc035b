"""`Solver` in the place of `z3.Solver`."""

import itertools
import os
import random
import signal
import threading

import pytest
import z3
from conftest import fixture, total_order

import oscsat


def test_the_semantics_decides(descent):
    for semantics, expected in [("standard", z3.sat), ("wf", z3.unsat), ("upwf", z3.sat)]:
        solver = oscsat.Solver(semantics=semantics)
        solver.add(descent.axioms)
        solver.add(descent.bad(descent.c))
        assert solver.check() == expected


def test_levels_come_and_go(descent):
    solver = oscsat.Solver("wf")
    assert isinstance(solver, z3.Solver)
    assert solver.check() == z3.sat
    solver.add(*descent.axioms)
    solver.push()
    solver.add(descent.bad(descent.c))
    assert solver.check() == z3.unsat
    solver.pop()
    assert solver.check() == z3.sat
    solver.add(False)
    assert solver.check() == z3.unsat
    solver.reset()
    assert (solver.check(), len(solver.assertions())) == (z3.sat, 0)


def test_the_core_has_what_the_proof_uses(descent):
    p, q = z3.Bools("p q")
    solver = oscsat.Solver("wf")
    solver.add(descent.axioms)
    solver.add(z3.Implies(p, descent.bad(descent.c)))
    assert solver.check(q, p) == z3.unsat
    assert list(solver.unsat_core()) == [p]
    assert solver.check([q, descent.bad(descent.c)]) == z3.unsat
    assert list(solver.unsat_core()) == [descent.bad(descent.c)]
    solver.push()
    solver.assert_and_track(q, "idle")
    solver.assert_and_track(p, "start")
    assert solver.check() == z3.unsat
    assert list(solver.unsat_core()) == [z3.Bool("start")]
    solver.pop()
    assert (solver.check(q), list(solver.unsat_core())) == (z3.sat, [])


def test_the_order_may_be_named(descent):
    other = z3.DeclareSort("Id")
    before = z3.Function("before", other, other, z3.BoolSort())
    for order, expected in [(descent.lt, z3.unsat), ("before", z3.sat), (None, z3.unsat)]:
        solver = oscsat.Solver("wf", order=order)
        solver.add(*total_order(before), *descent.axioms, descent.bad(descent.c))
        assert solver.check() == expected


def test_the_axioms_convince_z3(descent):
    solver = oscsat.Solver("wf")
    solver.add(*descent.axioms, descent.bad(descent.c))
    assert solver.check() == z3.unsat
    plain = z3.Solver()
    plain.add(*solver.assertions(), *solver.axioms())
    assert solver.axioms() and plain.check() == z3.unsat
    assert "least round" in solver.proof().axioms[0].sentence


def test_lemmas_are_expressions():
    solver = oscsat.Solver("wf", jobs=1)
    solver.from_string(fixture("induction/tlb-shootdown"))
    assert solver.check() == z3.unsat
    lemmas = solver.lemmas()
    assert lemmas and all(z3.is_quantifier(lemma) for lemma in lemmas)
    plain = oscsat.Solver("standard")
    plain.add(*lemmas, *solver.assertions())
    assert plain.check() == z3.unsat


def test_an_offer_is_never_assumed(descent):
    solver = oscsat.Solver("upwf")
    solver.add(*descent.axioms, descent.bad(descent.c))
    solver.offer(z3.ForAll(descent.r, z3.Not(descent.bad(descent.r))))
    assert solver.check() == z3.sat


def test_no_binder_captures_a_constant():
    sort = z3.DeclareSort("S")
    x, y = z3.Consts("x y", sort)
    r = z3.Function("r", sort, sort, z3.BoolSort())
    # Z3 prints this as (forall ((x S)) (r x x)).
    towards_x = z3.substitute(z3.ForAll(x, r(x, y)), (y, x))
    solver = oscsat.Solver()
    solver.add(towards_x, z3.Not(r(y, y)))
    assert solver.check() == z3.sat
    assert z3.is_true(solver.model().eval(r(y, x)))
    solver.reset()
    solver.add(z3.Not(z3.Bool("true")))
    assert solver.check() == z3.sat


def random_formula(choose, terms, depth):
    sort = terms[0].sort()
    f = z3.Function("f", sort, sort)
    r = z3.Function("odd name", sort, sort, z3.BoolSort())
    a, b = (choose([term, term, f(term)]) for term in (choose(terms), choose(terms)))
    if depth == 0:
        return choose([r(a, b), a == b, z3.Not(r(a, b)), a != b])
    variable = z3.Const(choose("abx"), sort)
    parts = [random_formula(choose, [*terms, variable], depth - 1) for _ in range(2)]
    joined = choose([z3.And, z3.Or, z3.Implies])(*parts)
    return choose([joined, z3.ForAll(variable, joined), z3.Exists(variable, joined)])


def test_verdicts_agree_with_z3_and_models_satisfy():
    choose = random.Random(1).choice
    terms = z3.Consts("a b", z3.DeclareSort("S"))
    verdicts = []
    for _ in range(150):
        formulas = [random_formula(choose, terms, 2) for _ in range(5)]
        reference, solver = z3.Solver(), oscsat.Solver(timeout=60_000)
        reference.set(rlimit=500_000)
        expected = reference.check(formulas)
        if expected == z3.unknown:
            continue
        solver.add(formulas)
        assert solver.check() == expected, solver.sexpr()
        if expected == z3.sat:
            assert all(z3.is_true(solver.model().eval(it)) for it in formulas), solver.sexpr()
        verdicts.append(str(expected))
    assert min(verdicts.count("sat"), verdicts.count("unsat")) > 20


def test_a_timeout_is_the_reason(endless):
    solver = oscsat.Solver("finite")
    solver.set("timeout", 50)
    solver.add(endless)
    assert (solver.check(), solver.reason_unknown()) == (z3.unknown, "timeout")
    with pytest.raises(z3.Z3Exception, match="model is not available"):
        solver.model()


def test_other_threads_run_and_may_interrupt(endless):
    solver = oscsat.Solver("finite", timeout=120_000)
    solver.add(endless)
    done = threading.Event()

    def interrupt():
        while not done.wait(0.2):
            solver.interrupt()

    threading.Thread(target=interrupt).start()
    result = solver.check()
    done.set()
    assert (result, solver.reason_unknown()) == (z3.unknown, "interrupted")


def test_ctrl_c_ends_a_check(endless):
    solver = oscsat.Solver("finite")
    solver.add(endless)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solver.check()
    solver.reset()
    assert solver.check() == z3.sat


def test_another_context_works():
    context = z3.Context()
    x = z3.Int("x", context)
    solver = oscsat.Solver(ctx=context)
    solver.add(x > 1, x < 3)
    assert solver.check() == z3.sat
    assert solver.model()[x].as_long() == 2
    assert solver.translate(z3.main_ctx()).check(z3.Int("x") != 2) == z3.unsat


def test_a_wrong_semantics_is_refused():
    with pytest.raises(oscsat.Error, match="one of standard, wf"):
        oscsat.Solver("wellfounded")


def test_prove(descent, endless, capsys):
    claim = z3.Implies(z3.And(descent.axioms), z3.Not(descent.bad(descent.c)))
    oscsat.prove(claim, semantics="wf")
    oscsat.prove(z3.Int("n") != 3)
    oscsat.prove(z3.Not(endless), semantics="finite", timeout=50)
    lines = ["proved", "counterexample", "[n = 3]", "failed to prove", "timeout"]
    assert capsys.readouterr().out.splitlines() == lines


def test_each_argument_of_a_function_has_its_place():
    colour, colours = z3.EnumSort("Colour", ["red", "green"])
    paint = z3.Function("paint", colour, z3.BoolSort(), colour, z3.BoolSort())
    cases = list(itertools.product(colours, [False, True], colours))
    solver = oscsat.Solver()
    solver.add([paint(*case) == (at % 3 == 0) for at, case in enumerate(cases)])
    assert solver.check() == z3.sat
    values = [z3.is_true(solver.model().eval(paint(*case))) for case in cases]
    assert values == [at % 3 == 0 for at in range(len(cases))]
