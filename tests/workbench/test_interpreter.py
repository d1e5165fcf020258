"""The window says which Python runs the code, and lets one choose another."""

import json
import re
import subprocess
import sys

import programs
from driver import BUILD, Workbench, set_preferences

VERSION = "Python {}.{}".format(*sys.version_info)
SOURCE = """\
import limits


def check(n: int) -> bool:
    return True if n > limits.MOST else False
"""


def make_environment(folder):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    programs.write(next(folder.glob("lib/python3*/site-packages")), "limits.py", "MOST = 40\n")
    return folder / "bin" / "python"


def break_interpreter(path):
    path.unlink()
    path.write_text("#!/bin/sh\nexit 1\n")
    path.chmod(0o700)


def test_choose_another_python_when_that_of_the_project_is_refused(folder):
    break_interpreter(make_environment(folder / ".venv"))
    python = make_environment(folder / "other")

    set_preferences({"algorithms": ["avm"], "max_evals": 500})
    with Workbench(programs.write(folder, "meter.py", SOURCE)) as bench:
        bench.find(re.compile("belongs to the project’s environment"), "label")
        bench.press(re.compile("^(Choose.*)?Python interpreter"), within=bench.form)
        bench.pick("Python interpreter", str(python))
        bench.press("Try Again")
        bench.status("2 targets")
        bench.find(VERSION, "label")
        bench.find(f"{VERSION} ({python})", "label", within=bench.form)
        bench.run("2 of 2 targets covered")


def test_a_saved_run_names_its_python_and_opens_without_it(folder):
    python = make_environment(folder / "env")
    path = programs.write(folder, "meter.py", SOURCE)
    command = [BUILD / "shiftbench-cli", "run", path, "--out", folder, "--python", python]
    command += ["--algorithm", "avm", "--max-evals", "500"]
    subprocess.run(command, check=True, capture_output=True)
    assert json.loads((folder / "run.json").read_text())["settings"]["python"] == str(python)
    break_interpreter(python)

    with Workbench(folder / "run.json") as bench:
        bench.status("2 of 2 targets covered")
        bench.find(f"{VERSION} ({python})", "label", within=bench.form)
        assert not bench.descendants()
