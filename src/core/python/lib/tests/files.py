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

_MAX_FILES = 40
_MAX_CHANGES = 8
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
    """A claim for each of the first files in the working folder, and in the folders within it.

    There are none once the code has left its scratch folder: what lies outside is not its work.
    """
    claims: list[FileClaim] = []
    folders = [""] if native.is_in_scratch() else []
    try:
        for folder in folders:
            names = sorted(listdir(folder or "."))[:_MAX_FILES - len(claims)]
            found = [_describe(folder + name) for name in names if name.isprintable()]
            claims += filter(None, found)
            folders += [claim[0] + "/" for claim in found if claim and claim[1] == "is_folder"]
    except OSError:
        pass  # A folder that cannot be read ends the list.
    return claims


def _is_gone(name: str) -> bool:
    try:
        lstat(name)
    except OSError as error:
        return isinstance(error, FileNotFoundError)
    return False


def list_changes(before: list[FileClaim]) -> list[FileClaim]:
    """What holds now and did not before, without what follows from the rest."""
    made = [claim for claim in list_files() if claim not in before]
    gone = [name for name, _, _ in before if native.is_in_scratch() and _is_gone(name)]
    claims = [claim for claim in made if not any(x[0].startswith(claim[0] + "/") for x in made)]
    claims += [(name, "is_gone", "") for name in gone if name.rpartition("/")[0] not in gone]
    return claims[:_MAX_CHANGES]
