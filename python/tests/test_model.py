"""Models, as z3py's."""

import pytest
import z3

import oscsat


def model_of(*formulas, semantics="standard"):
    solver = oscsat.Solver(semantics)
    solver.add(*formulas)
    assert solver.check() == z3.sat
    return solver.model()


def test_a_finite_model_has_elements(descent):
    a, b = z3.Consts("a b", descent.sort)
    model = model_of(*descent.axioms, descent.lt(a, b), semantics="wf")
    assert isinstance(model, z3.ModelRef) and model.is_finite
    assert model.sorts() == [descent.sort]
    assert {str(it) for it in model.get_universe(descent.sort)} == {str(model[a]), str(model[b])}
    assert sorted(str(it) for it in model) == ["a", "b", "bad", "lt"]
    assert z3.is_true(model.eval(descent.lt(model[a], model[b])))
    assert z3.is_false(model.eval(z3.Exists(descent.r, descent.bad(descent.r))))
    assert f"(define-fun a () Round\n    {model[a]})" in model.sexpr()


def test_an_infinite_model_has_values(descent):
    model = model_of(*descent.axioms, descent.bad(descent.c))
    assert not model.is_finite
    assert z3.is_true(model.eval(descent.axioms[-1]))
    assert z3.is_false(model.eval(z3.Not(descent.bad(descent.c))))
    assert model[descent.c].sort() == descent.sort
    assert "descends in it for ever" in str(model)


def test_a_model_draws_itself(descent):
    model = model_of(*descent.axioms, descent.bad(descent.c))
    assert model._repr_svg_().startswith("<svg") and model._repr_html_() is None


def theories():
    n, x, bits = z3.Int("n"), z3.Real("x"), z3.BitVec("bits", 8)
    sort = z3.DeclareSort("S")
    a, b = z3.Consts("a b", sort)
    table = z3.Array("table", sort, z3.IntSort())
    f = z3.Function("f", z3.IntSort(), z3.IntSort(), z3.IntSort())
    chain = z3.Datatype("Chain")
    chain.declare("end")
    chain.declare("link", ("first", sort), ("rest", chain))
    chain = chain.create()
    c = z3.Const("c", chain)
    below = z3.LinearOrder(sort, 0)
    return [
        [n + 3 == 1, 2 * x == n],
        [x * x == 2],
        [bits * 3 == 7],
        [table[a] == 1, table[b] == 2],
        [f(1, 2) == 3, f(2, 1) == 4],
        [z3.ForAll(n, f(n, 0) > n)],
        [chain.is_link(c), chain.first(c) != a],
        [z3.Length(z3.String("s")) == 2],
        [z3.AtMost(a == b, z3.Bool("p"), 1), z3.Bool("p"), z3.And(), z3.Not(z3.Or())],
        [z3.Not(below(a, b))],
        [z3.Function("g", sort, sort)(a) != a, z3.Function("g", z3.IntSort(), sort)(1) == a],
    ]


@pytest.mark.parametrize("formulas", theories(), ids=lambda it: str(it[0])[:30])
def test_a_model_with_theories_satisfies_its_assertions(formulas):
    model = model_of(*formulas)
    assert [z3.is_true(model.eval(it)) for it in formulas] == [True] * len(formulas)
    assert z3.is_false(model.eval(z3.Not(z3.And(formulas))))


def test_a_recursive_function_is_read():
    n = z3.Int("n")
    total = z3.RecFunction("total", z3.IntSort(), z3.IntSort())
    z3.RecAddDefinition(total, n, z3.If(n <= 0, 0, n + total(n - 1)))
    k = z3.Int("k")
    assert model_of(total(k) == 10)[k].as_long() == 4
    solver = oscsat.Solver()
    assert solver.check(k >= 0, 2 * total(k) != k * (k + 1)) == z3.unsat
