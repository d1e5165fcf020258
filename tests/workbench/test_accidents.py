"""The window says when the machine kept calls from becoming tests."""

import programs
from driver import Workbench, set_preferences

UNLUCKY = """\
import os


def sound():
    return 1


def unlucky():
    return os.sched_rr_get_interval(0)
"""


def test_name_the_module_that_met_an_accident(folder):
    set_preferences({"algorithms": ["hc"], "max_evals": 50})
    with Workbench(programs.write(folder, "asks.py", UNLUCKY)) as bench:
        bench.run("1 of 2 targets covered")
        bench.find("Calls left out")
        bench.find(
            "Some calls in asks gave neither tests nor findings: "
            "The sandbox or the kernel does not offer a system call"
        )
