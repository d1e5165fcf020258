"""The cost of an evaluation over that of the plain call, and of a look-up in a warp."""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from measures import HERE, TOP, Row, Setup, endless, output_of, programs

GOALS = {"hc": 2.0, "hc-shift": 2.0, "avm": 2.0, "ga": 3.0, "auto": 3.0}
# Enough for the GA to spend most of it on offspring.
MAX_EVALS = 50_000
# `auto` gets this for each target and spends it all on the one that it cannot reach.
AUTO_MAX_EVALS = 10_000


def loop_command(setup: Setup, version: str) -> list[object]:
    """In the embedded Python if `version` is empty, or else inside that version's interpreter."""
    folder = setup.build / "benchmarks"
    if not version:
        return [folder / "speed-loop"]
    python = (folder / f"python-{version}.txt").read_text().strip()
    return ["env", "PYTHONHASHSEED=0", python, "-BPs", TOP / "build-aux" / "run_in_python.py",
            folder / f"speed-loop-{version}.so"]


def ratios(setup: Setup, path: Path, algorithm: str, version: str) -> list[float]:
    """One for each round."""
    output = output_of([*loop_command(setup, version), endless(setup, path), algorithm,
                        AUTO_MAX_EVALS if algorithm == "auto" else MAX_EVALS, setup.rounds])
    calls, whole, plain = zip(*(map(float, line.split()) for line in output.splitlines()))
    result = [a / b for a, b in zip(whole, plain)]
    if setup.verbose:
        print(f"{algorithm:9}{path.stem:20}{calls[0]:9.0f} calls {statistics.median(whole):8.0f} ns"
              f" over {statistics.median(plain):6.0f} ns = {statistics.median(result):5.2f}",
              file=sys.stderr)
    return result


def geometric_means(setup: Setup, paths: list[Path], algorithm: str,
                    version: str = "") -> list[float]:
    by_program = [ratios(setup, path, algorithm, version) for path in paths]
    return [statistics.geometric_mean(round) for round in zip(*by_program)]


def loop(setup: Setup) -> Iterator[Row]:
    paths = programs()[::3 if setup.quick else 1]
    for algorithm, goal in GOALS.items():
        yield Row(f"An evaluation of `{algorithm}` over the plain call, {len(paths)} programs",
                  geometric_means(setup, paths, algorithm), "×", goal)


def pythons(setup: Setup) -> Iterator[Row]:
    """Each Python that has a worker, against the embedded one."""
    paths = programs()[::3 if setup.quick else 1]
    files = sorted((setup.build / "benchmarks").glob("python-*.txt"))
    for algorithm in ("hc", "auto"):
        embedded = statistics.median(geometric_means(setup, paths, algorithm))
        for version in (file.stem.removeprefix("python-") for file in files):
            yield Row(f"An evaluation of `{algorithm}` over the plain call, in Python {version}",
                      geometric_means(setup, paths, algorithm, version), "×", round(embedded, 2))


def objects(setup: Setup) -> Iterator[Row]:
    paths = sorted((HERE / "subjects").glob("*.py"))
    yield Row(f"The same for `auto`, {len(paths)} string, container and object subjects",
              geometric_means(setup, paths, "auto"), "×", 4)


def warp(setup: Setup) -> Iterator[Row]:
    def times(basins: int) -> list[float]:
        output = output_of([setup.build / "benchmarks" / "speed-warp", basins])
        return [float(word) for word in output.split()]

    yield Row("A warp look-up among 10,000 basins over 1,000",
              [max(many / few for many, few in zip(times(10_000), times(1_000)))
               for _ in range(setup.rounds)], "×", 2)
