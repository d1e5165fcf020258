"""The window says when a mock took the place of a missing package."""

import programs
from driver import Workbench, set_preferences

WINDOWS_ONLY = """\
import winreg


def one():
    return 1
"""


def test_name_the_missing_package(folder):
    set_preferences({"algorithms": ["hc"], "max_evals": 50})
    with Workbench(programs.write(folder, "keys.py", WINDOWS_ONLY)) as bench:
        bench.run("1 of 1 target covered")
        bench.find("Missing packages")
        bench.find("A stand-in took the place of what is not installed: winreg.")
