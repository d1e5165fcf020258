"""Wall time from command to written tests, beside Pynguin and CrossHair.

The tools are run and judged as in benchmarks/coverage. A peer that misses a branch runs until its
budget ends, and that time says nothing about its speed. So a program counts only if Shiftbench and
at least one peer cover all of it.
"""

import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from measures import HERE, Row, Setup, programs

sys.path.append(str(HERE.parent / "coverage"))

import judge  # noqa: E402
from corpus import Subject  # noqa: E402
from generators import GENERATORS, Task, ensure_peers  # noqa: E402

SECONDS = 5


def time_to_cover(setup: Setup, tool: str, subject: Subject) -> float | None:
    """None if the tests leave anything uncovered."""
    task = Task(subject, 42, SECONDS, setup.scratch / f"{tool}-{subject.label}",
                setup.build / "shiftbench-cli", setup.venv)
    task.tests.mkdir(parents=True)
    began = time.perf_counter()
    GENERATORS[tool](task)
    seconds = time.perf_counter() - began
    percent = judge.score(subject, task.tests).percent
    if setup.verbose:
        print(f"{tool:11}{subject.label:20}{seconds:6.2f} s {percent:5.1f}%", file=sys.stderr)
    return seconds if percent == 100 else None


def compare(setup: Setup) -> Iterator[Row]:
    ensure_peers(setup.venv)
    paths = programs()[::4 if setup.quick else 2]
    ratios, only_ours, only_theirs = [], 0, 0
    for path in paths:
        subject = Subject(path.stem, path.stem, Path(shutil.copy(path, setup.scratch)),
                          setup.scratch)
        times = {tool: time_to_cover(setup, tool, subject) for tool in GENERATORS}
        ours = times.pop("shiftbench")
        theirs = min(filter(None, times.values()), default=None)
        if ours and theirs:
            ratios.append(theirs / ours)
        only_ours += bool(ours and not theirs)
        only_theirs += bool(theirs and not ours)

    print(f"Of {len(paths)} programs, Shiftbench and a peer covered {len(ratios)} fully, "
          f"only Shiftbench {only_ours}, and only a peer {only_theirs}.", file=sys.stderr)
    if ratios:
        yield Row(f"The faster peer's time to full coverage over ours, {len(ratios)} programs",
                  ratios, "×", 20, at_least=True, digits=1)
