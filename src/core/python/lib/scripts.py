"""Reads the source of a case. The markers are those of report/sb-observation.h."""

import _ast as ast

_CHANGEABLE = (ast.List, ast.Dict, ast.Set, ast.Call)


def split(source: str) -> list[str]:
    """The statements of code that a person typed, each laid out in the usual way."""
    from ast import parse, unparse

    return [unparse(statement) for statement in parse(source.strip(), "<input>").body]


def _walk(tree: ast.AST) -> list[ast.AST]:
    nodes = [tree]
    for node in nodes:
        # Before Python 3.12, positions inside a formatted string cannot be trusted.
        for field in () if isinstance(node, ast.JoinedStr) else node._fields:
            value = getattr(node, field, None)
            children = value if isinstance(value, list) else [value]
            nodes.extend(child for child in children if isinstance(child, ast.AST))
    return nodes


def _bound_names(nodes: list[ast.AST]) -> set[str]:
    names = set()
    for node in nodes:
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.arg):
            names.add(node.arg)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
            names.add(node.name)
    return names


def _changeable_arguments(tree: ast.Module) -> list[ast.expr]:
    last = tree.body[-1]
    if not isinstance(last, ast.Expr) or not isinstance(last.value, ast.Call):
        return []
    named = [keyword.value for keyword in last.value.keywords if keyword.arg]
    return [node for node in last.value.args + named if isinstance(node, _CHANGEABLE)]


def _surround(text: str, spans: list[tuple[ast.expr, bytes, bytes]]) -> str:
    """Of two spans that start together, the outer must come first."""
    lines = text.encode().split(b"\n")
    inserts = [(node.lineno, node.col_offset, start) for node, start, _ in spans]
    inserts += [(node.end_lineno or 0, node.end_col_offset or 0, end) for node, _, end in spans]
    inserts.sort(key=lambda insert: insert[:2])
    for line, column, marker in reversed(inserts):
        lines[line - 1] = lines[line - 1][:column] + marker + lines[line - 1][column:]
    return b"\n".join(lines).decode()


def mark(statements: list[str]) -> list[str]:
    """Marks the names that come from outside, and the arguments that the last call may change."""
    trees = [compile(text, "<input>", "exec", ast.PyCF_ONLY_AST) for text in statements]
    walks = [_walk(tree) for tree in trees]
    bound = _bound_names([node for nodes in walks for node in nodes])
    marked = []
    for text, tree, nodes in zip(statements, trees, walks):
        arguments = _changeable_arguments(tree) if tree is trees[-1] else []
        names: list[ast.expr] = [n for n in nodes if isinstance(n, ast.Name) and n.id not in bound]
        spans = [(node, b"\4", b"\5") for node in arguments]
        marked.append(_surround(text, spans + [(node, b"\1", b"\3") for node in names]))
    return marked
