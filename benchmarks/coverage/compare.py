#!/usr/bin/python3
"""Compare the coverage that Shiftbench, Pynguin and CrossHair reach on real modules.

Each finished (tool, seconds, seed, module) is stored at once, so a second call resumes.
The peers run the modules without a sandbox: list only harmless ones in corpus.txt.
"""

import argparse
import json
import shutil
import statistics
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import corpus
import judge
from generators import GENERATORS, Task, ensure_peers

BUILD = Path(__file__).resolve().parents[2] / "build"
# Percentages that print the same are level.
LEVEL = 0.05


@dataclass(frozen=True)
class Result:
    percent: float
    failed: int
    problems: list[str]


# A tool's results, by module and then by seed.
Column = dict[str, dict[int, Result]]


def cell_folder(args: argparse.Namespace, tool: str, seed: int, label: str) -> Path:
    return Path(args.results, tool, f"{args.seconds}s-seed{seed}", label)


def measure(args: argparse.Namespace, tool: str, seed: int, label: str) -> None:
    """Run and judge one cell, and store its result.json."""
    folder = cell_folder(args, tool, seed, label)
    shutil.rmtree(folder, ignore_errors=True)
    subject = corpus.lay_out(label, folder / "corpus")
    task = Task(subject, seed, args.seconds, folder, args.cli, args.results / "venv")
    task.tests.mkdir()
    if tool != "shiftbench":
        ensure_peers(task.venv)
    started = time.monotonic()
    problems = GENERATORS[tool](task)
    elapsed = time.monotonic() - started
    score = judge.score(subject, task.tests)
    shutil.rmtree(subject.root)
    draft = folder / "result.json.new"
    draft.write_text(json.dumps(asdict(score) | {"wall_seconds": elapsed, "problems": problems}))
    draft.replace(folder / "result.json")
    print(f"{tool}, seed {seed}, {label}: {score.percent:.1f}% in {elapsed:.0f} s",
          *problems, sep="; ", file=sys.stderr)


def load_column(args: argparse.Namespace, tool: str) -> Column:
    column: Column = {}
    for label in args.modules:
        for seed in args.seeds:
            file = cell_folder(args, tool, seed, label) / "result.json"
            if file.exists():
                stored = json.loads(file.read_text())
                column.setdefault(label, {})[seed] = Result(
                    stored["percent"], stored["failed"], stored["problems"])
    return column


def medians(column: Column) -> dict[str, float]:
    """Each module's median over the seeds."""
    return {label: statistics.median(result.percent for result in by_seed.values())
            for label, by_seed in column.items()}


def median_of_means(column: Column) -> float | None:
    """The mean over the modules, as a median over the seeds that every module has."""
    if not column:
        return None
    seeds = set.intersection(*(set(by_seed) for by_seed in column.values()))
    means = [statistics.mean(by_seed[seed].percent for by_seed in column.values())
             for seed in seeds]
    return statistics.median(means) if means else None


def print_row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |")


def print_table(labels: list[str], columns: dict[str, Column]) -> None:
    def percent(value: float | None) -> str:
        return "" if value is None else f"{value:.1f}"

    by_module = [medians(column) for column in columns.values()]
    print_row(["Module", *columns])
    print_row(["---", *["---:"] * len(columns)])
    for label in labels:
        print_row([f"`{label}`", *(percent(column.get(label)) for column in by_module)])
    print_row(["**Mean**", *(percent(median_of_means(column)) for column in columns.values())])
    print_row(["Runs", *(str(sum(map(len, column.values()))) for column in columns.values())])


def print_standings(columns: dict[str, Column]) -> None:
    """How the first tool stands against each of the others, module by module."""
    first, *others = columns
    ours = medians(columns[first])
    for other in others:
        theirs = medians(columns[other])
        leads = [ours[label] - theirs[label] for label in ours if label in theirs]
        ahead, behind = sum(lead > LEVEL for lead in leads), sum(lead < -LEVEL for lead in leads)
        print(f"- {first} against {other}: ahead on {ahead}, "
              f"level on {len(leads) - ahead - behind}, behind on {behind}")


def print_problems(columns: dict[str, Column]) -> None:
    for name, column in columns.items():
        for label, by_seed in column.items():
            for seed, result in by_seed.items():
                failures = [f"{result.failed} tests fail"] if result.failed else []
                if notes := result.problems + failures:
                    print(f"- {name}, {label}, seed {seed}: {'; '.join(notes)}")


def parse_arguments() -> argparse.Namespace:
    def absolute(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tools", nargs="+", choices=GENERATORS, default=list(GENERATORS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[41, 42, 43, 44, 45])
    parser.add_argument("--seconds", type=int, default=30, help="search time for each module")
    parser.add_argument("--modules", nargs="+", choices=corpus.labels(), default=corpus.labels(),
                        metavar="MODULE", help="some of the modules in corpus.txt")
    parser.add_argument("--results", type=absolute, default=BUILD / "coverage-benchmark",
                        help="where results, tests, logs and the peers' environment are kept")
    parser.add_argument("--cli", type=absolute, default=BUILD / "shiftbench-cli")
    parser.add_argument("--report-only", action="store_true", help="print what is stored")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    if not args.report_only:
        if "shiftbench" in args.tools and not args.cli.exists():
            sys.exit(f"{args.cli} is missing: run ./dev build")
        for seed in args.seeds:
            for tool in args.tools:
                for label in args.modules:
                    if not (cell_folder(args, tool, seed, label) / "result.json").exists():
                        measure(args, tool, seed, label)
    columns = {tool: load_column(args, tool) for tool in args.tools}
    print_table(args.modules, columns)
    print()
    print_standings(columns)
    print_problems(columns)


if __name__ == "__main__":
    main()
