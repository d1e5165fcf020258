"""Widgets as assistive technology sees them.

This speaks AT-SPI's D-Bus protocol directly. libatspi caches what it has seen, and GTK 4.8 does not
announce every change, so its answers go stale."""

import functools
import os

from gi.repository import Gio, GLib

from desktop import PATIENCE

PREFIX = "org.a11y.atspi."
PROPERTIES = "org.freedesktop.DBus.Properties"
REGISTRY = (PREFIX + "Registry", "/org/a11y/atspi/accessible/root")

# Bits of AtspiStateType.
STATES = {"checked": 4, "focused": 12, "pressed": 20, "selected": 23, "sensitive": 24}
LABELLED_BY = 2  # of AtspiRelationType


@functools.cache
def bus():
    flags = Gio.DBusConnectionFlags
    return Gio.DBusConnection.new_for_address_sync(
        os.environ["AT_SPI_BUS_ADDRESS"], flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION
    )


class Node:
    """One accessible object. Every question goes to the application; a dead node raises."""

    def __init__(self, owner, path):
        self.owner, self.path = owner, path

    def call(self, interface, method, signature=None, *arguments):
        parameters = GLib.Variant(f"({signature})", arguments) if signature else None
        reply = bus().call_sync(
            self.owner, self.path, interface, method, parameters, None, 0, PATIENCE * 1000
        )
        return reply.unpack()[0]

    def ask(self, member, *arguments):
        interface, method = member.split(".")
        return self.call(PREFIX + interface, method, *arguments)

    def get(self, member):
        interface, name = member.split(".")
        return self.call(PROPERTIES, "Get", "ss", PREFIX + interface, name)

    @property
    def name(self):
        return tidy(self.get("Accessible.Name"))

    @property
    def role(self):
        return self.ask("Accessible.GetRoleName")

    @property
    def label(self):
        """The text of the widget that labels this one, or None."""
        for kind, targets in self.ask("Accessible.GetRelationSet"):
            if kind == LABELLED_BY and targets:
                return Node(*targets[0]).text
        return None

    @property
    def parent(self):
        return Node(*self.get("Accessible.Parent"))

    @property
    def children(self):
        return [Node(*child) for child in self.ask("Accessible.GetChildren")]

    @property
    def text(self):
        return self.ask("Text.GetText", "ii", 0, self.get("Text.CharacterCount"))

    @property
    def extents(self):
        """x, y, width and height, in its window."""
        return self.ask("Component.GetExtents", "u", 1)

    def has(self, state):
        return bool(self.ask("Accessible.GetState")[0] >> STATES[state] & 1)

    def walk(self, skip=()):
        """This node and those below it, level by level, each with its name. It does not enter
        the nodes that are named in `skip`."""
        level = [self]
        while level:
            below = []
            for node, name, children in describe(level):
                yield node, name
                if name not in skip and name != "GtkScrollbar":
                    below += children
            level = below

    def names(self):
        """In reading order."""
        described = describe([self])
        return [name for _, own, children in described for name in gather(own, children) if name]


def gather(own, children):
    yield own
    for _, name, below in describe(children):
        yield from gather(name, below)


def tidy(name):
    """GTK 4.8 names a button with a mnemonic twice over, as “_Open Open”."""
    half = len(name) // 2
    doubled = half > 0 and name[:half].replace("_", "") == name[half + 1:]
    return name[half + 1:] if doubled else name


def describe(nodes):
    """(node, name, children) for the nodes that still exist. Sending every question before reading
    any answer is several times faster on a busy machine."""
    answers = {}

    def keep(connection, result, key):
        try:
            answers[key] = connection.call_finish(result).unpack()[0]
        except GLib.Error:
            answers[key] = None

    name = GLib.Variant("(ss)", (PREFIX + "Accessible", "Name"))
    questions = [(PROPERTIES, "Get", name), (PREFIX + "Accessible", "GetChildren", None)]
    for node in nodes:
        for interface, method, parameters in questions:
            address = (node.owner, node.path, interface, method)
            bus().call(*address, parameters, None, 0, PATIENCE * 1000, None, keep, (node, method))
    while len(answers) < len(questions) * len(nodes):
        GLib.MainContext.default().iteration(True)

    return [
        (node, tidy(answers[node, "Get"]), [Node(*child) for child in answers[node, "GetChildren"]])
        for node in nodes
        if None not in (answers[node, "Get"], answers[node, "GetChildren"])
    ]


def applications():
    try:
        return Node(*REGISTRY).children
    except GLib.Error:
        return []


def process_id(application):
    daemon = Node("org.freedesktop.DBus", "/org/freedesktop/DBus")
    try:
        return daemon.call(daemon.owner, "GetConnectionUnixProcessID", "s", application.owner)
    except GLib.Error:
        return None
