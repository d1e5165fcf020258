"""The private home of a child, which is its scratch folder, and whether code looks for it."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Callable

# `use_home` in tests/fixtures.py does the same to these. Unset, the XDG folders lie in the home.
_SET = ("HOME", "XDG_RUNTIME_DIR")
_UNSET = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME")
VARIABLES = frozenset(_SET + _UNSET)

# They look for the user's packages, on behalf of much that has no use for a home.
_BYSTANDERS = ("site", "sysconfig")
_FRAMES_TO_CALLER = 6

_watches: list[Watch] = []


def enter(scratch: str) -> None:
    """Call it once `site` has found the user's packages in the real home."""
    for name in _SET:
        os.environ[name] = scratch
    for name in _UNSET:
        os.environ.pop(name, None)
    for watch in _watches:
        watch.was_read = False


class Watch:
    """Notes in `was_read` that Python code has asked the environment for the private home."""

    def __init__(self) -> None:
        self.was_read = False
        self.names: dict[str, None] = {}  # all that it has asked for, the latest last
        # Every look-up in os.environ begins with this attribute, whatever name the code has for it.
        self._encode: Callable[[str], object] = os.environ.encodekey
        setattr(os.environ, "encodekey", self._note)
        _watches.append(self)

    def _note(self, name: str) -> object:
        if type(name) is str:
            self.names[name] = self.names.pop(name, None)
            if name in VARIABLES and not self.was_read:
                self.was_read = not _is_for_bystander(sys._getframe(1))
        return self._encode(name)


def _is_for_bystander(frame: FrameType | None) -> bool:
    for _ in range(_FRAMES_TO_CALLER):
        if frame is None:
            break
        if frame.f_globals.get("__name__") in _BYSTANDERS:
            return True
        frame = frame.f_back
    return False
