"""What a test could assert about the files in its folder."""

from __future__ import annotations

from io import open  # These three are the real ones, whatever a case has patched.
from os import listdir, lstat
from stat import S_ISDIR, S_ISREG

from .. import native
from .words import spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import AssertionKind

    # A file's name, the kind of assertion, and the expected contents.
    FileClaim = tuple[str, AssertionKind, str]

_MAX_FILES = 8
_MAX_SIZE = 300


def _describe(name: str) -> FileClaim | None:
    status = lstat(name)
    if S_ISDIR(status.st_mode):
        return name, "is_folder", ""
    if not S_ISREG(status.st_mode):
        return None
    # A second link may lead to a file from outside, whose contents must not be copied out.
    if status.st_size > _MAX_SIZE or status.st_nlink > 1:
        return name, "is_file", ""
    with open(name, "rb") as file:
        data = file.read(_MAX_SIZE)
    if data.isascii() and data.decode().replace("\n", "").isprintable():
        return name, "file_text", spell(data.decode())
    return name, "file_bytes", spell(data)


def list_files() -> list[FileClaim]:
    """A claim for each of the first few files in the working folder.

    There are none once the code has left its scratch folder: what lies outside is not its work.
    """
    try:
        names = sorted(listdir()) if native.is_in_scratch() else []
        claims = [_describe(name) for name in names[:_MAX_FILES] if name.isprintable()]
    except OSError:
        return []
    return [claim for claim in claims if claim is not None]
