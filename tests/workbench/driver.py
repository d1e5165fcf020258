"""Drives the real window as a user would: by the names of its widgets, the keyboard and a mouse."""

import contextlib
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from gi.repository import GLib

import atspi
from desktop import die_with_parent, stop, wait_for

SCHEMA = "io.github.shiftbench.Shiftbench"
# Searched only on request, because they hold hundreds of widgets.
CROWDED = ("Results table", "Program", "Search settings")
EXAMPLES = Path(__file__).resolve().parents[2] / "data/examples"
BUILD = Path(os.environ.get("G_TEST_BUILDDIR", EXAMPLES.parents[1] / "build"))


def xdotool(*arguments):
    command = ["xdotool", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def active_title():
    return xdotool("getactivewindow", "getwindowname")


def settings_file():
    return Path.home() / ".config/glib-2.0/settings/keyfile"


def set_preferences(search=None, **values):
    """Replaces what the application remembers. `values` are in GVariant's text format."""
    values["search"] = repr(json.dumps(search or {}))
    lines = [f"[{SCHEMA.replace('.', '/')}]"]
    lines += [f"{key.replace('_', '-')}={value}" for key, value in values.items()]
    settings_file().parent.mkdir(parents=True, exist_ok=True)
    settings_file().write_text("\n".join(lines) + "\n")


class Workbench:
    """One run of the program, which any warning ends."""

    def __init__(self, *arguments, **environment):
        self.log = tempfile.TemporaryFile("w+")
        self.process = subprocess.Popen(
            [BUILD / "shiftbench", *arguments],
            env={**os.environ, "G_DEBUG": "fatal-warnings", **environment},
            cwd=Path.home(),
            stdout=self.log,
            stderr=self.log,
            preexec_fn=die_with_parent,
        )
        self.application = self.until(self._find_application, "the application")
        self.window = self.until(lambda: self.application.children, "the window")[0]
        self.until(self._is_active, "the window to get the focus")

    def __enter__(self):
        return self

    def __exit__(self, kind, *details):
        ended = self.process.poll()
        stop(self.process)
        if ended and kind is None:
            raise AssertionError(self._describe_end())

    def _describe_end(self):
        self.log.seek(0)
        return f"the program ended with status {self.process.returncode}:\n{self.log.read()}"

    def _find_application(self):
        for application in atspi.applications():
            if atspi.process_id(application) == self.process.pid:
                return application
        return None

    def _is_active(self):
        return xdotool("getactivewindow", "getwindowpid") == str(self.process.pid)

    def until(self, condition, what):
        """Waits for a condition, but not for a program that has died."""

        def attempt():
            if self.process.poll() is not None:
                raise AssertionError(self._describe_end())
            try:
                return condition()
            except (GLib.Error, IndexError):  # a widget or row that has gone, or is yet to come
                return None

        return wait_for(attempt, what)

    def look(self, name, role=None, within=None):
        """The widget that is there now, or None. A compiled pattern searches within the name."""
        for node, found in (within or self.application).walk(skip=() if within else CROWDED):
            if name == found if isinstance(name, str) else name.search(found):
                # GTK 4.8 calls toggle buttons plain ones.
                if role in (None, actual := node.role, actual.removeprefix("toggle ")):
                    return node
        return None

    def find(self, name, role=None, within=None):
        return self.until(lambda: self.look(name, role, within), f"“{name}”")

    def press(self, name, role="button", within=None):
        """Activates a button, a tab or a menu item, once it is sensitive."""
        node = name if isinstance(name, atspi.Node) else self.find(name, role, within)
        self.until(lambda: node.has("sensitive"), f"“{name}” to be sensitive")
        node.ask("Action.DoAction", "i", 0)

    def click(self, node):
        """For the widgets to which GTK 4.8 gives no action. Needs their window to be active."""
        x, y, width, height = self.until(
            lambda: node.extents[2] > 0 and node.extents, "a widget to be laid out"
        )
        self.click_at(x + width // 2, y + height // 2)

    def point_at(self, x, y, *then):
        # GTK 4.18 subtracts the window's border from all positions, where it should add it.
        left, top, _, _ = self.window.extents
        x, y = x - 2 * min(left, 0), y - 2 * min(top, 0)
        xdotool("mousemove", "--window", xdotool("getactivewindow"), x, y, *then)

    def click_at(self, x, y):
        self.point_at(x, y, "click", 1)

    def drop(self, path, node):
        """Drags a file from another program onto a widget."""
        x, y, _, _ = node.extents
        window = xdotool("getactivewindow")
        command = [sys.executable, Path(__file__).with_name("drag_source.py"), path]
        with tempfile.NamedTemporaryFile("r") as log, contextlib.ExitStack() as stack:
            source = subprocess.Popen(command, stdout=log, preexec_fn=die_with_parent)
            stack.callback(stop, source)
            self.until(lambda: active_title() == "Drag source", "the other program")
            xdotool("mousemove", "--window", xdotool("getactivewindow"), 50, 50, "mousedown", 1)
            xdotool("mousemove_relative", 20, 20)
            wiggle = itertools.cycle(range(30, 60, 5))

            def is_accepted():
                xdotool("mousemove", "--window", window, x + next(wiggle), y + 30)
                return Path(log.name).read_text().endswith("1\n")

            self.until(is_accepted, "the window to accept the drag")
            xdotool("mouseup", 1)
            self.until(lambda: self.title == path.name, "the drop")

    def fill(self, name, text, within=None):
        self.find(name, "text box", within).ask("EditableText.SetTextContents", "s", text)

    def key(self, *keys):
        xdotool("key", *keys)

    def tick(self, name, within, checked=True):
        box = self.find(name, "checkbox", within)
        if box.has("checked") != checked:
            self.click(box)
            self.until(lambda: box.has("checked") == checked, f"“{name}” to change")

    def choose(self, menu, *items):
        """Opens a menu and goes through it. """
        button = self.find(menu, "button")
        self.press(self.until(lambda: button.children, "the menu's button")[0])
        for item in items:
            self.press(self.menu_item(item, button))

    def menu_item(self, text, within):
        """GTK 4.18 gives menu items no name, but says which label is theirs."""

        def look():
            for node, name in within.walk():
                if name in (text, "") and node.role.startswith("menu item"):
                    if text == (name or node.label):
                        return node
            return None

        return self.until(look, f"“{text}”")

    def dialog(self, title):
        """The dialog with this title, once it has the focus."""
        self.until(lambda: active_title() == title, f"“{title}”")
        return self.until(lambda: self.application.children[1:], f"“{title}” to be known")[-1]

    def await_window(self):
        self.until(lambda: active_title() == self.title, "the dialog to close")

    def answer(self, heading, button):
        """Presses a button in a message dialog, and returns all that the dialog said."""
        dialog = self.until(lambda: self._find_dialog(heading), f"“{heading}”")
        said = "\n".join(dialog.names())
        self.press(button, within=dialog)
        return said

    def _find_dialog(self, heading):
        dialogs = self.application.children[1:]
        return next((dialog for dialog in dialogs if self.look(heading, within=dialog)), None)

    def dismiss(self, heading, button="Close"):
        said = self.answer(heading, button)
        self.until(lambda: len(self.application.children) == 1, "the dialog to go")
        self.await_window()
        return said

    def pick(self, title, path):
        """Gives a path to the file chooser."""
        dialog = self.dialog(title)
        self.key("ctrl+l")

        def find_entry():
            nodes = dialog.walk(skip=("GtkPlacesSidebar", "GtkTreeView"))
            return next((n for n, _ in nodes if n.role == "text box" and n.has("focused")), None)

        self.until(find_entry, "the chooser's entry").ask("EditableText.SetTextContents", "s", path)
        self.press(re.compile("^(Open|Save|Export|Select)$"), within=dialog)
        self.until(lambda: active_title() != title, "the chooser")

    def export(self, items, title, path):
        self.choose("Export", *items)
        self.pick(title, str(path))

    def select(self, name, item):
        """Chooses from the drop-down with this description. Newer GTK names it after its value."""

        def look():
            boxes = (n for n, _ in self.application.walk(skip=CROWDED) if n.role == "combo box")
            return next((n for n in boxes if n.get("Accessible.Description") == name), None)

        chooser = self.until(look, f"“{name}”")
        self.press(chooser.children[0])
        items = self.list_in(chooser)
        index = next(i for i, row in enumerate(items.children) if item in row.names())
        self.key("Home", *["Down"] * index, "Return")

    def list_in(self, node):
        """The widget that holds the rows of a table or of a drop-down."""

        def look():
            # GTK 4.8 gives it the name of its class, and later versions a role of its own.
            classes = ("GtkListView", "GtkColumnListView")
            return next((n for n, name in node.walk() if name in classes or n.role == "list"), None)

        return self.until(look, "the rows")

    @property
    def title(self):
        return self.window.name

    @property
    def form(self):
        """Turns the sidebar to the search settings, since newer GTK hides other pages from us."""
        self.press("Search", "tab")
        return self.find("Search settings")

    def status(self, pattern):
        """Waits until the status bar starts with what matches, and returns its text."""
        bar = self.find("Progress").parent
        return self.find(re.compile("^" + pattern), "label", bar).name

    def run(self, status):
        """Presses Run, and waits until the search and its tests are done."""
        self.press("Run")
        return self.status(status)

    def rows(self):
        """The cells of the results table, row by row, without the marks."""

        def text_of(cell):
            return (cell.names() or [""])[-1]

        def read():
            table = self.list_in(self.find("Results table"))
            return ([[text_of(cell) for cell in row.children] for row in table.children],)

        return self.until(read, "a table that is not being rebuilt")[0]

    def clipboard(self):
        command = ["xclip", "-out", "-selection", "clipboard"]
        return self.until(
            lambda: subprocess.run(command, capture_output=True).stdout.decode(), "the clipboard"
        )

    def descendants(self):
        found, parents = [], [self.process.pid]
        while parents:
            for task in Path(f"/proc/{parents.pop()}/task").glob("*/children"):
                with contextlib.suppress(OSError):
                    children = [int(pid) for pid in task.read_text().split()]
                    found += children
                    parents += children
        return found

    def await_exit(self):
        wait_for(lambda: self.process.poll() is not None, "the program to end")
        assert self.process.returncode == 0, self._describe_end()

    def screenshot(self, path):
        """Waits until the picture holds still."""
        pictures = []

        def is_still():
            command = ["import", "-window", xdotool("getactivewindow"), "-strip", "png:-"]
            pictures.append(subprocess.run(command, check=True, capture_output=True).stdout)
            return pictures[-3:] == [pictures[-1]] * 3

        self.until(is_still, "the window to be drawn")
        Path(path).write_bytes(pictures[-1])
