"""How each tool is run on one module: the same wall time, and two cores."""

import ast
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from corpus import Subject

HERE = Path(__file__).resolve().parent
CORES = 2
# Start-up and writing the tests are not charged to a tool, up to this much.
GRACE_SECONDS = 45


@dataclass(frozen=True)
class Task:
    """One tool's turn at one module. Tests go to `tests`; `folder` is the working directory."""

    subject: Subject
    seed: int
    seconds: int
    folder: Path
    cli: Path
    venv: Path

    @property
    def tests(self) -> Path:
        return self.folder / "tests"


def ensure_peers(venv: Path) -> None:
    """Install the peers in `venv`, on the interpreter that also runs the judge."""
    if not (venv / "bin" / "pynguin").exists():
        # The corpus imports some of the system's packages, such as six.
        subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", str(venv)],
                       check=True)
        subprocess.run([str(venv / "bin" / "pip"), "install", "--quiet", "--ignore-installed",
                        "--requirement", str(HERE / "requirements.txt")], check=True)


def _run_together(task: Task, commands: list[list[str]], variables: dict[str, str]) -> list[str]:
    """Run the commands side by side, and return what went wrong."""
    processes = []
    for index, command in enumerate(commands):
        with (task.folder / f"log-{index}.txt").open("wb") as log:
            processes.append(subprocess.Popen(
                command, cwd=task.folder, env=os.environ | variables, stdin=subprocess.DEVNULL,
                stdout=log, stderr=log, start_new_session=True))
    deadline = time.monotonic() + task.seconds + GRACE_SECONDS
    problems = []
    try:
        for process in processes:
            try:
                if status := process.wait(max(deadline - time.monotonic(), 0)):
                    problems.append(f"exit status {status}")
            except subprocess.TimeoutExpired:
                problems.append(f"ended {GRACE_SECONDS} s after its time")
    finally:
        for process in processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    return problems


def _peer_variables(task: Task) -> dict[str, str]:
    # The corpus comes first, or the peers' own, newer `packaging` would be the one under test.
    return {"PYTHONPATH": str(task.subject.root), "PYTHONDONTWRITEBYTECODE": "1",
            "PYTHONHASHSEED": str(task.seed), "PYNGUIN_DANGER_AWARE": "1"}


def run_shiftbench(task: Task) -> list[str]:
    command = [str(task.cli), "run", str(task.subject.path), "--out", str(task.tests),
               "--module-budget", str(task.seconds), "--jobs", str(CORES),
               "--seed", str(task.seed)]
    return _run_together(task, [command], {})


def run_pynguin(task: Task) -> list[str]:
    """Pynguin searches on one core, so two differently seeded runs pool their tests.

    Assertions and minimization are off: they cost time and cannot add coverage.
    """
    outputs = [task.folder / f"pynguin-{index}" for index in range(CORES)]
    problems = _run_together(task, [
        [str(task.venv / "bin" / "pynguin"), "--project-path", str(task.subject.root),
         "--module-name", task.subject.import_name, "--output-path", str(output),
         "--maximum-search-time", str(task.seconds), "--seed", str(task.seed + 1000 * index),
         "--subprocess-if-recommended", "False", "--no-xfail", "True",
         "--element-visibility", "PROTECTED", "--assertion-generation", "NONE",
         "--test-case-minimization-strategy", "NONE", "--format-with-black", "False",
         "--filesystem-isolation", "True"]
        for index, output in enumerate(outputs)], _peer_variables(task))
    for index, output in enumerate(outputs):
        for file in output.glob("test_*.py"):
            shutil.copy(file, task.tests / f"{file.stem}_{index}.py")
    return problems


def _parses(source: str) -> bool:
    try:
        ast.parse(source)
    except (SyntaxError, ValueError):
        return False
    return True


def repair_crosshair_tests(source: str, import_name: str) -> str:
    """Make CrossHair's stubs runnable, so that its inputs are judged and not its printing.

    It writes results as their repr, such as `<Foo object at 0x...>`, and leaves some names
    unimported. One such test would fail the whole file.
    """
    head, *tests = re.split(r"^(?=def test_)", source, flags=re.MULTILINE)
    parts = [f"import {import_name}\nfrom {import_name} import *\n"]
    parts += [f"try:\n    {line}\nexcept ImportError:\n    pass\n"
              for line in head.splitlines() if line and _parses(line)]
    for test in tests:
        test = re.sub(r"pytest\.raises\(.*\):$", "pytest.raises(BaseException):", test,
                      flags=re.MULTILINE)
        calls = [test[:match.start()] + "\n" for match in re.finditer(" == ", test)]
        parts.append(next(filter(_parses, [test, *calls]), ""))
    return "\n".join(parts)


def run_crosshair(task: Task) -> list[str]:
    """CrossHair searches one function at a time, so two processes share the functions."""
    problems = _run_together(task, [
        [str(task.venv / "bin" / "python"), str(HERE / "crosshair_share.py"),
         task.subject.import_name, str(share), str(CORES), str(task.seconds), str(task.tests)]
        for share in range(CORES)], _peer_variables(task))
    files = list(task.tests.glob("test_*.py"))
    if empty := sum("def test_" not in file.read_text() for file in files):
        problems.append(f"no test for {empty} of {len(files)} functions")
    for file in files:
        file.write_text(repair_crosshair_tests(file.read_text(), task.subject.import_name))
    return problems


GENERATORS: dict[str, Callable[[Task], list[str]]] = {
    "shiftbench": run_shiftbench,
    "pynguin": run_pynguin,
    "crosshair": run_crosshair,
}
