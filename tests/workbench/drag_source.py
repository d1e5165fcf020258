"""A small window from which one file can be dragged. It prints how the drag is going."""

import sys

import gi

gi.require_versions({"Gdk": "4.0", "Gtk": "4.0"})

from gi.repository import Gdk, Gio, GLib, Gtk  # noqa: E402


def on_drag_begin(source, drag):
    drag.connect("notify::selected-action", lambda *_: print(int(drag.props.selected_action)))


sys.stdout.reconfigure(line_buffering=True)
uris = GLib.Bytes(Gio.File.new_for_path(sys.argv[1]).get_uri().encode() + b"\r\n")
source = Gtk.DragSource(content=Gdk.ContentProvider.new_for_bytes("text/uri-list", uris))
source.connect("drag-begin", on_drag_begin)
window = Gtk.Window(title="Drag source", decorated=False, default_width=100, default_height=100)
window.add_controller(source)
window.present()
GLib.MainLoop().run()
