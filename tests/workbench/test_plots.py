"""The plot tabs. A plot's accessible description holds its axes and notes, or its read-out."""

import re

import programs
from driver import EXAMPLES, Workbench, set_preferences, xdotool

SEARCH = {"algorithms": ["hc-shift", "hc"], "max_evals": 30000}


class Tab:
    def __init__(self, bench, name):
        bench.press(name, "tab")
        self.bench = bench
        self.plot = bench.find(f"{name} plot")
        self.page = self.plot.parent

    def says(self, pattern):
        self.bench.until(
            lambda: re.search(pattern, self.plot.get("Accessible.Description")),
            f"the plot to say “{pattern}”",
        )

    def press(self, name):
        self.bench.press(name, within=self.page)

    def focus(self):
        """By a click in a corner, where there are no data."""
        x, y, _, height = self.bench.until(
            lambda: self.plot.extents[2] > 0 and self.plot.extents, "the plot to be laid out"
        )
        self.bench.click_at(x + 20, y + height - 8)
        self.bench.until(lambda: self.plot.has("focused"), "the plot to get the focus")


def test_sample_replay_and_zoom(folder):
    set_preferences(SEARCH)
    with Workbench(EXAMPLES / "rugged.py") as bench:
        bench.press("Warp", "tab")
        bench.find("No Warp to Show", "label")
        bench.run(r"(\d+) of \1 targets covered")
        warp = Tab(bench, "Warp")
        warp.says("HC-SHIFT compressed .* Not sampled")
        warp.press("Sample")
        warp.says(r"Basin, Fitness, Step.* units\.$")

        bench.click(bench.find("Compressions", within=warp.page))
        bench.key("Home", "Right", "Right")
        warp.says(r"after 2 of \d+ compressions")
        warp.press("Replay the Compressions")
        warp.says("HC-SHIFT compressed")

        reset = bench.find("Reset Zoom", within=warp.page)
        warp.focus()
        bench.key("Right")
        warp.says(r"^Basin\nLength \d+\ndial: \d+ to \d+$")
        assert not reset.has("sensitive")
        bench.key("plus", "shift+Left")
        bench.until(lambda: reset.has("sensitive"), "the zoom")
        bench.key("0")
        bench.until(lambda: not reset.has("sensitive"), "the zoom to be reset")


def test_zoom_and_pan_with_the_mouse(folder):
    set_preferences({"algorithms": ["hc-shift"], "max_evals": 30000})
    with Workbench(EXAMPLES / "needle.py") as bench:
        bench.run("4 of 4 targets covered")
        landscape = Tab(bench, "Landscape")
        landscape.press("Sample")
        bench.until(lambda: bench.look("Cancel", within=landscape.page) is None, "the sample")
        landscape.says(r"Solution\.(?!.*Not sampled)")
        reset = bench.find("Reset Zoom", within=landscape.page)
        left, top, width, height = landscape.plot.extents
        x, y = left + width // 2, top + height // 2

        def read_x():
            """That of the cell beside the one under the pointer."""
            bench.point_at(x + 1, y)
            xdotool("mousemove_relative", 1, 0)
            bench.key("Right")
            landscape.says(r"^x: ")
            return int(re.match(r"x: (\d+)", landscape.plot.get("Accessible.Description"))[1])

        bench.click_at(x, y)
        xdotool("click", "--repeat", 6, 4)
        bench.until(lambda: reset.has("sensitive"), "the wheel to zoom")
        before = read_x()
        xdotool("mousedown", 1)
        for _ in range(4):
            xdotool("mousemove_relative", "--", -50, 0, "sleep", 0.05)
        xdotool("mouseup", 1)
        bench.until(lambda: read_x() > before + 5, "the drag to pan")

        bench.until(
            lambda: xdotool("click", "--repeat", 2, "--delay", 20, 1) or not reset.has("sensitive"),
            "a double click to reset the zoom",
        )


def test_choices_and_selection(folder):
    set_preferences(SEARCH)
    source = programs.BOWL + "\n\n" + (EXAMPLES / "needle.py").read_text()
    with Workbench(programs.write(folder, "both.py", source)) as bench:
        bench.run(r"(\d+) of \1 targets covered")
        coverage = Tab(bench, "Coverage")
        coverage.says("against Time")
        coverage.press("Evaluations")
        coverage.says("against Evaluations .*HC-SHIFT, HC")

        landscape = Tab(bench, "Landscape")
        landscape.says("^locate, .* y against x")
        landscape.press("Compressed")
        landscape.says(r"z = w\(")

        effort = Tab(bench, "Effort")
        effort.focus()
        bench.key("Right")
        effort.says("bowl:2 True")
        bench.key("Return")
        Tab(bench, "Convergence").says("^bowl, line 2: x > 40 is True")

        bench.press("Landscape", "tab")
        bench.find(re.compile("needs a search over two or more numbers"), within=landscape.page)
        landscape.press("Show a Target That Has One")
        landscape.says("^locate, ")
        Tab(bench, "Convergence").says("^locate, ")
