"""Writes the C source of sb_build_get_id(): a hash, for each algorithm, of the code that it runs.

Experiments name their cells after it, so that a changed algorithm does not reuse old results.

Usage: hash_algorithms.py CORE_FOLDER OUTPUT DEPFILE
"""

import hashlib
import sys
from pathlib import Path

# The folders of src/core that can change the result of a search, and the parts of them that cannot.
FOLDERS = ("model", "pool", "project", "protocol", "python", "run", "sandbox", "search")
UNRELATED = ("python/lib/tests/",)
SUFFIXES = (".c", ".h", ".py")

TEMPLATE = """\
/* Written by build-aux/hash_algorithms.py. */
#include "experiment/sb-build.h"

const char *
sb_build_get_id (const char *algorithm)
{{
{cases}  return "{everything}";
}}
"""
CASE = """\
  if (g_str_equal (algorithm, "{}"))
    return "{}";
"""


def find_owner(name: str) -> str | None:
    """The only algorithm that runs the file, or None if any may."""
    if name.startswith("search/baselines/sb-") and name.endswith(".c"):
        return Path(name).stem.removeprefix("sb-")
    return "auto" if name.startswith("search/auto/") else None


def hash_files(core: Path, names: list[str]) -> str:
    digest = hashlib.sha256()
    for name in names:
        digest.update(hashlib.sha256((core / name).read_bytes()).digest())
    return digest.hexdigest()[:12]


def main(core: Path, output: Path, depfile: Path) -> None:
    names = sorted(
        name
        for folder in FOLDERS
        for path in (core / folder).rglob("[!.]*")
        if path.suffix in SUFFIXES
        and not (name := path.relative_to(core).as_posix()).startswith(UNRELATED)
    )
    cases = [
        CASE.format(owner, hash_files(core, [n for n in names if find_owner(n) in (None, owner)]))
        for owner in sorted(set(filter(None, map(find_owner, names))))
    ]
    output.write_text(TEMPLATE.format(cases="".join(cases), everything=hash_files(core, names)))

    # A folder changes when a file is added to it.
    inputs = sorted({str(path) for name in names for path in (core / name, (core / name).parent)})
    escaped = [path.replace(" ", "\\ ").replace("#", "\\#").replace("$", "$$") for path in inputs]
    depfile.write_text(f"{output}: {' '.join(escaped)}\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
