"""Compiles the worker's Python modules into one file: a marshalled dict of marshalled code.

Usage: compile_helpers.py OUTPUT SOURCE...
"""

import __future__
import ast
import marshal
import sys
from pathlib import Path


def compile_helper(path: Path) -> bytes:
    name = f"<shiftbench/{path.name}>"
    tree = ast.parse(path.read_bytes(), name)
    # The flag below does the same without an import at run time.
    tree.body = [
        node
        for node in tree.body
        if not (isinstance(node, ast.ImportFrom) and node.module == "__future__")
    ]
    flags = __future__.annotations.compiler_flag
    return marshal.dumps(compile(tree, name, "exec", flags, dont_inherit=True))


if __name__ == "__main__":
    helpers = {Path(source).stem: compile_helper(Path(source)) for source in sys.argv[2:]}
    Path(sys.argv[1]).write_bytes(marshal.dumps(helpers))
