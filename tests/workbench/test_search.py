"""Choosing settings, searching, and stopping."""

import csv
import re
import shlex
import subprocess
import sys
from pathlib import Path

import programs
from desktop import wait_for
from driver import BUILD, EXAMPLES, Workbench, set_preferences

FOREVER = {"algorithms": ["hc"], "budget": 3600, "jobs": 1}


def read_untimed(path):
    with open(path, newline="") as file:
        return [{k: v for k, v in row.items() if "time" not in k} for row in csv.DictReader(file)]


def run_command(command, folder):
    program, *arguments = shlex.split(command)
    subprocess.run([BUILD / program, *arguments], cwd=folder, check=True, capture_output=True)


def test_compare_three_algorithms_as_the_command_does(folder):
    set_preferences({"algorithms": ["hc"]})
    with Workbench() as bench:
        bench.press("Open")
        bench.pick("Open a Python File or a Saved Run", str(EXAMPLES / "triangle.py"))
        bench.status("10 targets")
        assert bench.title == "triangle.py"
        assert bench.find("Source").text == (EXAMPLES / "triangle.py").read_text()

        form = bench.form
        bench.tick("HC-SHIFT", form)
        bench.tick("GA", form)
        bench.fill("Evaluations per target", "500", form)
        expander = bench.find("GA", "label", form)
        bench.click(expander)
        bench.fill("Population", "1", form)
        bench.click(expander)
        bench.press("Run")
        bench.find(re.compile("^Enter a whole number from"), within=form)
        population = bench.find("Population", "text box", form)
        bench.until(lambda: population.has("focused"), "the wrong field to get the focus")
        bench.status("10 targets")

        bench.fill("Population", "30", form)
        bench.run(r"\d+ of 10 targets covered")
        for title in ("HC-SHIFT", "HC", "GA"):
            bench.find(re.compile(rf"^{title}: \d+ of 10$"))
        bench.export(["Results as CSV…"], "Export the Results", folder / "window.csv")
        bench.until((folder / "window.csv").exists, "the CSV")
        bench.choose("Export", "Copy as Command")
        command = bench.clipboard()

        bench.press("Reset to the Paper’s Values", within=form)
        bench.until(lambda: population.text != "30", "the reset")

    assert "ga.population=30" in command
    run_command(command, folder)
    rows = read_untimed(folder / "window.csv")
    assert len(rows) == 30
    assert rows == read_untimed(folder / "results/triangle.csv")


def test_stop_midway_and_search_longer(folder):
    set_preferences(FOREVER)
    with Workbench(programs.write(folder, "endless.py", programs.ENDLESS)) as bench:
        bench.run("Searching… · 2 of 4")
        bench.until(lambda: bench.rows()[2:], "the endless search")
        bench.press("Stop")
        bench.status("2 of 4 targets covered")
        expected = ["Covered", "Covered", "Stopped", "Stopped"]
        bench.until(lambda: [row[0] for row in bench.rows()] == expected, "the rows")
        before = bench.rows()

        bench.fill("Evaluations per target", "100", bench.form)
        bench.press("Search Longer")
        bench.status("3 of 4 targets covered")
        bench.until(lambda: bench.rows()[2][0] == "Missed", "the new rows")
        after = bench.rows()
        assert after[:2] == before[:2]
        assert int(after[2][6]) == int(before[2][6]) + 100


def test_close_during_a_run(folder):
    set_preferences(FOREVER)
    scratch = folder / "tmp"
    scratch.mkdir()
    with Workbench(programs.write(folder, "endless.py", programs.ENDLESS), TMPDIR=scratch) as bench:
        bench.run("Searching… · 2 of 4")
        bench.key("ctrl+w")
        bench.dismiss("Save the Results?", "Cancel")
        bench.status("Searching…")

        workers = bench.descendants()
        assert workers and list(scratch.iterdir())
        bench.key("ctrl+w")
        bench.answer("Save the Results?", "Discard")
        bench.await_exit()
    wait_for(lambda: not any(map(is_running, workers)), "the workers to end")
    wait_for(lambda: not list(scratch.iterdir()), "the scratch folders to go")


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_search_only_what_is_ticked_in_a_folder(folder):
    programs.write(folder, "endless.py", programs.ENDLESS)
    programs.write(folder, "bowl.py", programs.BOWL)
    programs.write(folder, "broken.py", "import no_such_package\n")
    set_preferences({"algorithms": ["avm"], "max_evals": 500})
    with Workbench(folder) as bench:
        bench.status("6 targets")
        tree = bench.find("Program")
        bench.find("failed", within=tree)
        bench.tick("Search parity", tree, checked=False)
        bench.run("4 of 6 targets covered · 2 not searched")
        bench.until(lambda: {row[1] for row in bench.rows()} == {"bowl", "sign"}, "the rows")

        bench.find("Filter the program").ask("EditableText.SetTextContents", "s", "N > 0")
        bench.until(lambda: "bowl" not in tree.names(), "the filter")
        bench.click(bench.find("n > 0", within=tree))
        bench.until(lambda: bench.find("Source").text == programs.ENDLESS, "the other source")


def test_set_a_type_and_a_range_and_minimize(folder):
    set_preferences({"algorithms": ["avm"], "max_evals": 500})
    with Workbench(programs.write(folder, "bowl.py", programs.BOWL)) as bench:
        bench.status("2 targets")
        bench.press("Parameters", "tab")
        bench.find("Annotated")
        row = bench.find("Type", "list item").parent
        bench.fill("Range", "0:20", row)
        bench.run("1 of 2 targets covered")

        bench.press("Minimize its result", "switch")
        bench.run("The minimum of bowl")
        bench.press("Target", "tab")
        bench.find("Returns 5")
        assert bench.find("Input", "text box").text == "bowl(12)"

        bench.press("Parameters", "tab")
        bench.press("Minimize its result", "switch")
        bench.fill("Type", "Literal[41]", row)
        bench.find("Set by you")
        bench.fill("Range", "", row)
        bench.run("1 of 2 targets covered")
        bench.until(lambda: {row[-1] for row in bench.rows()} == {"bowl(41)"}, "the new type")


def test_settings_persist_but_a_lifted_sandbox_does_not(folder):
    path = programs.write(folder, "bowl.py", programs.BOWL)
    with Workbench(path) as bench:
        bench.status("2 targets")
        bench.fill("Seed", "1234", bench.form)
        bench.press("Sandbox", "switch", bench.form)
        bench.choose("Main Menu", "Reload")
        bench.find(re.compile("^The sandbox is off"))
        bench.key("ctrl+q")
        bench.await_exit()

    with Workbench() as bench:
        bench.click(bench.find("bowl.py", "list item"))
        bench.status("2 targets")
        assert bench.find("Seed", "text box", bench.form).text == "1234"
        assert bench.find("Sandbox", "switch", bench.form).has("checked")


def test_skip_covered_and_the_notice_of_a_weak_sandbox(folder):
    path = programs.write(folder, "bowl.py", programs.BOWL)
    programs.write(folder, "use.py", "import bowl\nbowl.bowl(1)\n")
    for arguments in (["run", "--branch", "use.py"], ["json"]):
        command = [sys.executable, "-B", "-m", "coverage", *arguments]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    set_preferences({"algorithms": ["avm"], "max_evals": 500})
    with Workbench(path, SHIFTBENCH_LANDLOCK_ABI="0") as bench:
        bench.find(re.compile("^This kernel has no Landlock"))
        bench.press(re.compile("^(Choose.*)?Skip what is covered"), within=bench.form)
        bench.pick("Skip what is covered", str(folder / "coverage.json"))
        bench.run("1 of 2 targets covered · 1 not searched")
        bench.until(lambda: [row[4] for row in bench.rows()] == ["True"], "the one row")


def test_a_factory_and_values_from_tests(folder):
    source = (
        "from zlib import crc32\n\n\nclass Key:\n    def __init__(self, seal: bytes):\n"
        "        assert crc32(seal) == 907060870\n\n\n"
        "def opens(key: Key, word: bytes):\n    return 1 if crc32(word) == 980881731 else 0\n"
    )
    path = programs.write(folder, "lock.py", source)
    programs.write(folder, "keys.py", "import lock\ndef cut():\n    return lock.Key(b'hello')\n")
    (folder / "own").mkdir()
    programs.write(folder / "own", "test_own.py", "import lock\nlock.opens(key, b'world')\n")

    set_preferences({"algorithms": ["auto"], "max_evals": 300})
    with Workbench(path) as bench:
        bench.press(re.compile("^(Choose.*)?Take values from tests"), within=bench.form)
        bench.pick("Take values from tests", str(folder / "own"))
        bench.press("Parameters", "tab")
        bench.fill("Factories", "Key=keys")
        bench.find("Enter TYPE=MODULE:FUNCTION")
        bench.fill("Factories", "Key=keys:cut")
        bench.run("4 of 4 targets covered")
        call = 'opens(cut(), b"world")'
        bench.until(lambda: call in [row[-1] for row in bench.rows()], "both in one call")


def test_choose_a_virtual_environment_and_a_writable_folder(folder):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "other"], check=True)
    packages = next((folder / "other").glob("lib/python3*/site-packages"))
    programs.write(packages, "limits.py", "MOST = 40\n")
    log = folder / "log"
    log.mkdir()
    source = (
        "import limits\n\n\ndef check(n: int) -> None:\n    if n > limits.MOST:\n"
        f"        open({str(log / 'over')!r}, 'w').close()\n"
    )

    set_preferences({"algorithms": ["avm"], "max_evals": 500})
    with Workbench(programs.write(folder, "meter.py", source)) as bench:
        bench.find(re.compile("limits"), "label")
        bench.press(re.compile("^(Choose.*)?Virtual environment"), within=bench.form)
        bench.pick("Virtual environment", str(folder / "other"))
        bench.press("Try Again")
        bench.status("2 targets")
        bench.run("1 of 2 targets covered .* 1 finding")
        assert not (log / "over").exists()

        bench.press(re.compile("^(Choose.*)?Allow writing in"), within=bench.form)
        bench.pick("Allow writing in", str(log))
        bench.run("2 of 2 targets covered")
        assert (log / "over").exists()
