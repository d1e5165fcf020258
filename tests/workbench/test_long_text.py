"""Very long lines. Laying one out whole would freeze the window, so no widget may be given one."""

import json
import re
import subprocess

import programs
from driver import BUILD, Workbench

NUMBERS = ", ".join(map(str, range(12000)))
CONDITION = f"n in ({NUMBERS})"
SOURCE = f"def known(n: int) -> int:\n    if {CONDITION}:\n        return 1\n    return 0\n"
LONGEST_SHOWN = 2100


def assert_all_short(bench):
    assert max(len(name) for _, name in bench.window.walk()) < LONGEST_SHOWN


def test_a_long_source_line_is_shown_in_part(folder):
    with Workbench(programs.write(folder, "known.py", SOURCE)) as bench:
        view = bench.find("Source", "text box")
        lines = bench.until(lambda: view.text, "the source").splitlines()
        whole = SOURCE.splitlines()
        assert lines[1] == f"{whole[1][:2000]}… ({len(whole[1]) - 2000} more characters)"
        assert lines[2:] == whole[2:]
        assert_all_short(bench)


def test_long_results_are_shown_in_part_and_used_whole(folder):
    programs.write(folder, "known.py", SOURCE)
    search = ["run", "known.py", "--algorithm=avm", "--max-evals=100", "--out=."]
    subprocess.run([BUILD / "shiftbench-cli", *search], cwd=folder, check=True, capture_output=True)
    call = f"known(len([{NUMBERS}]) - 1)"
    run = json.loads((folder / "run.json").read_text())
    for result in run["results"]:
        result["call"] = call
    run["suites"][0]["text"] += "# a line\n" * 2000 + f"{call}\n# the end\n"
    run["findings"] = [{"module": 0, "kind": "hang", "function": 0, "message": call, "call": call}]
    (folder / "run.json").write_text(json.dumps(run))

    with Workbench(folder / "run.json") as bench:
        bench.until(lambda: len(bench.rows()) == 2, "the rows")
        bench.click(bench.find("True", within=bench.find("Results table")))
        editor = bench.find("Input", "text box")
        assert len(bench.until(lambda: editor.text, "the input")) < LONGEST_SHOWN
        bench.press("Run Input")
        bench.find("Returns 1")
        assert_all_short(bench)

        bench.press("Tests", "tab")
        tests = bench.find("Test file", "text box")
        bench.until(lambda: tests.text.endswith("# the end\n"), "the whole file")
        assert max(map(len, tests.text.splitlines())) < LONGEST_SHOWN

        bench.press(re.compile("^Findings"), "tab")
        bench.find("Hang in known")
        assert_all_short(bench)
