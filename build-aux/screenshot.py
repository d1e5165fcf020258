#!/usr/bin/python3
"""Makes docs/images/window.png: the real window, after a real run on the rugged example.

Build first, with ./dev build. It needs the packages of ./dev test, and no display."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
sys.dont_write_bytecode = True
sys.path.insert(0, str(TOP / "tests/workbench"))

from desktop import Desktop  # noqa: E402
from driver import EXAMPLES, Workbench, set_preferences, xdotool  # noqa: E402


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", nargs="?", type=Path, default=TOP / "docs/images/window.png")
    parser.add_argument("--style", choices=["light", "dark"], default="light")
    options = parser.parse_args()

    with Desktop() as desktop:
        (desktop.home / "examples").mkdir()
        example = shutil.copy(EXAMPLES / "rugged.py", desktop.home / "examples")
        search = {"algorithms": ["hc-shift", "hc", "ga"], "max_evals": 50000}
        set_preferences(search, style=repr(options.style), source_share=0.3)

        with Workbench(example) as bench:
            bench.run("4 of 4 targets covered")
            bench.click(bench.find("noise < 20", within=bench.find("Program")))
            bench.find("Returns 'faint'")
            bench.click(bench.find("noise < 1", within=bench.find("Program")))
            bench.find("Returns 'clear'")
            bench.press("Warp", "tab")
            bench.press("Sample")
            bench.until(lambda: bench.find("Run", "button").has("sensitive"), "the sample")
            bench.until(lambda: bench.look("Sample", "button") is None, "the plot")
            xdotool("mousemove", 0, 0)
            shot = desktop.home / "shot.png"
            bench.screenshot(shot)

        # Without a compositor, GTK draws a plain frame where the shadow would be.
        options.output.parent.mkdir(parents=True, exist_ok=True)
        trim = ["-shave", "5x5", "-bordercolor", "#9a9996", "-border", "1", "-strip"]
        subprocess.run(["convert", shot, *trim, options.output], check=True)


if __name__ == "__main__":
    main()
