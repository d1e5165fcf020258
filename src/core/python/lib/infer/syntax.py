"""Python source for syntax trees, rich in the nodes and the names that a module looks for."""

from __future__ import annotations

import _ast as ast

from ..reflect.folding import last_name, walk
from . import patterns, trail

MAX_SOURCES = 160
MAX_DEPTH = 3

# Source for each kind of node. Capitals stand for a name, an expression, a statement, an operator
# between two numbers and a comparison.
_EXPRESSIONS = {
    "Name": "N", "Constant": '1 ¦ 0 ¦ 1.5 ¦ "N" ¦ "" ¦ b"a" ¦ None ¦ True ¦ False ¦ ...',
    "Attribute": "N.N ¦ (E).N ¦ N.N.N", "Call": "N() ¦ N(E) ¦ N.N(E) ¦ N(E, E) ¦ (E)(E)",
    "keyword": "N(N=E) ¦ N.N(E, N=E) ¦ N(**N)", "Starred": "N(*N)", "BinOp": "(E O E)",
    "UnaryOp": "(not E) ¦ (-E) ¦ (+N) ¦ (~N)", "BoolOp": "(E and E) ¦ (E or E)",
    "Compare": "(E C E) ¦ (N C E C E)", "IfExp": "(E if E else E)", "List": "[] ¦ [E] ¦ [E, E]",
    "Tuple": "() ¦ (E,) ¦ (E, E)", "Set": "{E}", "Dict": "{} ¦ {E: E} ¦ {E: E, E: E} ¦ {**N}",
    "Subscript": "N[E]", "Slice": "N[E:] ¦ N[E:E:E]", "Lambda": "(lambda: E) ¦ (lambda N: E)",
    "ListComp comprehension": "[E for N in E] ¦ [E for N in E if E]",
    "SetComp": "{E for N in E}", "DictComp": "{E: E for N in E}",
    "GeneratorExp": "(E for N in E)", "JoinedStr FormattedValue": 'f"a" ¦ f"{N}" ¦ f"a{N!r:3}"',
    "NamedExpr": "(N := E)", "Await": "(await N)", "Yield": "(yield) ¦ (yield E)",
    "YieldFrom": "(yield from N)",
}
_STATEMENTS = {
    "Expr": "E", "Assign": "N = E ¦ N = N = E ¦ N.N = E ¦ N, N = E ¦ N[E] = E",
    "AugAssign": "N O= E", "AnnAssign": "N: E ¦ N: E = E", "Return": "return ¦ return E",
    "Pass": "pass", "Break": "break", "Continue": "continue", "Delete": "del N",
    "Raise": "raise ¦ raise E ¦ raise N(E) from E", "Assert": "assert E ¦ assert E, E",
    "Import alias": "import N ¦ import N.N ¦ import N as N ¦ import N, N",
    "ImportFrom": "from N import N ¦ from N.N import N as N ¦ from . import N ¦ from N import *",
    "Global": "global N", "Nonlocal": "nonlocal N",
    "FunctionDef arguments arg": 'def N():B ¦ def N(N, b=E):B ¦ @E\ndef N(N):B ¦ '
                                 'def N(N: E, *b, c, **d) -> E:B ¦ def N():\n "N"B',
    "AsyncFunctionDef": "async def N():B ¦ async def N(N):B",
    "ClassDef": 'class N:B ¦ class N(E):B ¦ @E\nclass N(N, N=E):B ¦ class N:\n "N"B',
    "If": "if E:B ¦ if E:B\nelse:B ¦ if E:B\nelif E:B", "While": "while E:B ¦ while E:B\nelse:B",
    "For": "for N in E:B ¦ for N, N in E:B\nelse:B", "AsyncFor": "async for N in E:B",
    "With withitem": "with E:B ¦ with E as N:B", "AsyncWith": "async with E:B",
    "Try ExceptHandler": "try:B\nexcept:B ¦ try:B\nexcept E:B ¦ try:B\nfinally:B ¦ "
                         "try:B\nexcept E as N:B\nelse:B",
    "Match match_case": "match E:\n case 1: pass ¦ match E:\n case N: pass",
}
_SIGNS = {"O": "+ - * / // % ** << >> | & ^ @".split(),
          "C": ["==", "!=", "<", "<=", ">", ">=", "is", "is not", "in", "not in"]}
_KEPT = ("None", "False")  # whose capitals stand for nothing
_RESERVED = frozenset("and as assert async await break class continue def del elif else except "
                      "finally for from global if import in is lambda nonlocal not or pass raise "
                      "return try while with yield None True False".split())


def _forms(table: dict[str, str], kinds: set[str] | None = None) -> list[str]:
    return [form for names, forms in table.items() for form in forms.split(" ¦ ")
            if kinds is None or not kinds.isdisjoint(names.split())]


class _Writer:
    def __init__(self, tree: ast.AST | None) -> None:
        named = {last_name(node) or getattr(node, "name", None) or ""
                 for node in (walk(tree) if tree else ())}
        kinds = {name.removeprefix("visit_") for name in named}
        self._usual = {"E": _forms(_EXPRESSIONS, kinds), "S": _forms(_STATEMENTS, kinds)}
        self._all = {"E": _forms(_EXPRESSIONS), "S": _forms(_STATEMENTS)}
        self._simple = {"E": ["N", "N", "1", '"N"'], "S": ["pass", "E"]}
        names = [name for word in trail.words(tree, 200) for name in word.split(".")
                 if name.isidentifier() and name.isascii() and name not in _RESERVED]
        self.name = patterns.one_of(list(dict.fromkeys(names))[:12], "a", "[a-c]", "_a", "A")
        self._state = 1

    def _pick(self, items: list[str]) -> str:
        self._state = (self._state * 1103515245 + 12345) % 2**31
        return items[(self._state >> 8) % len(items)]

    def _part(self, letter: str, depth: int) -> str:
        table = self._pick(["usual", "usual", "all", *["simple"] * depth])
        forms = self._simple if table == "simple" or depth >= MAX_DEPTH else (
            self._usual if table == "usual" and self._usual[letter] else self._all)
        return self.write(self._pick(forms[letter]), depth + 1)

    def write(self, form: str, depth: int = 1) -> str:
        """Source in which NUL stands for a name."""
        text = ""
        for letter in form if form not in _KEPT else ():
            if letter == "B":
                text += ("\n" + self._part("S", depth)).replace("\n", "\n ")
            elif letter in _SIGNS:
                text += self._pick(_SIGNS[letter])
            else:
                text += self._part(letter, depth) if letter in "ES" else letter.replace("N", "\0")
        return text or form


def sources(tree: ast.AST | None, kind: str) -> tuple[str, ...]:
    """Patterns for source that has a node of this kind. `tree` is the module under test."""
    writer = _Writer(tree)
    forms = _forms(_EXPRESSIONS | _STATEMENTS, {kind}) or {
        "expr": ["E"], "Expression": ["E"], "operator": ["N O N"], "cmpop": ["N C N"],
        "AST": ["S", "E"]}.get(kind, ["S", "S", "S\nS"])
    texts = [writer.write(forms[i % len(forms)], 0 if len(forms[0]) == 1 else 1)
             for i in range(MAX_SOURCES if tree else len(forms))]
    return tuple(patterns.escape(text).replace("\0", writer.name) for text in dict.fromkeys(texts))
