"""Why a target was missed, and inputs that take several lines."""

import re

import programs
from driver import Workbench, set_preferences

QUICK = {"algorithms": ["auto"], "max_evals": 200}

BROKEN = '''\
def port(n: int) -> int:
    number = {}["port"]
    if n > number:
        return n
    return number


def sign(n: int) -> int:
    return 1 if n > 0 else 0
'''
REASON = "The closest calls raised at line 2: KeyError: 'port'"

DOOR = '''\
class Door:
    def __init__(self) -> None:
        self._open = False

    def unlock(self) -> None:
        self._open = True

    def enter(self) -> int:
        if self._open:
            return [1][1]
        return 0
'''

TOOL = '''\
import subprocess


def version() -> str:
    done = subprocess.run(["shop-tool", "--version"], capture_output=True, text=True)
    if done.returncode != 0:
        return "broken"
    return "fine"
'''


def test_a_miss_says_why(folder):
    set_preferences(QUICK, columns="['status', 'function', 'reason']")
    with Workbench(programs.write(folder, "broken.py", BROKEN)) as bench:
        bench.run("2 of 4 targets covered")
        expected = [["Missed", "port", REASON]] * 2
        bench.until(lambda: bench.rows()[:2] == expected, "the reasons")
        bench.press("Next Missed")
        bench.find(f"Missed. {REASON}")
        bench.find("Filter the results").ask("EditableText.SetTextContents", "s", "keyerror")
        bench.until(lambda: bench.rows() == expected, "the filter")


def test_one_line_places_show_the_call_and_count_the_rest(folder):
    set_preferences(QUICK)
    with Workbench(programs.write(folder, "door.py", DOOR)) as bench:
        bench.run("4 of 4 targets covered.* 1 finding")
        table = bench.find("Results table")
        bench.until(lambda: [row[-1] for row in bench.rows()][2:] == ["door.enter()"] * 2, "calls")
        bench.click(bench.find("After 2 lines of set-up", within=table))
        whole = "door = Door()\ndoor.unlock()\ndoor.enter()"
        bench.until(lambda: bench.find("Input", "text box").text == whole, "the whole input")

        bench.press(re.compile("^Findings"), "tab")
        findings = bench.find("List of findings")
        bench.find("door = Door()\ndoor.unlock()", within=findings)
        bench.find("door.enter()", within=findings)


def test_patches_show_with_the_input_and_can_be_turned_off(folder):
    set_preferences(QUICK)
    with Workbench(programs.write(folder, "tool.py", TOOL)) as bench:
        bench.run("2 of 2 targets covered")
        bench.until(lambda: [row[-1] for row in bench.rows()] == ["version()"] * 2, "the calls")
        bench.click(bench.find("True", within=bench.find("Results table")))
        bench.until(lambda: "monkeypatch." in bench.find("Input", "text box").text, "the patch")
        bench.find("Returns 'broken'")

        bench.press("Search", "tab")
        switch = bench.find("Patches and mocks", "switch", bench.form)
        bench.press(switch)
        bench.until(lambda: not switch.has("checked"), "the switch")
        bench.run("0 of 2 targets covered")
        bench.press("Next Missed")
        bench.find(re.compile("The sandbox refused a call at line 5: Tried to start a process"))
        bench.choose("Export", "Copy as Command")
        assert re.search("--mock[ =]off", bench.clipboard())
