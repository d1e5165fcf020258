"""Score generated pytest files with coverage.py, against the untouched module.

Nothing that a generator says about its own coverage is used.
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from corpus import Subject

TIMEOUT_SECONDS = 120
SETTINGS = """[run]
branch = True
include = {module}
[report]
exclude_lines =
    if __name__ == .__main__.:
    if (typing\\.)?TYPE_CHECKING:
"""


@dataclass(frozen=True)
class Score:
    """What one folder of tests achieves. `percent` counts lines and branches together."""

    covered: int
    branches: int
    percent: float
    tests: int
    failed: int
    missing_lines: list[int]


def _coverage(subject: Subject, scratch: Path, *words: str) -> None:
    environment = os.environ | {
        "PYTHONPATH": str(subject.root),
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    with suppress(subprocess.TimeoutExpired):
        subprocess.run([sys.executable, "-m", "coverage", *words], cwd=scratch, env=environment,
                       stdin=subprocess.DEVNULL, capture_output=True, timeout=TIMEOUT_SECONDS)


def _count_tests(junit: Path) -> tuple[int, int]:
    """Tests run and tests failed. A missing, hanging or crashing suite is one failure."""
    if not junit.exists():
        return 0, 1
    suite = next(ElementTree.parse(junit).iter("testsuite")).attrib
    return int(suite["tests"]), int(suite["failures"]) + int(suite["errors"])


def score(subject: Subject, tests: Path) -> Score:
    """Run every test_*.py in `tests` in a fresh process, and measure `subject`."""
    files = [str(file) for file in sorted(tests.glob("test_*.py"))]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        (scratch / ".coveragerc").write_text(SETTINGS.format(module=subject.path))
        if files:
            _coverage(subject, scratch, "run", "-m", "pytest", "-q", "--tb=no",
                      "-p", "no:cacheprovider", "--continue-on-collection-errors",
                      "--junitxml=junit.xml", *files)
        if not (scratch / ".coverage").exists():
            # A tool that wrote nothing usable still gets what importing the module covers.
            (scratch / "only_import.py").write_text(f"import {subject.import_name}\n")
            _coverage(subject, scratch, "run", "only_import.py")
        _coverage(subject, scratch, "json", "-o", "report.json", str(subject.path))
        (found,) = json.loads((scratch / "report.json").read_text())["files"].values()
        count, failed = _count_tests(scratch / "junit.xml")
    total = found["summary"]
    return Score(total["covered_branches"], total["num_branches"], total["percent_covered"],
                 count, failed, found["missing_lines"])
