#!/usr/bin/python3
"""Measure what each mechanism of `auto` adds, by switching it off.

Every run has an evaluation budget, so the table is the same on any machine. It counts the targets
that each setting misses, summed over the seeds, in three groups of subjects.
"""

import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path

import corpus

TOP = Path(__file__).resolve().parents[2]
REAL_MODULES = ["fnmatch", "tomllib._parser", "packaging.version", "isodate.isoduration",
                "stdnum.isbn", "stdnum.it.codicefiscale"]
WIDE = ("def wide({}):\n"
        "    if x7 * 3 == 6000000000003 and x150 // 1000 + x7 == 5:\n"
        "        return 1\n").format(", ".join(f"x{i}: int" for i in range(1000)))


def list_mechanisms(cli: Path) -> list[str]:
    text = subprocess.run([cli, "run", "--help"], capture_output=True, text=True).stdout
    return re.findall(r"^ +(\w+)=true ", text, re.MULTILINE)


def lay_out(folder: Path) -> dict[str, tuple[list[Path], int]]:
    """Each group's modules, and its budget of evaluations for a target."""
    subjects = TOP / "tests" / "subjects" / "auto"
    (folder / "wide.py").write_text(WIDE)
    hard = [TOP / "benchmarks" / "programs" / name for name in ("plateau", "rugged", "needle")]
    return {
        "Numbers": ([subjects / "numeric.py", folder / "wide.py", *hard], 1000),
        "Text and objects": ([subjects / "texts.py", subjects / "structures.py"], 2000),
        "Real modules": ([corpus.lay_out(label, folder).path for label in REAL_MODULES], 300),
    }


def count_missed(cli: Path, paths: list[Path], options: list[str]) -> tuple[int, int]:
    """The targets missed, and all targets."""
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([cli, "run", *paths, "--out", out, *options], check=True,
                       capture_output=True)
        rows = json.loads(Path(out, "run.json").read_text())["results"]
    return sum(row["status"] != "covered" for row in rows), len(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mechanisms", nargs="*", help="by default all")
    parser.add_argument("--seeds", nargs="+", default=["41", "42", "43"])
    parser.add_argument("--cli", type=Path, default=TOP / "build" / "shiftbench-cli")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        groups = lay_out(Path(folder))
        print("| Switched off |", " | ".join(groups), "|")
        print("| --- |" + " ---: |" * len(groups))
        for mechanism in [None, *(args.mechanisms or list_mechanisms(args.cli))]:
            setting = [f"--set={mechanism}=false"] if mechanism else []
            cells = []
            for paths, budget in groups.values():
                counts = [count_missed(args.cli, paths,
                                       [f"--seed={seed}", f"--max-evals={budget}", *setting])
                          for seed in args.seeds]
                missed, total = map(sum, zip(*counts))
                cells.append(str(missed) if mechanism else f"{missed} of {total}")
            print(f"| `{mechanism}` |" if mechanism else "| nothing |", " | ".join(cells), "|",
                  flush=True)


if __name__ == "__main__":
    main()
