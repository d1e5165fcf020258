#!/usr/bin/python3
"""Measure the coverage of generated tests on modules of the applications in applications.txt.

The applications come from PyPI. Searches and tests run under bubblewrap, one module at a time,
without a network and with only the module's own folder of results writable.
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import judge
from corpus import Subject

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"
LINES = (HERE / "applications.txt").read_text().splitlines()
APPLICATIONS = dict(line.split() for line in LINES if line and not line.startswith("#"))
PASSED_OVER = {"tests", "testing", "test", "_vendor", "vendor", "templates", "__main__.py"}
MODULES_EACH = 5


def install(folder: Path) -> None:
    """Into venv/, with their packages moved to src/, where a project's own code would stand."""
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    subprocess.run([folder / "venv/bin/pip", "install", "--quiet", "pytest", "coverage",
                    "setuptools<80", *APPLICATIONS.values()], check=True, stdout=sys.stderr)
    (site,) = folder.glob("venv/lib/python3*/site-packages")
    (folder / "src").mkdir()
    for package in APPLICATIONS:
        shutil.move(site / package, folder / "src")


def make_subject(path: Path, root: Path) -> Subject:
    name = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
    return Subject(name, name, path, root)


def choose(root: Path, skip: int) -> Iterator[Subject]:
    """Evenly spaced among each application's modules of 60 to 600 lines."""
    for package in APPLICATIONS:
        found = [file for file in sorted((root / package).rglob("*.py"))
                 if PASSED_OVER.isdisjoint(file.relative_to(root).parts)
                 and (file.parent / "__init__.py").exists()
                 and 60 <= file.read_bytes().count(b"\n") <= 600]
        places = {(n * len(found) // MODULES_EACH + skip) % len(found) for n in range(MODULES_EACH)}
        yield from (make_subject(found[place], root) for place in sorted(places))


def run_confined(folder: Path, *command: object) -> str:
    words = ["bwrap", "--ro-bind", "/", "/", "--dev", "/dev", "--proc", "/proc", "--tmpfs", "/run",
             "--unshare-all", "--cap-drop", "ALL", "--die-with-parent", "--bind", folder, folder,
             "--setenv", "TMPDIR", folder / "tmp", "--setenv", "HOME", folder / "home", *command]
    return subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, text=True).stdout


def measure(args: argparse.Namespace, subject: Subject) -> judge.Score | None:
    """None if the module got no test file."""
    folder = args.folder / "results" / subject.label
    shutil.rmtree(folder, ignore_errors=True)
    for name in ("home", "tmp"):
        (folder / name).mkdir(parents=True)
    venv, tests = args.folder / "venv", folder / "tests"
    run_confined(folder, args.cli, "run", subject.path, "--venv", venv, "--out", tests,
                 "--module-budget", args.seconds, "--jobs", 2)
    if not any(tests.glob("test_*.py")):
        return None
    return judge.Score(**json.loads(run_confined(
        folder, venv / "bin/python", "-B", Path(__file__).resolve(), "--folder", args.folder,
        "--judge", subject.path, tests)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip", type=int, default=0, help="shift the choice, for other modules")
    parser.add_argument("--only", default="", metavar="TEXT", help="modules with this in the name")
    parser.add_argument("--seconds", type=float, default=8, help="of search, for each module")
    parser.add_argument("--cli", type=Path, default=BUILD / "shiftbench-cli")
    parser.add_argument("--folder", type=Path, default=BUILD / "applications")
    parser.add_argument("--judge", nargs=2, type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    args.folder, args.cli = args.folder.resolve(), args.cli.resolve()
    root = args.folder / "src"
    if args.judge:
        print(json.dumps(asdict(judge.score(make_subject(args.judge[0], root), args.judge[1]))))
        return
    if shutil.which("bwrap") is None:
        sys.exit("This needs Debian's bubblewrap and python3-venv.")
    if not root.exists():
        install(args.folder)

    subjects = [subject for subject in choose(root, args.skip) if args.only in subject.label]
    if not subjects:
        sys.exit(f"No module has “{args.only}” in its name.")
    scores = []
    for subject in subjects:
        score = measure(args, subject)
        scores += [score] if score else []
        print(f"{subject.label}: {f'{score.percent:.1f}%' if score else 'no tests'}", flush=True)
    percents = [score.percent for score in scores] + [0] * (len(subjects) - len(scores))
    print(f"{len(scores)} of {len(subjects)} loaded; median {statistics.median(percents):.1f}%, "
          f"mean {statistics.mean(percents):.1f}%; {sum(score.failed for score in scores)} of "
          f"{sum(score.tests for score in scores)} tests failed")


if __name__ == "__main__":
    main()
