"""Exporting into a folder that holds the tests of an earlier run."""

import subprocess

import programs
from driver import BUILD, Workbench, set_preferences


def test_an_unchecked_module_keeps_its_tests(folder):
    programs.write(folder, "bowl.py", programs.BOWL)
    programs.write(folder, "double.py", "def double(n: int) -> int:\n    return 2 * n\n")
    programs.write(folder, "gone.py", programs.BOWL)
    command = [BUILD / "shiftbench-cli", "run", ".", "--out", "tests", "--max-evals", "300"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (folder / "gone.py").unlink()
    before = (folder / "tests" / "test_double.py").read_text()

    set_preferences({"algorithms": ["avm"], "max_evals": 300})
    with Workbench(folder) as bench:
        bench.status("3 targets")
        bench.tick("Search double", bench.find("Program"), checked=False)
        bench.run("2 of 3 targets covered")
        bench.export(["Tests…"], "Export the Tests", folder / "tests")
        said = bench.dismiss("Tests Exported")

    assert "test_double.py: kept 1 earlier test" in said
    assert "test_gone.py” tests is gone" in said
    assert (folder / "tests" / "test_double.py").read_text() == before
