"""Eight families of OSC problems, at any size. Each defeats one naive method."""

import random
import sys
from dataclasses import dataclass

SEMANTICS = ["standard", "wf", "upwf", "nat", "finite"]


def call(head, *args):
    return f"({head} {' '.join(args)})"


def junction(head, unit, parts):
    parts = list(parts)
    return unit if not parts else parts[0] if len(parts) == 1 else call(head, *parts)


def conjunction(parts):
    return junction("and", "true", parts)


def disjunction(parts):
    return junction("or", "false", parts)


def rule(premise, *conclusions):
    return f"(forall ((x T)) (=> {premise} {conjunction(conclusions)}))"


def numbered(stem, count):
    return [f"{stem}{i}" for i in range(count)]


@dataclass
class Problem:
    """Symbols over the ordered sort T, assertions, and the verdicts in the order of SEMANTICS."""

    verdicts: str
    predicates: list
    functions: list
    constants: list
    assertions: list
    declarations: tuple = ()

    def script(self):
        expected = " ".join(f"{s}={v}" for s, v in zip(SEMANTICS, self.verdicts.split()))
        axioms = [
            "(forall ((x T)) (not (lt x x)))",
            "(forall ((x T) (y T) (z T)) (=> (and (lt x y) (lt y z)) (lt x z)))",
            "(forall ((x T) (y T)) (or (lt x y) (= x y) (lt y x)))",
        ]
        lines = [
            "; order: lt",
            "; fragment: osc",
            f"; expect: {expected}",
            "(set-logic UF)",
            "(declare-sort T 0)",
            "(declare-fun lt (T T) Bool)",
            *self.declarations,
            *(f"(declare-fun {name} (T) Bool)" for name in self.predicates),
            *(f"(declare-fun {name} (T) T)" for name in self.functions),
            *(f"(declare-fun {name} () T)" for name in self.constants),
            *(f"(assert {formula})" for formula in axioms + self.assertions),
            "(check-sat)",
        ]
        return "\n".join(lines) + "\n"


DESCENDS = "sat unsat sat unsat unsat"
HAS_FINITE_MODEL = "sat sat sat sat sat"


def cycle(n):
    """n phases that justify each other in a ring: no induction on one of them refutes it."""
    steps = [rule(f"(p{i} x)", "(lt (f x) x)", f"(p{(i + 1) % n} (f x))") for i in range(n)]
    return Problem(DESCENDS, numbered("p", n), ["f"], ["c"], ["(p0 c)", *steps])


def ripple(n, carries):
    """Each bit flips at f(x) when all lower bits pass the carry on."""
    return conjunction(
        f"(= (b{i} (f x)) (xor (b{i} x) {conjunction(map(carries, range(i)))}))" for i in range(n)
    )


def counter(n):
    """An n-bit countdown: the smallest model has 2^n elements."""
    clear = "(not (b{} x))".format
    start = conjunction(f"(b{i} c)" for i in range(n))
    step = f"(or {conjunction(map(clear, range(n)))} (and (lt (f x) x) {ripple(n, clear)}))"
    assertions = [start, f"(forall ((x T)) {step})"]
    return Problem(HAS_FINITE_MODEL, numbered("b", n), ["f"], ["c"], assertions)


def spin(n):
    """An n-bit counter that never stops: one induction, or a walk over 2^n types.

    A model under standard or upwf needs all those types, so it is not asked for.
    """
    step = rule("(runs x)", "(lt (f x) x)", "(runs (f x))", ripple(n, "(b{} x)".format))
    predicates = [*numbered("b", n), "runs"]
    return Problem("? unsat ? unsat unsat", predicates, ["f"], ["c"], ["(runs c)", step])


def values(n):
    """n values of a second sort, any of which may be equal: many worlds."""
    declarations = (
        "(declare-sort V 0)",
        "(declare-fun safe (V) Bool)",
        "(declare-fun proposed (T V) Bool)",
        "(declare-fun w (T V) T)",
        *(f"(declare-fun v{i} () V)" for i in range(n)),
    )
    assertions = [
        "(forall ((x T) (v V)) (=> (proposed x v)"
        " (or (safe v) (and (lt (w x v) x) (proposed (w x v) v)))))",
        *(f"(proposed r{i} v{i})" for i in range(n)),
        disjunction(f"(not (safe v{i}))" for i in range(n)),
    ]
    return Problem(DESCENDS, [], [], numbered("r", n), assertions, declarations)


def epochs(n):
    """n deadlines in unknown order, and a task that climbs for ever below its own: n! worlds."""
    steps = [
        rule(
            f"(and (p{i} x) (lt x c{i}))",
            f"(lt x (f{i} x))",
            f"(p{i} (f{i} x))",
            f"(or (lt (f{i} x) c{i}) (done{i} (f{i} x)))",
        )
        for i in range(n)
    ]
    stuck = disjunction(
        f"(and (p{i} s) (lt s c{i}) (forall ((x T)) (not (done{i} x))))" for i in range(n)
    )
    predicates, constants = numbered("p", n) + numbered("done", n), [*numbered("c", n), "s"]
    verdicts = "sat sat unsat unsat unsat"
    return Problem(verdicts, predicates, numbered("f", n), constants, [*steps, stuck])


def zigzag(n):
    """n stages that run up and down in turn: a finite refutation alternates directions."""
    steps = [
        rule(
            f"(p{i} x)",
            call(
                "or",
                call("and", "(lt (f x) x)" if i % 2 else "(lt x (f x))", f"(p{i} (f x))"),
                f"(p{i + 1} (g x))" if i + 1 < n else "false",
            ),
        )
        for i in range(n)
    ]
    verdicts = "sat sat sat sat unsat" if n > 1 else "sat sat unsat sat unsat"
    return Problem(verdicts, numbered("p", n), ["f", "g"], ["c"], ["(p0 c)", *steps])


def noise(n):
    """One descending chain among n predicates that do not matter, and can all be true."""
    rng = random.Random(n)

    def literal():
        atom = f"(q{rng.randrange(n)} {rng.choice(['x', '(f x)'])})"
        return rng.choice([atom, f"(not {atom})"])

    clauses = [
        f"(forall ((x T)) (or (q{rng.randrange(n)} x) {literal()} {literal()}))"
        for _ in range(2 * n)
    ]
    assertions = ["(p c)", rule("(p x)", "(lt (f x) x)", "(p (f x))"), *clauses]
    return Problem(DESCENDS, [*numbered("q", n), "p"], ["f"], ["c"], assertions)


def tree(n):
    """n levels that each need two elements of the next: 2^n unfolded, about 2n shared."""
    steps = [
        rule(
            f"(p{i} x)",
            "(lt (l x) (r x))",
            "(lt (r x) x)",
            f"(p{i + 1} (l x))",
            f"(p{i + 1} (r x))",
        )
        for i in range(n)
    ]
    apart = [
        f"(forall ((x T)) (not (and (p{i} x) {disjunction(f'(p{j} x)' for j in range(i))})))"
        for i in range(1, n + 1)
    ]
    assertions = ["(p0 c)", *steps, *apart]
    return Problem(HAS_FINITE_MODEL, numbered("p", n + 1), ["l", "r"], ["c"], assertions)


# Each family, with the sizes that the benchmark runs.
FAMILIES = {
    "cycle": (cycle, [2, 4, 8, 16, 64, 256]),
    "counter": (counter, [2, 3, 4, 6, 8, 10, 12, 14]),
    "spin": (spin, [2, 4, 8, 16, 64, 256]),
    "values": (values, [2, 4, 8, 16, 32, 64]),
    "epochs": (epochs, [2, 4, 8, 16, 32, 64]),
    "zigzag": (zigzag, [2, 4, 8, 16, 64, 256]),
    "noise": (noise, [2, 4, 8, 16, 64, 256, 2048]),
    "tree": (tree, [2, 4, 8, 16, 32, 128]),
}

if __name__ == "__main__":
    name, size = (sys.argv[1:] + ["", ""])[:2]
    if name not in FAMILIES or not size.isdecimal() or int(size) < 1:
        sys.exit(f"usage: families.py {'|'.join(FAMILIES)} SIZE")
    sys.stdout.write(FAMILIES[name][0](int(size)).script())
