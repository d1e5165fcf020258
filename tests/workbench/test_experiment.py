"""The Experiment window."""

import csv
import json
import re
from pathlib import Path

import programs
from driver import Workbench

SEEDS = "Seeds, as in 41-50, 60"
HYPERPARAMETERS = "Hyperparameters, as in max_steps=5,50 population=100"


def test_build_run_and_open_a_cell(folder):
    with Workbench(programs.write(folder, "bowl.py", programs.BOWL)) as bench:
        bench.until(lambda: bench.find("Run", "button").has("sensitive"), "the file to load")
        bench.choose("Main Menu", "Experiment…")
        page = bench.dialog("Experiment")
        bench.find("Remove bowl.py", within=page)

        bench.fill(SEEDS, "1, 2, x", page)
        bench.press("Run Experiment", within=page)
        bench.find(re.compile(r"^seeds\[2\]: Expected a whole number"), within=page)

        bench.fill(SEEDS, "1-3", page)
        bench.fill(HYPERPARAMETERS, "max_steps = 5, 50", page)
        bench.fill("Evaluations per target", "400", page)
        bench.tick("GA", page, checked=False)
        bench.press("Run Experiment", within=page)
        bench.find("hc-shift max_steps=50", within=bench.find("Values", within=page))

        results = Path.home() / ".local/share/shiftbench/experiments/experiment/results.csv"
        rows = list(csv.DictReader(results.read_text().splitlines()))
        assert {(row["algorithm"], row["max_steps"], row["seed"]) for row in rows} == {
            (algorithm, steps, seed)
            for algorithm in ("hc", "hc-shift") for steps in ("5", "50") for seed in "123"
        }

        bench.fill(HYPERPARAMETERS, "max_steps=5,70", page)
        bench.press("Run Experiment", within=page)
        bench.find(re.compile("^The spec has changed"), within=page)
        bench.until(lambda: bench.find("Run Experiment", "button", page).has("sensitive"), "Run")
        bench.press("Cells", "tab", page)
        bench.click(bench.find("Open as Run", "button", page))
        bench.until(lambda: len(bench.application.children) == 3, "the cell's window")
        bench.find(re.compile(r"^\d of 2 targets covered"), within=bench.application.children[2])


def test_stop_and_save_a_study(folder):
    with Workbench() as bench:
        bench.press("Run an Experiment…")
        page = bench.dialog("Experiment")
        bench.choose("Spec", "Seed Dependency")
        bench.until(lambda: bench.find(SEEDS, "text box", page).text == "41-50", "the study")
        bench.press("Run Experiment", within=page)
        bench.press("Stop Experiment", within=page)
        bench.find("Stopped", within=page)

        saved = folder / "mine.json"
        bench.choose("Spec", "Save As…")
        bench.pick("Save the Spec", str(saved))
        bench.until(saved.exists, "the spec")

    spec = json.loads(saved.read_text())
    assert spec["seeds"] == list(range(41, 51))
    assert spec["quick"]["max_evals"] > 0
    assert Path(spec["programs"][0], "plateau").is_dir()
