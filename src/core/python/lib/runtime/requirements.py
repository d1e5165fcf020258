"""The packages that a project says it needs, to tell a wrong environment from a missing extra."""

from __future__ import annotations

import ast
import configparser
import importlib.metadata
import os
import re
import tomllib
from collections.abc import Callable

from .. import native


def _read_pyproject(text: str) -> list[str] | None:
    data = tomllib.loads(text)
    if "project" in data and "dependencies" not in data["project"].get("dynamic", ()):
        return list(data["project"].get("dependencies", ()))
    poetry = data.get("tool", {}).get("poetry", {}).get("dependencies")
    if poetry is None:
        return None
    return [name for name, wanted in poetry.items() if name != "python" and not (
        isinstance(wanted, dict) and wanted.keys() & {"optional", "markers", "platform", "python"})]


def _read_setup_cfg(text: str) -> list[str] | None:
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(text)
    listed = parser.get("options", "install_requires", fallback=None)
    return None if listed is None or listed.startswith("file:") else listed.splitlines()


def _read_setup_py(text: str) -> list[str] | None:
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.keyword) and node.arg == "install_requires":
            return list(ast.literal_eval(node.value))
    return None


_READERS: dict[str, Callable[[str], list[str] | None]] = {
    "pyproject.toml": _read_pyproject, "setup.cfg": _read_setup_cfg, "setup.py": _read_setup_py,
    "requirements.txt": str.splitlines,
}


def _read(folder: str, name: str) -> list[str] | None:
    path = os.path.join(folder, name)
    try:
        if not os.path.isfile(path):
            return None
        with open(path, encoding="utf-8") as file:
            return _READERS[name](file.read())
    except Exception as error:
        native.log_expected(error)
        return None  # The file is malformed, or computes its list.


def list_declared(root: str) -> list[str] | None:
    """The distributions that are needed on every platform; None if the project does not say."""
    for folder in root, os.path.dirname(root):
        lists = [lines for name in _READERS if (lines := _read(folder, name)) is not None]
        if lists:
            return [found[1] for lines in lists for line in map(str, lines) if ";" not in line
                    and (found := re.match(r"\s*([A-Za-z0-9][\w.-]*)\s*($|[\[(<>=!~@#])", line))]
    return None


def is_installed(distribution: str) -> bool:
    return next(iter(importlib.metadata.distributions(name=distribution)), None) is not None
