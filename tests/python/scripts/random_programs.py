"""Writes random modules whose operands log all that is done to them, for test-semantics.c."""

import random

PRELUDE = '''
import sys

LOG = []


def note(*event):
    caller = sys._getframe(2)
    # In a test of several lines, Pythons differ in the line on which they ask for a truth.
    LOG.append((*event, event[0] == "bool" or caller.f_lineno, caller.f_code.co_name))


class Spy:
    def __init__(self, n):
        self.n = n

    def __repr__(self):
        return f"Spy({self.n})"

    def __bool__(self):
        note("bool", self.n)
        if self.n == 13:
            raise KeyError(self.n)
        return self.n % 2 == 0

    def _compare(self, other):
        note("compare", self.n, repr(other))
        return Spy(self.n + 1)

    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _compare
    __getitem__ = get = startswith = _compare
    __hash__ = None

    def __contains__(self, other):
        note("contains", self.n, repr(other))
        return Spy(self.n)

    def __iter__(self):
        for i in range(self.n % 3):
            note("next", self.n)
            yield Spy(self.n + i)

    def __enter__(self):
        note("enter", self.n)

    def __exit__(self, *error):
        note("exit", self.n)
        return self.n % 2


def v(value):
    note("value", repr(value))
    return value


def outcome(function, *args):
    LOG.clear()
    try:
        result = repr(function(*args))
    except Exception as error:
        result, traceback = [repr(error), repr(error.__context__)], error.__traceback__
        while traceback and error.args != (13,):
            result.append(traceback.tb_lineno)
            traceback = traceback.tb_next
    return result, LOG[:]


def outcomes(name):
    inputs = [(Spy(i), Spy(j)) for i in (0, 1, 2, 12) for j in (4, 5)] + [(1, 2), (2, "a"), ("", 0)]
    return [outcome(globals()[name], *args) for args in inputs]
'''

OPERATORS = ["<", "<=", "==", "!=", ">", ">=", "in", "not in", "is", "is not"]
ATOMS = ["a", "b", "a", "b", "v(a)", "v(b)", "v(Spy(2))", "v(Spy(7))", "v(0)", "v(1)", "v([a])"]
PATTERNS = ["1", "2 | 'a'", "[c]", "(1, *c)", "Spy(n=1)", "Spy(n=c)", "{'k': c}", "None", "str()"]


def expression(rng, depth):
    if depth <= 0:
        return rng.choice(ATOMS)

    def part():
        return expression(rng, depth - rng.randint(1, 2))

    def plain():
        return expression(rng, 0)

    gap = "\n" if rng.random() < 0.1 else " "
    return rng.choice([
        lambda: f"({part()} and{gap}{part()})",
        lambda: f"({part()} or{gap}{part()} or {part()})",
        lambda: f"(not {part()})",
        lambda: f"({part()} {rng.choice(OPERATORS)}{gap}{part()})",
        lambda: f"({part()} < {part()} {rng.choice(OPERATORS[:8])} {part()})",
        lambda: f"({part()} <= {plain()} == {plain()} > {part()})",
        lambda: f"({part()} if {part()}{gap}else {part()})",
        lambda: f"[{part()} for a in {plain()} if {part()}]",
        lambda: f"any({part()} for b in {plain()})",
        lambda: f"(lambda: {part()})()",
        lambda: f"({plain()}{gap}.{rng.choice(['get', 'startswith'])}({part()}))",
        lambda: f"{plain()}[{part()}]",
        lambda: f"({part()} in [{part()}, {part()}])",
    ])()


def block(rng, depth, in_loop):
    """A list of lines; a line may continue inside brackets."""
    return [line for _ in range(rng.randint(1, 2)) for line in statement(rng, depth, in_loop)]


def statement(rng, depth, in_loop):
    value = expression(rng, rng.randint(0, 3))

    def under(head, loops=in_loop):
        return [head, *("    " + line for line in block(rng, depth - 1, loops))]

    def case(patterns):
        pattern = rng.choice(patterns)
        guard = rng.choice(["", f" if {expression(rng, 2)}"])
        return ["    " + line for line in under(f"case {pattern}{guard}:")]

    if depth <= 0 or rng.random() < 0.2:
        simple = [f"c = {value}", f"v({value})", f"return {value}", f"assert {value}"]
        simple += ["v(sorted(locals()))", "raise KeyError(1)", f"v((c := {value}) or b)"]
        return [rng.choice(simple + ["break", "continue"] * in_loop)]
    return rng.choice([
        lambda: under(f"if {value}:"),
        lambda: under(f"if {value}:") + under(f"elif {expression(rng, 2)}:") + under("else:"),
        lambda: under(f"while v(len(LOG) < 40) and {value}:", True) + under("else:"),
        lambda: under(f"for c in {value}:", True) + under("else:"),
        lambda: under("for c, b in [(a, b), a]:", True),
        lambda: under("for c in {8, 0, 16, -1}:", True),
        lambda: under("try:") + under("except v(KeyError):") + under("except TypeError:"),
        lambda: under("try:") + under("except KeyError:") + under("else:") + under("finally:"),
        lambda: under(f"with {expression(rng, 0)}:"),
        lambda: [f"match {value}:", *case(PATTERNS), *case(PATTERNS + ["_"])],
    ])()


def module(seed, n_functions):
    """The source of a module with the functions f0, f1..."""
    rng = random.Random(seed)
    lines = [PRELUDE]
    for i in range(n_functions):
        lines += [f"def f{i}(a, b):", *("    " + line for line in block(rng, 3, False))]
    return "\n".join(lines)
