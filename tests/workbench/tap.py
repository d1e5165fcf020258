"""Runs the tests of one module on a private desktop, and reports them in TAP.

Usage: tap.py MODULE [TEST...]

Each test gets an empty folder, and an application that remembers nothing."""

import importlib
import sys
import traceback

from desktop import Desktop
from driver import set_preferences


def main(module_name, *chosen):
    module = importlib.import_module(module_name)
    names = chosen or [name for name in vars(module) if name.startswith("test_")]
    failures = 0

    print(f"1..{len(names)}", flush=True)
    with Desktop() as desktop:
        for number, name in enumerate(names, 1):
            folder = desktop.home / name
            folder.mkdir()
            set_preferences()
            try:
                getattr(module, name)(folder)
                print(f"ok {number} {name}", flush=True)
            except Exception:
                failures += 1
                for line in traceback.format_exc().splitlines():
                    print("#", line)
                print(f"not ok {number} {name}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
