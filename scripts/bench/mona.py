"""Finite satisfiability of OSC*, for MONA's logic of finite strings.

The positions of the string are the elements. A predicate is a set of positions, a ground term is
a position, and each function becomes an existential witness under the universal variable.
"""

import re

CONNECTIVES = {"and": " & ", "or": " | ", "=>": " => "}


def parse(text):
    """The s-expressions of a script, as nested tuples."""
    stack = [[]]
    for token in re.findall(r";[^\n]*|\|[^|]*\||[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = tuple(stack.pop())
            stack[-1].append(done)
        elif token[0] != ";":
            stack[-1].append(token)
    return stack[0]


def expand(term, bound):
    if isinstance(term, str):
        return bound.get(term, term)
    if term[0] == "let":
        return expand(term[2], bound | {name: expand(value, bound) for name, value in term[1]})
    return (term[0], *(expand(argument, bound) for argument in term[1:]))


class Translation:
    def __init__(self, commands):
        self.signature = {
            c[1]: (len(c[2]), c[3] == "Bool") for c in commands if c[0] == "declare-fun"
        }
        # MONA orders its decision diagrams as declared, and the order of first use suits it.
        self.variables = {}
        self.witnesses = {}

    def variable(self, order, key):
        return self.variables.setdefault(key, (order, f"v{len(self.variables)}"))[1]

    def term(self, term):
        if term == "<x>":
            return "x"
        if isinstance(term, tuple) and term[1] == "<x>":
            return self.witnesses.setdefault(term[0], f"w{len(self.witnesses)}")
        if isinstance(term, tuple):
            self.term(term[1])
        return self.variable(1, term)

    def formula(self, formula):
        if isinstance(formula, str):
            return formula if formula in ("true", "false") else self.variable(0, formula)
        head, *args = formula
        if head == "not":
            return f"~({self.formula(args[0])})"
        if head in CONNECTIVES:
            return f"({CONNECTIVES[head].join(map(self.formula, args))})"
        if len(args) == 1:
            return f"{self.term(args[0])} in {self.variable(2, head)}"
        return f"{self.term(args[0])} {'=' if head == '=' else self.order} {self.term(args[1])}"

    def functions(self, term):
        """The functions that a formula applies."""
        if isinstance(term, str):
            return set()
        own = {term[0]} if self.signature.get(term[0]) == (1, False) else set()
        return own.union(*map(self.functions, term[1:]))


def translate(reduced):
    """A MONA program that is satisfiable when the output of `oscsat reduce` has a finite model."""
    axioms, _, rest = reduced.partition("; The formula.")
    translation, commands = Translation(parse(axioms)), parse(rest)
    first_axiom = next(command[1] for command in parse(axioms) if command[0] == "assert")
    translation.order = "<" if first_axiom[2][0] == "not" else "<="

    # Conjuncts are quantified together only if they share a function, to keep the automata small.
    parts, groups = [], []
    for formula in (command[1] for command in commands if command[0] == "assert"):
        if formula[0] != "forall":
            ground = expand(formula, {})
            parts.append(translation.formula(ground))
            groups.append((translation.functions(ground), []))
            continue
        body = expand(formula[2], {formula[1][0][0]: "<x>"})
        groups.append((translation.functions(body), [translation.formula(body)]))
    merged = []
    for functions, bodies in groups:
        for other in [group for group in merged if group[0] & functions]:
            merged.remove(other)
            functions, bodies = functions | other[0], other[1] + bodies
        merged.append((functions, bodies))

    applications = [key for key in translation.variables if isinstance(key, tuple)]
    for functions, bodies in merged:
        witness = {function: translation.term((function, "<x>")) for function in sorted(functions)}
        agreements = [
            f"(x = {translation.term(term[1])} => {witness[term[0]]} = {translation.term(term)})"
            for term in applications
            if term[0] in witness
        ]
        choice = f"ex1 {', '.join(witness.values())}: " if witness else ""
        if bodies or agreements:
            parts.append(f"all1 x: {choice}{' & '.join(bodies + agreements)}")
    declarations = [f"var{order} {name}" for order, name in translation.variables.values()]
    return "".join(f"{line};\n" for line in ["m2l-str", *declarations, "ex1 x: true", *parts])
