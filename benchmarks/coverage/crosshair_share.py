"""Run `crosshair cover` on a share of a module's functions, within a wall-clock budget.

    crosshair_share.py MODULE SHARE SHARES SECONDS OUT_DIR

Runs in the peers' virtual environment. CrossHair's own limit is per function, and it prints
nothing until the last one is done, so one crash or overrun would lose everything. Here each
function gets a fork of a warm interpreter, a test file of its own and an equal part of the
time that is left.
"""

import ast
import importlib
import inspect
import multiprocessing
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

# CrossHair counts processor time, and looks at it only between paths. Ending it loses the
# function's tests, so it gets ample room to finish, at the cost of the functions after it.
OVERRUN_SECONDS = 15.0


def function_names(module_name: str) -> list[str]:
    """The dotted names of the module's functions and methods, private ones included."""
    tree = ast.parse(inspect.getsource(importlib.import_module(module_name)))
    names: list[str] = []
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            names.append(node.name)
        elif isinstance(node, ast.ClassDef):
            names += [f"{node.name}.{m.name}" for m in node.body if isinstance(m, ast.FunctionDef)]
    return [f"{module_name}.{name}" for name in dict.fromkeys(names)]


def cover(name: str, seconds: float, out: Path) -> None:
    """Write CrossHair's tests for the function `name` to `out`."""
    with out.open("w", errors="backslashreplace") as stream, redirect_stdout(stream):
        importlib.import_module("crosshair.main").main([
            "cover", "--example_output_format=pytest", f"--per_condition_timeout={seconds:.2f}",
            name])


def main() -> None:
    module_name, share, shares, seconds, out = sys.argv[1:]
    importlib.import_module("crosshair.main")
    names = function_names(module_name)[int(share)::int(shares)]
    deadline = time.monotonic() + float(seconds)
    for index, name in enumerate(names):
        allowance = max((deadline - time.monotonic()) / (len(names) - index), 0.1)
        file = Path(out) / f"test_{share}_{index}.py"
        child = multiprocessing.get_context("fork").Process(
            target=cover, args=(name, allowance, file))
        child.start()
        child.join(allowance + OVERRUN_SECONDS)
        if child.is_alive():
            print(f"ended after overrunning: {name}", file=sys.stderr)
            child.kill()
            child.join()


if __name__ == "__main__":
    main()
