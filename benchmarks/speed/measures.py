"""What the parts of the speed benchmark share."""

import ast
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[1]
TRIANGLE = TOP / "data" / "examples" / "triangle.py"


@dataclass(frozen=True)
class Setup:
    build: Path
    scratch: Path
    venv: Path
    quick: bool
    verbose: bool

    @property
    def rounds(self) -> int:
        return 3 if self.quick else 5

    def cli(self, *words: object) -> list[str]:
        return [str(word) for word in (self.build / "shiftbench-cli", *words)]

    def search(self, path: Path, *words: object) -> list[str]:
        """The command that searches `path`, and writes into `scratch`/out."""
        return self.cli("run", path, "--out", self.scratch / "out", *words)


@dataclass(frozen=True)
class Row:
    """A line of the table. The goal is `limit` or less, or with `at_least` that or more."""

    measure: str
    values: Sequence[float]
    unit: str
    limit: float
    at_least: bool = False
    digits: int = 2

    def __str__(self) -> str:
        median = statistics.median(self.values)
        met = median >= self.limit if self.at_least else median <= self.limit
        spread = f"{min(self.values):.{self.digits}f} to {max(self.values):.{self.digits}f}"
        cells = [self.measure, f"{median:.{self.digits}f}{self.unit}",
                 spread if len(self.values) > 1 else "one run",
                 f"{'≥' if self.at_least else '≤'} {self.limit:g}{self.unit}",
                 "yes" if met else "**no**"]
        return "| " + " | ".join(cells) + " |"


def output_of(command: Sequence[object]) -> str:
    done = subprocess.run([str(word) for word in command], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(done.args)} failed:\n{done.stderr}")
    return done.stdout


def wall_time(command: Sequence[object]) -> float:
    began = time.perf_counter()
    output_of(command)
    return time.perf_counter() - began


def programs() -> list[Path]:
    """Every third benchmark program by name, so that nobody chose them for their figures."""
    return sorted((TOP / "benchmarks" / "programs").glob("*/*.py"), key=lambda p: p.name)[::3]


def endless(setup: Setup, path: Path) -> Path:
    """A copy of a module whose searches do not end at once: each public function gets a branch
    that cannot be taken, and that adds next to nothing to a plain call. It stands before the last
    statement, so the function's own early returns guard it."""
    tree = ast.parse(path.read_text())
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.args.args and node.name[0] != "_":
            node.body[-1:-1] = ast.parse(f"if {node.args.args[-1].arg} is ...: return None").body
    copy = setup.scratch / path.name
    copy.write_text(ast.unparse(tree))
    return copy
