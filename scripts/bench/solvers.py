"""The solvers, and the encodings that each is offered. Encoding is never charged to a peer."""

import re
import subprocess
from dataclasses import dataclass

import mona

SOLVERS = ["oscsat", "z3", "cvc5", "mona", "brute-force"]


@dataclass
class Attempt:
    encoding: str
    command: list
    # The text to solve, made only when it is needed; None if the encoding does not exist.
    script: object
    # The verdicts that carry over to the question that was asked.
    conclusive: tuple = ("sat", "unsat")


def verdicts(output):
    """The verdicts in the output of any of the solvers."""
    words = {"Formula is unsatisfiable": "unsat", "A satisfying example": "sat"}
    found = {verdict for phrase, verdict in words.items() if phrase in output}
    return found | set(re.findall(r"^(?:un)?sat$", output, re.MULTILINE))


def over_integers(reduced):
    """The reduced script with the integers as its order, where Z3 can find infinite models."""
    sort = re.search(r"\(declare-sort (\S+) 0\)", reduced)
    order = re.search(r"\(declare-fun (\S+) \(\S+ \S+\) Bool\)", reduced)
    axioms = reduced[reduced.index("; The order is total.") : reduced.index("; The formula.")]
    sign = "<" if "(not " in axioms.splitlines()[1] else "<="
    return (
        reduced.replace("(set-logic UF)", "")
        .replace(axioms, "")
        .replace(sort[0], f"(define-sort {sort[1]} () Int)")
        .replace(order[0], f"(define-fun {order[1]} ((a Int) (b Int)) Bool ({sign} a b))")
    )


def attempts(solver, case, oscsat):
    """The ways in which `solver` can be asked about `case`; none if it does not apply."""
    orders = [f"--order={order}" for order in case.orders]

    def stage(*arguments, then=lambda text: text):
        def script():
            result = subprocess.run([oscsat, *arguments, case.path, *orders], capture_output=True)
            return then(result.stdout.decode()) if result.returncode == 0 else None

        return script

    def as_written(command):
        return Attempt("as written", command, lambda: case.path.read_text(errors="replace"))

    ours = [oscsat, f"--semantics={case.semantics}", *orders]
    if solver == "oscsat":
        return [as_written(ours)]
    if solver == "brute-force":
        applies = case.semantics != "standard" and case.expected == "unsat"
        return [as_written([*ours, "--strategy=brute-force"])] if applies else []
    if solver == "mona":
        applies = case.is_osc and case.semantics == "finite"
        return [Attempt("m2l-str", ["mona", "-q"], stage("reduce", then=mona.translate))] * applies

    if case.has_integers:
        induction = ["cvc5", "--lang=smt2", "--quant-ind", "--int-wf-ind"]
        return [as_written(["z3", "-smt2"] if solver == "z3" else induction)]

    # Their models are finite, and a finite partial order obeys every semantics.
    command = ["z3", "-smt2"] if solver == "z3" else ["cvc5", "--lang=smt2", "--finite-model-find"]
    offers = [as_written(command)]
    if solver == "cvc5" and not case.is_osc:
        offers.insert(0, as_written(["cvc5", "--lang=smt2"]))
    if case.is_osc and case.semantics != "standard":
        axioms = stage("axioms", f"--semantics={case.semantics}", "--over=types")
        offers.append(Attempt("with axioms", command, axioms))
    if case.is_osc and case.semantics == "standard" and solver == "z3":
        offers.append(Attempt("integers", command, stage("reduce", then=over_integers), ("sat",)))
    return offers
