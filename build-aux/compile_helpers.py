"""Compiles the worker's Python modules into a C array: a marshalled dict of marshalled code.

Usage: compile_helpers.py OUTPUT FOLDER SOURCE...

The keys are the dotted names of the sources within FOLDER.
"""

import __future__
import ast
import marshal
import sys
from pathlib import Path


def name_helper(relative: Path) -> str:
    return ".".join(part for part in relative.with_suffix("").parts if part != "__init__")


def compile_helper(path: Path, relative: Path) -> bytes:
    name = f"<shiftbench/{relative}>"
    tree = ast.parse(path.read_bytes(), name)
    # The flag below does the same without an import at run time.
    tree.body = [
        node
        for node in tree.body
        if not (isinstance(node, ast.ImportFrom) and node.module == "__future__")
    ]
    flags = __future__.annotations.compiler_flag
    return marshal.dumps(compile(tree, name, "exec", flags, dont_inherit=True))


def spell_in_c(data: bytes) -> str:
    escapes = [f"\\{byte:o}" for byte in range(256)]
    rows = (data[start:start + 256] for start in range(0, len(data), 256))
    text = "\n".join('"' + "".join(escapes[byte] for byte in row) + '"' for row in rows)
    return (
        '#include "python/sb-helpers.h"\n'
        f"const size_t sb_helpers_size = {len(data)};\n"
        f"const char sb_helpers_data[] =\n{text};\n"
    )


if __name__ == "__main__":
    folder = Path(sys.argv[2]).resolve()
    paths = {path: path.resolve().relative_to(folder) for path in map(Path, sys.argv[3:])}
    helpers = {name_helper(name): compile_helper(path, name) for path, name in paths.items()}
    Path(sys.argv[1]).write_text(spell_in_c(marshal.dumps(helpers)))
