#!/usr/bin/python3
"""Measure what each mechanism of `auto` adds, by switching it off.

Every run has an evaluation budget, so the table is the same on any machine. For three groups of
subjects it gives the targets missed, summed over the seeds, and in brackets the mean `nfe`.
"""

import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path

import corpus

TOP = Path(__file__).resolve().parents[2]
REAL_MODULES = ["ipaddress", "tomllib._parser", "isodate.isoduration", "stdnum.it.codicefiscale"]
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
    numeric = [subjects / "numeric.py", subjects.with_name("cases") / "landscapes.py",
               folder / "wide.py", TOP / "benchmarks" / "programs" / "plateau"]
    return {
        "Numbers": (numeric, 1000),
        "Text and objects": ([subjects / "texts.py", subjects / "structures.py"], 2000),
        "Real modules": ([corpus.lay_out(label, folder).path for label in REAL_MODULES], 60),
    }


def search(cli: Path, paths: list[Path], options: list[str]) -> list[tuple[bool, int]]:
    """For each target, whether it was missed, and its evaluations."""
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([cli, "run", *paths, "--out", out, *options], check=True,
                       capture_output=True)
        rows = json.loads(Path(out, "run.json").read_text())["results"]
    return [(row["status"] != "covered", row["nfe"]) for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mechanisms", nargs="*", help="by default all")
    parser.add_argument("--seeds", nargs="+", default=["41", "42"])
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
                options = [f"--max-evals={budget}", *setting]
                rows = [row for seed in args.seeds
                        for row in search(args.cli, paths, [f"--seed={seed}", *options])]
                missed, evaluations = map(sum, zip(*rows))
                of_all = "" if mechanism else f" of {len(rows)}"
                cells.append(f"{missed}{of_all} ({evaluations / len(rows):,.0f})")
            print(f"| `{mechanism}` |" if mechanism else "| nothing |", " | ".join(cells), "|",
                  flush=True)


if __name__ == "__main__":
    main()
