#!/usr/bin/python3
"""Measures the real window on a private X server, which draws in software.

stalls: how long the main loop is held during a run on a generated module, with each tab showing.
memory: the window's resident memory through a long search for targets that no input reaches.
rate: one worker's evaluations a second on --file, for --seconds a target, with each tab showing.
"""

import argparse
import statistics
import subprocess
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests/workbench"))

from desktop import Desktop  # noqa: E402
from driver import BUILD, set_preferences  # noqa: E402

TABS = ["results", "coverage", "effort", "convergence", "warp", "tests"]
BRANCHES = 5


def write_wide_module(path, targets):
    with open(path, "w") as file:
        for i in range(targets // (2 * BRANCHES)):
            print(f"def rate_{i}(x: int, y: int) -> int:", file=file)
            for j in range(BRANCHES):
                condition = f"x // {j + 2} == y + {i + 7 * j}" if j % 2 else f"x == {i + 13 * j}"
                print(f"    if {condition}:\n        return {j}", file=file)
            print("    return -1\n\n", file=file)


def write_hopeless_module(path, targets):
    with open(path, "w") as file:
        for i in range(targets):
            print(f"def never_{i}(n: int) -> bool:", file=file)
            print(f"    if (n // {i + 2}) * (n // {i + 2} + 1) % 2 == 1:", file=file)
            print("        return True\n    return False\n\n", file=file)


def watch(program, path, tab):
    """The numbers of each kind of line that the program printed."""
    output = subprocess.run([program, path, tab], check=True, text=True, stdout=subprocess.PIPE)
    lines = {"hold": [], "memory": [], "targets": [], "rate": []}
    for kind, *numbers in map(str.split, output.stdout.splitlines()):
        lines[kind].append([float(number) for number in numbers])
    return lines


def measure_stalls(options, folder):
    path = folder / "wide.py"
    write_wide_module(path, options.targets)
    print("tab          targets  covered    turns  longest CPU ms  longest wall ms  over 50 ms CPU")
    for tab in options.tabs:
        budgets = {"max_evals": 300, "module_budget": options.seconds or 0}
        set_preferences({"algorithms": options.algorithms, "jobs": options.jobs, **budgets})
        lines = watch(options.program, path, tab)
        wall, cpu = zip(*lines["hold"])
        targets, covered = lines["targets"][0]
        print(
            f"{tab:12}{targets:8.0f}{covered:9.0f}{len(cpu):9}{max(cpu):16.1f}{max(wall):17.1f}"
            f"{sum(time > 50 for time in cpu):16}",
            flush=True,
        )


def measure_memory(options, folder):
    path, targets = folder / "hopeless.py", 10
    write_hopeless_module(path, targets)
    budget = (options.seconds or 600) / targets
    set_preferences({"algorithms": ["hc-shift"], "budget": budget, "jobs": 1})
    sizes = [size for size, in watch(options.program, path, "coverage")["memory"]]
    print("tenth of the search  resident MiB")
    for tenth in range(10):
        part = sizes[len(sizes) * tenth // 10:len(sizes) * (tenth + 1) // 10]
        print(f"{tenth + 1:19}{statistics.median(part):14.1f}")


def measure_rate(options, folder):
    for tab in options.tabs:
        set_preferences(
            {"algorithms": options.algorithms, "budget": options.seconds or 0, "jobs": options.jobs}
        )
        print(*watch(options.program, options.file, tab)["rate"][0])


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    measures = {"stalls": measure_stalls, "memory": measure_memory, "rate": measure_rate}
    parser.add_argument("what", choices=measures)
    parser.add_argument("--file", type=lambda text: Path(text).resolve())
    parser.add_argument("--program", default=BUILD / "benchmarks/window/bench-window")
    parser.add_argument("--targets", type=int, default=5000)
    parser.add_argument("--tabs", nargs="+", default=TABS)
    parser.add_argument("--algorithms", nargs="+", default=["hc-shift"])
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seconds", type=int, help="limits a search; for memory, 60 or more")
    options = parser.parse_args()
    options.program = Path(options.program).resolve()

    with Desktop() as desktop:
        measures[options.what](options, desktop.home)


if __name__ == "__main__":
    main()
