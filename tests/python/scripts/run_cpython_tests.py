"""Runs one of CPython's test modules. test-cpython.c calls it with the module under test loaded."""

import importlib
import io
import sys
import unittest
import warnings


def run(name):
    """Returns how many tests ran, and a line for each that did not pass."""
    if not name.endswith("." + sys.argv[0].rpartition("/")[2].removesuffix(".py")):
        sys.modules.pop(name, None)
    suite = unittest.defaultTestLoader.loadTestsFromModule(importlib.import_module(name))
    with warnings.catch_warnings():
        result = unittest.TextTestRunner(io.StringIO(), buffer=True).run(suite)
    lines = [
        f"{kind} {test.id()} {text.strip().splitlines()[-1:]}"
        for kind, tests in (
            ("failed", result.failures),
            ("error", result.errors),
            ("skipped", result.skipped),
        )
        for test, text in tests
    ]
    return result.testsRun, "\n".join(sorted(lines))
