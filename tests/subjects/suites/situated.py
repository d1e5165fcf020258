"""Results that hang on the process, or on what ran in it before."""

import asyncio
import contextvars
import inspect
import itertools
import locale
import os
import sys
from pathlib import Path

MODE = os.environ.get("SITUATED_MODE", "")
OPTIONS = {
    "level": os.getenv("SITUATED_LEVEL", "low"),
}
_ids = itertools.count(10, 5)
_user = contextvars.ContextVar("user", default="nobody")


def mode() -> str:
    return MODE.upper()


def level() -> str:
    return OPTIONS["level"]


def color() -> str:
    return os.getenv("SITUATED_COLOR", "none")


def first_id() -> int:
    return next(_ids)


def second_id() -> str:
    return f"b{next(_ids)}"


async def before() -> int:
    return 1


def log_in() -> int:
    _user.set("ann")
    return 1


def blocking() -> int:
    return asyncio.get_event_loop().run_until_complete(asyncio.sleep(0, 1))


def user() -> str:
    return _user.get()


def log_in_again() -> int:
    _user.set("ann")
    return 2


async def after() -> int:
    return 2


def encoding() -> str:
    return locale.getpreferredencoding()


def hour() -> float:
    Path("file").touch()
    return Path("file").stat().st_mtime // 3600


def caller() -> str:
    return inspect.stack()[1].function.upper()


def is_tested() -> bool:
    return "pytest" in sys.modules


def program() -> str:
    return os.path.basename(sys.executable)


def check_private(descriptor: int) -> None:
    if os.fstat(descriptor).st_mode & 0o077:
        raise PermissionError("too open")


def is_open(descriptor: int) -> bool:
    return bool(os.fstat(descriptor))


def shut(descriptor: int) -> int:
    os.close(descriptor)
    return descriptor
