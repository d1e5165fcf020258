"""Runs one of CPython's test modules. test-cpython.c calls it with the module under test loaded."""

import importlib
import io
import os
import subprocess
import sys
import unittest
import warnings


def find_tests(system_python):
    """The folder of CPython's tests. Most builds leave them out; the system's then serve, since
    all that counts is that they give the same results with probes as without."""
    package = importlib.import_module("test")
    if not os.path.exists(os.path.join(package.__path__[0], "test_grammar.py")):
        command = [system_python, "-ISc", "import test; print(test.__path__[0], end='')"]
        package.__path__.append(subprocess.check_output(command, text=True))
    return package.__path__[-1]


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
