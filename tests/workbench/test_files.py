"""Opening, exporting and saving."""

import json
import re
import subprocess
import sys
from codecs import BOM_UTF8

import programs
from driver import BUILD, EXAMPLES, Workbench, set_preferences

QUICK = {"algorithms": ["avm"], "max_evals": 300}
OPEN = "Open a Python File or a Saved Run"


def test_export_each_format(folder):
    set_preferences({"algorithms": ["hc-shift"], "max_evals": 20000})
    with Workbench() as bench:
        bench.click(bench.find("Rugged", "list item"))
        bench.run("4 of 4 targets covered")

        bench.export(["Tests…"], "Export the Tests", folder / "test_tune.py")
        bench.until((folder / "test_tune.py").exists, "the tests")

        bench.press("Coverage", "tab")
        for item, name, sign in (
            ("As PDF…", "plot.pdf", b"%PDF"),
            ("As SVG…", "plot.svg", b"<svg"),
            ("As PNG…", "plot.png", b"\x89PNG"),
            ("Its Data as CSV…", "plot.csv", b"SHIFT"),
        ):
            bench.export(["This Plot", item], "Export Plot", folder / name)
            bench.until((folder / name).exists, name)
            assert sign in (folder / name).read_bytes()

        (folder / "all").mkdir()
        bench.export(["Everything to a Folder…"], "Export Everything", folder / "all")
        bench.until(lambda: bench.look("• rugged.py") is None, "the results to count as saved")

    for name in ("run.json", "rugged.csv", "test_rugged.py", "plots/warp.pdf", "plots/effort.svg"):
        assert (folder / "all" / name).stat().st_size > 0
    pytest = [sys.executable, "-B", "-m", "pytest", "-p", "no:cacheprovider", "test_tune.py"]
    subprocess.run(pytest, cwd=folder, check=True, capture_output=True)


def test_csv_has_a_mark_for_excel_only_on_request(folder):
    def export(items, title, name):
        bench.export(items, title, folder / name)
        bench.until((folder / name).exists, name)
        return (folder / name).read_bytes()

    set_preferences(QUICK)
    with Workbench(programs.write(folder, "bowl.py", programs.BOWL)) as bench:
        bench.run("2 of 2 targets covered")
        plain = export(["Results as CSV…"], "Export the Results", "plain.csv")
        assert plain.startswith(b"function,")

        bench.choose("Export", "Write CSV for Excel")
        assert export(["Results as CSV…"], "Export the Results", "marked.csv") == BOM_UTF8 + plain
        bench.press("Coverage", "tab")
        data = export(["This Plot", "Its Data as CSV…"], "Export Plot", "plot.csv")
        assert data.startswith(BOM_UTF8 + b"panel,")

        (folder / "all").mkdir()
        bench.export(["Everything to a Folder…"], "Export Everything", folder / "all")
        bench.until(lambda: bench.look("• bowl.py") is None, "the results to count as saved")
    for name in ("bowl.csv", "plots/effort.csv"):
        assert (folder / "all" / name).read_bytes().startswith(BOM_UTF8)


def test_a_refused_write_says_why_and_keeps_the_file(folder):
    mine = programs.write(folder, "test_bowl.py", "# written by hand\n")
    set_preferences(QUICK)
    with Workbench(programs.write(folder, "bowl.py", programs.BOWL)) as bench:
        bench.run("2 of 2 targets covered")
        bench.export(["Everything to a Folder…"], "Export Everything", folder)
        assert "test_bowl.py" in bench.dismiss("Could Not Write")
        bench.find("• bowl.py")
    assert mine.read_text() == "# written by hand\n"


def test_save_on_closing_and_reopen_without_running_anything(folder):
    set_preferences(QUICK)
    with Workbench(programs.write(folder, "vault.py", programs.VAULT)) as bench:
        status = bench.run("3 of 4 targets covered")
        bench.until(lambda: len(bench.rows()) == 4, "the rows")
        rows = bench.rows()
        bench.key("ctrl+w")
        bench.answer("Save the Results?", "Save…")
        bench.pick("Save the Run", str(folder / "run.json"))
        bench.await_exit()

    saved = json.loads((folder / "run.json").read_text())
    saved["settings"]["sandbox"] = False
    (folder / "run.json").write_text(json.dumps(saved))

    set_preferences()
    with Workbench(folder / "run.json") as bench:
        assert bench.status("3 of 4") == status
        bench.until(lambda: bench.rows() == rows, "the same rows")
        assert bench.find("Evaluations per target", "text box", bench.form).text == "300"
        assert bench.find("Sandbox", "switch", bench.form).has("checked")

        bench.press("Next Missed")
        bench.find("Closest Input")
        bench.press("Warp", "tab")
        bench.press("Tests", "tab")
        bench.until(lambda: "def test_vault" in bench.find("Test file").text, "the saved tests")
        assert bench.descendants() == []

        bench.press("Run Input")
        bench.find("Returns 'locked'")
        assert bench.descendants() != []
        bench.key("ctrl+w")
        bench.await_exit()


def test_run_asks_before_it_replaces_a_long_search(folder):
    path = programs.write(folder, "vault.py", programs.VAULT)
    command = [BUILD / "shiftbench-cli", "run", path, "--out", folder, "-a", "avm"]
    subprocess.run([*command, "--max-evals", "300"], check=True, capture_output=True)
    saved = json.loads((folder / "run.json").read_text())
    (folder / "run.json").write_text(json.dumps({**saved, "seconds": 3600}))

    with Workbench(folder / "run.json") as bench:
        before = bench.status("3 of 4 targets covered")
        bench.press("Search Longer")
        bench.find("• run.json")
        bench.until(lambda: bench.look("Run", "button"), "the search to end")
        longer = bench.status("3 of 4 targets covered")
        assert longer != before

        bench.press("Run")
        bench.dismiss("Save the Results?", "Cancel")
        assert bench.status("3 of 4") == longer

        bench.press("Run")
        bench.answer("Save the Results?", "Save…")
        bench.pick("Save the Run", str(folder / "long.json"))
        bench.until(lambda: bench.status("3 of 4") != longer, "the new results")
    assert json.loads((folder / "long.json").read_text())["seconds"] > 3600


def test_broken_files(folder):
    path = programs.write(folder, "broken.py", "def f(x):\n    if x <b> &:\n        pass\n")
    with Workbench(path) as bench:
        bench.find(re.compile(r"line 2\b.*column|:2:\d+"))
        assert not bench.find("Run", "button").has("sensitive")

        bench.key("ctrl+o")
        bench.pick(OPEN, str(programs.write(folder, "half.json", '{"format": 1, "modules": [')))
        bench.dismiss("Could Not Open “half.json”")
        assert bench.title == "broken.py"

        path.write_text(programs.BOWL)
        bench.press("Try Again")
        bench.status("2 targets")

    with Workbench(folder / "missing.py") as bench:
        assert str(folder / "missing.py") in bench.dismiss("Could Not Open “missing.py”")


def test_a_changed_source_makes_the_results_stale(folder):
    path = programs.write(folder, "bowl.py", programs.BOWL)
    command = [BUILD / "shiftbench-cli", "run", path, "--out", folder, "--max-evals", "300"]
    subprocess.run(command, check=True, capture_output=True)
    with Workbench(folder / "run.json") as bench:
        bench.status("2 of 2 targets covered")
        path.write_text((EXAMPLES / "triangle.py").read_text())
        bench.find(re.compile("^“bowl.py” has changed on disk, so these results are stale"))
        bench.status("Stale · 2 of 2")
        assert bench.find("Source").text == programs.BOWL

        bench.press("Reload")
        bench.status("10 targets")
        assert bench.look(re.compile("has changed on disk")) is None


def test_drop_a_file_on_the_source(folder):
    path = programs.write(folder, "my bowl é.py", programs.BOWL)
    with Workbench(EXAMPLES / "triangle.py") as bench:
        bench.status("10 targets")
        bench.drop(path, bench.find("Source"))
        bench.status("2 targets")
        assert bench.title == path.name
