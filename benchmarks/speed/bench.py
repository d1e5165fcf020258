#!/usr/bin/python3
"""Measure Shiftbench's speed and memory, and print each figure beside its goal.

A figure is the median of several rounds, and its spread is their range. Run it on an idle machine.
"""

import argparse
import os
import platform
import re
import tempfile
from pathlib import Path

import evaluation
import peers
import whole
from measures import TOP, Setup

PARTS = {
    "loop": evaluation.loop,
    "objects": evaluation.objects,
    "pythons": evaluation.pythons,
    "workers": whole.workers,
    "sandbox": whole.sandbox,
    "window": whole.window,
    "start": whole.start,
    "memory": whole.memory,
    "load": whole.load,
    "warp": evaluation.warp,
    "peers": peers.compare,
}
# The peers are installed from PyPI, so they run only when they are named.
USUAL = [name for name in PARTS if name != "peers"]


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
            f"Python {platform.python_version()}, load {os.getloadavg()[0]:.1f} at the start")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"only some of: {', '.join(PARTS)}")
    parser.add_argument("--quick", action="store_true", help="fewer programs and rounds")
    parser.add_argument("--verbose", action="store_true", help="show each program's figures too")
    parser.add_argument("--build", type=Path, default=TOP / "build", help="the build folder")
    parser.add_argument("--venv", type=Path, help="the peers' virtual environment")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no part is named {', '.join(sorted(unknown))}")

    venv = (args.venv or args.build / "coverage-benchmark" / "venv").resolve()
    print(describe_machine(), end="\n\n")
    print("| Measure | Median | Range | Goal | Met |\n| --- | ---: | ---: | ---: | --- |")
    for name in args.parts or USUAL:
        with tempfile.TemporaryDirectory(prefix="shiftbench-speed-") as scratch:
            setup = Setup(args.build.resolve(), Path(scratch), venv, args.quick, args.verbose)
            for row in PARTS[name](setup):
                print(row, flush=True)


if __name__ == "__main__":
    main()
