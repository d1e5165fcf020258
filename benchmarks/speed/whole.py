"""Measurements of whole commands: start-up, workers, the sandbox, memory and loading."""

import json
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from measures import HERE, TRIANGLE, Row, Setup, endless, output_of, wall_time


def rate_of(run_file: Path) -> float:
    """The evaluations a second of one worker, in the searches that used all their budget."""
    rows = [row for row in json.loads(run_file.read_text())["results"]
            if row["status"] != "covered"]
    return float(sum(row["nfe"] for row in rows) / sum(row["total_time"] for row in rows))


def rate(setup: Setup, *words: object) -> float:
    output_of(setup.search(endless(setup, TRIANGLE), "--algorithm", "hc", "--jobs", 1,
                           "--max-evals", 2_000_000, *words))
    return rate_of(setup.scratch / "out" / "run.json")


def write_module(path: Path, functions: int, condition: str) -> Path:
    path.write_text("".join(
        f"def f{i}(x: int, y: int) -> int:\n    if {condition.format(i)}:\n        return 1\n"
        "    return 0\n\n\n" for i in range(functions)))
    return path


def start(setup: Setup) -> Iterator[Row]:
    def ratio() -> float:
        shutil.rmtree(setup.scratch / "out", ignore_errors=True)
        ours, bare = wall_time(setup.search(TRIANGLE)), wall_time([sys.executable, "-c", "pass"])
        if setup.verbose:
            print(f"{ours * 1000:.0f} ms over {bare * 1000:.1f} ms", file=sys.stderr)
        return ours / bare

    ratio()
    yield Row("`run` on the triangle example, start to exit, over `python3 -c pass`",
              [ratio() for _ in range(3 * setup.rounds)], "×", 10, digits=1)


def workers(setup: Setup) -> Iterator[Row]:
    path = write_module(setup.scratch / "many.py", 24, "x * x + y * y == -1 - {}")
    command = setup.search(path, "--algorithm", "hc", "--max-evals",
                           400_000 if setup.quick else 1_000_000, "--jobs")
    yield Row("Two workers over one, 48 targets, start to exit",
              [wall_time([*command, 1]) / wall_time([*command, 2]) for _ in range(3)],
              "×", 1.8, at_least=True)


def sandbox(setup: Setup) -> Iterator[Row]:
    pairs = [(rate(setup), rate(setup, "--no-sandbox")) for _ in range(2 * setup.rounds)]
    yield Row("`hc` on the triangle example, one worker: evaluations a second",
              [confined / 1e6 for confined, _ in pairs], " M", 1, at_least=True, digits=1)
    yield Row("Throughput lost to the sandbox",
              [100 * (1 - confined / free) for confined, free in pairs], "%", 5, digits=1)


def window(setup: Setup) -> Iterator[Row]:
    path = write_module(setup.scratch / "hopeless.py", 2, "x * x + y * y == -1 - {}")

    def loss() -> float:
        output_of(setup.search(path, "--algorithm", "hc-shift", "--budget", 4, "--jobs", 2))
        shown = output_of([
            sys.executable, HERE.parent / "window" / "measure.py", "rate", "--file", path,
            "--program", setup.build / "benchmarks" / "window" / "bench-window",
            "--algorithms", "hc-shift", "--seconds", 4, "--jobs", 2, "--tabs", "coverage"])
        return 100 * (1 - float(shown) / rate_of(setup.scratch / "out" / "run.json"))

    yield Row("Throughput of two workers lost to the window with a live plot",
              [loss() for _ in range(1 if setup.quick else 9)], "%", 5, digits=1)


def descendants(pid: int) -> list[int]:
    found = []
    with suppress(OSError):
        for file in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in map(int, file.read_text().split()):
                found += [child, *descendants(child)]
    return found


def resident_megabytes(pid: int) -> float:
    with suppress(OSError):
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith("VmRSS:"):
                return int(line.split()[1]) * 1024 / 1e6
    return 0


def watch_memory(command: list[str]) -> list[float]:
    """Twenty times a second, the size of the largest process that `command` started."""
    sizes = []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            sizes.append(max(map(resident_megabytes, descendants(process.pid)), default=0))
            time.sleep(0.05)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed")
    return sizes


def memory(setup: Setup) -> Iterator[Row]:
    # Short probes in a wide range make HC-SHIFT store a new basin every 30 evaluations or so.
    path = write_module(setup.scratch / "flat.py", 1, "x is ...")
    power = 7 if setup.quick else 8
    sizes = watch_memory(setup.search(
        path, "--algorithm", "hc-shift", "--jobs", 1, "--max-evals", 10**power,
        "--range", "0:1000000000", "--set", "basin_max_search=10"))
    yield Row(f"A worker's peak memory through 10^{power} evaluations of `hc-shift`",
              [max(sizes)], " MB", 60, digits=0)
    # A short search ends soon after the store of basins has filled up.
    if not setup.quick:
        tenth = len(sizes) // 10
        early, late = sizes[2 * tenth:3 * tenth], sizes[8 * tenth:9 * tenth]
        yield Row("Its size late in that search over early",
                  [statistics.median(late) / statistics.median(early)], "×", 1.05)


def load(setup: Setup) -> Iterator[Row]:
    count = 200 if setup.quick else 1000
    few, many = (write_module(setup.scratch / f"size{size}.py", size, "x + y == {}")
                 for size in (count, 10 * count))
    yield Row(f"Loading {10 * count:,} functions over {count:,}",
              [wall_time(setup.cli("branches", many)) / wall_time(setup.cli("branches", few))
               for _ in range(3)], "×", 12, digits=1)
