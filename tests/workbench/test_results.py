"""Reading what a search found."""

import csv
import io
import re
import zlib

import programs
from driver import EXAMPLES, Workbench, set_preferences

QUICK = {"algorithms": ["avm"], "max_evals": 300}
NFE = 6


def test_sort_filter_hide_and_copy(folder):
    set_preferences({"algorithms": ["avm", "random"], "max_evals": 300})
    with Workbench(programs.write(folder, "endless.py", programs.ENDLESS)) as bench:
        bench.run("3 of 4 targets covered")
        bench.until(lambda: len(bench.rows()) == 8, "the rows")
        table = bench.find("Results table")

        def efforts():
            return [int(row[NFE]) for row in bench.rows()]

        unsorted = efforts()
        assert unsorted != sorted(unsorted)
        bench.click(bench.find("Missed", within=table))
        bench.find("parity, line 8")
        bench.click(bench.find("NFE", within=table))
        bench.until(lambda: efforts() == sorted(unsorted), "the rising order")
        rows = bench.list_in(table).children
        assert [i for i, row in enumerate(rows) if row.has("selected")] == [6]
        bench.choose("Columns and Order", "Sort By", "Function")
        bench.until(lambda: [row[1] for row in bench.rows()][3:5] == ["parity", "sign"], "names")

        bench.find("Filter the results").ask("EditableText.SetTextContents", "s", "PARITY")
        bench.until(lambda: len(bench.rows()) == 4, "the text filter")
        for name, item, count in (("status", "Missed", 2), ("algorithm", "Random", 1)):
            bench.select(f"Filter by {name}", item)
            bench.until(lambda: len(bench.rows()) == count, f"the {name} filter")

        bench.press("Copy Rows")
        (row,) = csv.DictReader(io.StringIO(bench.clipboard()))
        assert (row["function"], row["algorithm"], row["nfe"]) == ("parity", "random", "300")

        bench.choose("Columns and Order", "Columns")
        seed = bench.menu_item("Seed", bench.find("Columns and Order", "button"))
        bench.press(bench.menu_item("Function", seed.parent))
        bench.until(lambda: "parity" not in bench.rows()[0], "the column to go")


def test_explain_a_missed_target_and_cover_it_by_hand(folder):
    set_preferences(QUICK)
    with Workbench(programs.write(folder, "vault.py", programs.VAULT)) as bench:
        bench.run("3 of 4 targets covered")
        bench.click(bench.find("Missed", within=bench.find("Results table")))
        bench.find("vault, line 6")
        bench.find("Returns 'locked'")

        door, key = re.findall(r"-?\d+", bench.find("Input", "text box").text)
        chain = bench.find("Guard chain").names()
        assert int(door) > 3
        assert chain.index("Passed") < chain.index("door > 3") < chain.index("Stopped here")
        assert f"{zlib.crc32(key.encode())} == {zlib.crc32(b'987654321')}" in chain
        assert any(row.has("selected") and "6" in row.names()
                   for row in bench.find("Program").children)

        bench.fill("Input", "vault(0, 987654321)")
        bench.press("Run Input")
        bench.find("0 > 3")
        bench.status("3 of 4 targets covered")

        bench.fill("Input", "vault(4, 987654321)")
        bench.press("Run Input")
        bench.status("4 of 4 targets covered")
        bench.find("Covered by your input.")
        bench.find("AVM: 3 of 4")
        bench.press("Tests", "tab")
        bench.until(lambda: '987654321) == "open"' in bench.find("Test file").text, "the test")

        bench.fill("Evaluations per target", "200", bench.form)
        bench.press("Results", "tab")
        bench.press("Run")
        bench.until(lambda: "200" in [row[NFE] for row in bench.rows()], "the second run")
        bench.status("4 of 4 targets covered")


def test_findings_name_the_place_and_the_input(folder):
    set_preferences({**QUICK, "step_limit": 1000})
    with Workbench(programs.write(folder, "spinner.py", programs.SPINNER)) as bench:
        bench.run(r"\d of \d targets covered.* 1 finding")
        bench.press("Findings (1)", "tab")
        findings = bench.find("List of findings")
        bench.find(re.compile("^Hang in spin, line [34]$"), within=findings)
        bench.find("spin(7)", within=findings)


def test_keyboard_and_accessible_names(folder):
    set_preferences({"algorithms": ["hc-shift"], "max_evals": 3000})
    with Workbench(EXAMPLES / "needle.py") as bench:
        bench.status("4 targets")
        bench.key("ctrl+r")
        bench.status(r"\d of 4 targets covered")
        for number, tab in enumerate(bench.find("Results", "tab").parent.children, 1):
            bench.key(f"alt+{number}")
            bench.until(lambda: tab.has("selected"), f"tab {number}")

        line = (EXAMPLES / "needle.py").read_text().splitlines().index("    if east + north == 0:")
        source = bench.find("Source")
        bench.key("ctrl+f")
        bench.until(lambda: bench.find("Filter the program").has("focused"), "the filter")
        bench.key("F6")
        bench.until(lambda: source.has("focused"), "the source")
        bench.key("ctrl+Home", *["Down"] * line, "Return")
        bench.find(f"locate, line {line + 1}")

        # GTK names a widget after its class when it has nothing better. The inner button of a
        # drop-down is its own affair.
        unnamed = [
            (name, node.parent.name)
            for node, name in bench.window.walk()
            if re.match("(Gtk|Adw|Sb|$)", name)
            and node.role in ("button", "checkbox", "text box", "search box", "combo box", "slider")
            and node.parent.role != "combo box"
        ]
        assert unnamed == [], unnamed

        bench.choose("Main Menu", "About Shiftbench")
        about = bench.dialog("About")
        bench.click(bench.find("Details", "list item", about))
        bench.find(re.compile("SHIFT: Sigmoid-Based.*Jeongjin Han"))
        bench.key("alt+F4")
        bench.await_window()
        bench.key("ctrl+question")
        bench.find("Next missed target")
