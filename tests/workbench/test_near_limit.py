"""The window says where the clock may have decided a result."""

import programs
from driver import Workbench, set_preferences

STUCK = """\
import select


def quick():
    return 1


def stuck():
    select.select([], [], [], 99)
"""


def test_name_the_function_that_met_the_time_limit(folder):
    set_preferences({"algorithms": ["avm", "hc"], "max_evals": 50})
    with Workbench(programs.write(folder, "waits.py", STUCK)) as bench:
        bench.run("1 of 2 targets covered")
        bench.find("HC: 1 of 2")
        bench.find("May not repeat")
        bench.find("Calls came near the time limit, or passed it, in waits.stuck.")
