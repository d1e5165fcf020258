"""The window counts what the tests cover, and names what it leaves aside."""

import json
import re
from pathlib import Path

import programs
from driver import Workbench

SAVED_RUN = Path(__file__).parents[1] / "fixtures/run-1/run.json"


def test_reached_targets_without_a_test_are_not_covered(folder):
    run = json.loads(SAVED_RUN.read_text())
    reached = {row["target"] for row in run["results"] if row["status"] == "covered"}
    dropped = [{"target": min(reached), "reason": {"code": "signal", "name": "SEGV"}}]
    run["suites"][0].update(covered=len(reached) - 1, dropped=dropped)
    with Workbench(programs.write(folder, "run.json", json.dumps(run))) as bench:
        bench.status(".*5 of 7 targets covered · 1 more reached, without a test")
        bench.press("Tests", "tab")
        bench.click(bench.find("The search reached 1 target that no test covers", "label"))
        bench.find(re.compile(r"line \d+, True: Crashed with SIGSEGV$"))


def test_files_that_are_passed_over_are_counted(folder):
    programs.write(folder, "load_test.py", "def rate():\n    return 7\n")
    programs.write(folder, "rate_test.py", "def test_rate():\n    pass\n")
    with Workbench(folder) as bench:
        bench.status("1 target · 1 path passed over as tests")
