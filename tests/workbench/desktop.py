"""A private desktop: an X server, a window manager, a message bus and a home folder."""

import contextlib
import ctypes
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

# Seconds. Generous, because it only ever runs out when a test fails.
PATIENCE = int(os.environ.get("SB_TEST_PATIENCE", 90))

# No service folders, so that the bus starts nothing behind our back.
BUS_CONFIG = """<busconfig>
  <type>session</type>
  <listen>unix:path={socket}</listen>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/><allow own="*"/>
  </policy>
</busconfig>
"""


def wait_for(condition, what):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.05)
    return value


def die_with_parent():
    pr_set_pdeathsig = 1
    ctypes.CDLL(None).prctl(pr_set_pdeathsig, signal.SIGTERM)


def stop(process):
    process.terminate()
    try:
        process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class Desktop(contextlib.ExitStack):
    """While it is entered, this process and its children are on the private desktop."""

    def __enter__(self):
        super().__enter__()
        try:
            self.home = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="shiftbench-")))
            self._isolate()
            self._start_services()
        except BaseException:
            self.close()
            raise
        return self

    def _isolate(self):
        for name in list(os.environ):
            if name.startswith(("XDG_", "GTK_", "WAYLAND_")) or name == "VIRTUAL_ENV":
                del os.environ[name]
        (self.home / ".run").mkdir(mode=0o700)
        os.environ.update(
            HOME=str(self.home),
            XDG_RUNTIME_DIR=str(self.home / ".run"),
            LC_ALL="C.UTF-8",
            GDK_BACKEND="x11",
            GDK_DEBUG="gl-disable",
            GSK_RENDERER="cairo",
            GIO_USE_VFS="local",
            GIO_USE_VOLUME_MONITOR="unix",
            GSETTINGS_BACKEND="keyfile",
        )
        settings = self.home / ".config/gtk-4.0/settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text(
            "[Settings]\ngtk-enable-animations=false\ngtk-cursor-blink=false\n"
            "gtk-font-name=Cantarell 11\ngtk-decoration-layout=:close\ngtk-hint-font-metrics=true\n"
        )

    def _start(self, *command):
        process = subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            preexec_fn=die_with_parent,
        )
        self.callback(stop, process)
        return process

    def _start_services(self):
        screen = ["-screen", "0", "1440x900x24", "-dpi", "96"]
        server = self._start("Xvfb", "-displayfd", "1", *screen, "-nolisten", "tcp", "-noreset")
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()

        config = self.home / ".run/bus.conf"
        config.write_text(BUS_CONFIG.format(socket=self.home / ".run/bus"))
        bus = self._start("dbus-daemon", f"--config-file={config}", "--nofork", "--print-address")
        address = bus.stdout.readline().strip()
        os.environ.update(DBUS_SESSION_BUS_ADDRESS=address, AT_SPI_BUS_ADDRESS=address)

        self._start("/usr/libexec/at-spi2-registryd")
        ready = self.home / ".run/managed"
        self._start("openbox", "--startup", f"touch {ready}")
        wait_for(ready.exists, "the window manager")
