"""What can be imported: the interpreter's own library, PYTHONPATH, and whatever `site` adds.

The launcher starts an interpreter with -S, because `site` runs code from .pth files, which may have
come with the project. So `site` runs in each child, once that is confined. The embedded Python
has run it already, for the system's and the user's packages.
"""

from __future__ import annotations

import os
import site
import sys

STANDARD_PATH = list(sys.path)

# Made absolute now, since a child works in its scratch folder.
_PYTHON_PATH = [
    os.path.abspath(folder)
    for variable in filter(None, [os.environ.get("PYTHONPATH")])
    for folder in variable.split(os.pathsep)
]


def _find_venv() -> str | None:
    folder = os.path.dirname(sys.executable)
    prefix = os.path.dirname(folder)
    places = (os.path.join(place, "pyvenv.cfg") for place in (folder, prefix))
    return prefix if any(map(os.path.isfile, places)) else None


def _prepare() -> None:
    """Does the part of `site` that runs no code, for what the warm interpreter imports ahead."""
    site.setquit()
    site.setcopyright()
    site.sethelper()
    # `sysconfig` keeps the prefix that it first sees.
    if venv := _find_venv():
        sys.prefix = sys.exec_prefix = venv


def _holds_packages(folder: str) -> bool:
    return folder.endswith("-packages")


def _borrow_packages(site_folders: list[str]) -> None:
    before = list(sys.path)
    for folder in site_folders:
        site.addsitedir(folder)
    added = [folder for folder in sys.path if folder not in before]
    # As in a virtual environment, its packages come between the standard ones and the system's.
    ahead = [folder for folder in before if folder in _PYTHON_PATH or not _holds_packages(folder)]
    sys.path[:] = dict.fromkeys([*ahead, *added, *before])


def run_site(site_folders: list[str]) -> None:
    """Call it only in the sandbox. `site_folders` are those of an environment without a Python."""
    sys.path[:0] = _PYTHON_PATH
    if sys.flags.no_site:
        site.main()
    if site_folders:
        _borrow_packages(site_folders)


def put_first(root: str) -> None:
    sys.path[:] = dict.fromkeys([root, *sys.path])
    sys.path_importer_cache.pop(root, None)


if sys.flags.no_site:
    _prepare()
