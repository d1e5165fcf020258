"""The window says when a module has changed since its coverage report was made."""

import re
import subprocess
import sys

import programs
from driver import Workbench, set_preferences


def test_warn_of_a_stale_report(folder):
    programs.write(folder, "bowl.py", programs.BOWL)
    programs.write(folder, "use.py", "import bowl\nbowl.bowl(1)\n")
    for arguments in (["run", "--branch", "use.py"], ["json"]):
        command = [sys.executable, "-B", "-m", "coverage", *arguments]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    path = programs.write(folder, "bowl.py", programs.BOWL + "\n\ndef added():\n    return 1\n")

    set_preferences({"algorithms": ["avm"], "max_evals": 500})
    with Workbench(path) as bench:
        bench.press(re.compile("^(Choose.*)?Skip what is covered"), within=bench.form)
        bench.pick("Skip what is covered", str(folder / "coverage.json"))
        bench.run("3 of 3 targets covered")
        bench.find(re.compile("^“bowl” has changed since the coverage report was made"))
