"""Drives the real window as a user would: by the names of its widgets, the keyboard and a mouse."""

import os
import subprocess
import tempfile
from pathlib import Path

from gi.repository import GLib

import atspi
from desktop import die_with_parent, stop, wait_for

SCHEMA = "io.github.shiftbench.Shiftbench"
# Searched only on request, because they hold hundreds of widgets.
CROWDED = ("Results table", "Program", "SbSettingsForm")
EXAMPLES = Path(__file__).resolve().parents[2] / "data/examples"


def xdotool(*arguments):
    command = ["xdotool", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def settings_file():
    return Path.home() / ".config/glib-2.0/settings/keyfile"


def set_preferences(**values):
    """Replaces what the application remembers. Values are in GVariant's text format."""
    lines = [f"[{SCHEMA.replace('.', '/')}]"]
    lines += [f"{key.replace('_', '-')}={value}" for key, value in values.items()]
    settings_file().parent.mkdir(parents=True, exist_ok=True)
    settings_file().write_text("\n".join(lines) + "\n")


class Workbench:
    """One run of the program, which any warning ends."""

    def __init__(self, program, *arguments):
        self.log = tempfile.TemporaryFile("w+")
        self.process = subprocess.Popen(
            [program, *arguments],
            env={**os.environ, "G_DEBUG": "fatal-warnings"},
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
            except GLib.Error:
                return None

        return wait_for(attempt, what)

    def look(self, name, role=None, within=None):
        """The widget that is there now, or None. A compiled pattern searches within the name."""
        for node, found in (within or self.application).walk(skip=() if within else CROWDED):
            if name == found if isinstance(name, str) else name.search(found):
                if role in (None, node.role):
                    return node
        return None

    def find(self, name, role=None, within=None):
        return self.until(lambda: self.look(name, role, within), f"“{name}”")

    def press(self, name, role="button", within=None):
        """Activates a button or a menu item, once it is sensitive."""
        node = self.find(name, role, within)
        self.until(lambda: node.has("sensitive"), f"“{name}” to be sensitive")
        node.ask("Action.DoAction", "i", 0)

    def click(self, node):
        """For the widgets to which GTK 4.8 gives no action. Needs their window to be active."""
        x, y, width, height = self.until(
            lambda: node.extents[2] > 0 and node.extents, "a widget to be laid out"
        )
        window = xdotool("getactivewindow")
        xdotool("mousemove", "--window", window, x + width // 2, y + height // 2, "click", 1)

    def fill(self, name, text, within=None):
        self.find(name, "text box", within).ask("EditableText.SetTextContents", "s", text)

    def key(self, *keys):
        xdotool("key", *keys)

    def screenshot(self, path):
        subprocess.run(["import", "-window", xdotool("getactivewindow"), path], check=True)
