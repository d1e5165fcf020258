"""`python -m shiftbench` runs shiftbench-cli, for when pip's folder of commands is not on PATH."""

import os
import sys
from importlib.metadata import files

for file in files("shiftbench") or []:
    if file.parts[-2:] == ("bin", "shiftbench-cli"):
        os.execv(file.locate(), ["shiftbench-cli", *sys.argv[1:]])
sys.exit("shiftbench-cli is missing from this installation. Install Shiftbench again.")
