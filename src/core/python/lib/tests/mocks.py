"""What a test could assert about its mocks: the calls that the code made to them."""

from __future__ import annotations

import sys
from types import FunctionType

from .traits import traits_of
from .words import is_identifier

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

    from .literals import Literals
    from .observer import Claim

# What a mock leaves in a text that it is formatted into, or in a path.
TEXTS = ("Mock name=", "Mock id=", "Mock spec=", "MagicMock/")

_MARKS = (".MagicMock(", ".__new__(", ".__wrapped__(")
_MAX_CALLS = 12
_MAX_ARGUMENTS_LENGTH = 200
_IN_PLACE = frozenset(f"__i{name}__" for name in (
    "add sub mul truediv floordiv mod pow matmul and or xor lshift rshift").split())
# Calls that send nothing out, or that a maintainer may add and remove freely.
_IDLE = frozenset([*dir(str), *"debug trace info decode read readline readlines json".split(),
                   *"items keys values".split()])


def has_stand_in(statement: str) -> bool:
    """Whether a statement that sb-render.c wrote patches, makes a mock or a bare instance, or goes
    around a decorator."""
    return statement.startswith("monkeypatch.setattr(") or any(
        mark in statement.partition('"')[0] for mark in _MARKS)


def is_mock(value: object) -> bool:
    """create_autospec() makes a real function, which keeps its mock."""
    if type(value) is FunctionType:
        value = vars(value).get("mock")
    return traits_of(type(value)).home == "unittest.mock" and "Mock" in type(value).__name__


def complains_of_mock(error: BaseException) -> bool:
    """Whether it says that it cannot use a mock, or that a mock lacks what its spec does."""
    arguments = BaseException.args.__get__(error)  # type: ignore[attr-defined]
    texts = [text for text in arguments if type(text) is str]
    return issubclass(type(error), (TypeError, AttributeError)) and any("Mock" in x for x in texts)


def hides_files() -> bool:
    """Whether a patch stands in the way of an assertion on a file."""
    path_class = getattr(sys.modules.get("pathlib"), "Path", object)
    return "unittest.mock" in sys.modules and any(map(is_mock, vars(path_class).values()))


def _unwrap(mock: Any) -> Any:
    return vars(mock)["mock"] if type(mock) is FunctionType else mock


def write(mocks: dict[str, object], value: Any) -> str | None:
    """The code for one of the test's mocks, or for one that it has made."""
    path = ""
    while value is not None:
        for name, mock in mocks.items():
            if value is mock or value is _unwrap(mock):
                return name + path
        step = vars(value).get("_mock_new_name", "")
        if step in _IN_PLACE:
            return None  # Its result has since taken the place of the mock that it came from.
        path = "." + ("return_value" if step == "()" else step) + path
        value = vars(value).get("_mock_new_parent") if step else None
    return None


def _write_arguments(
    literals: Literals, mocks: dict[str, object], call: Any, local_texts: list[str]
) -> str | None:
    """None if nothing of them can be written."""
    words, n_known = [], 0
    for keyword, value in [*(("", value) for value in call[-2]), *call[-1].items()]:
        code = write(mocks, value) if is_mock(value) else literals.write(value, exact=True)
        if code is None or any(map(code.__contains__, local_texts)):
            code = literals.scope.name("unittest.mock") + ".ANY"
        else:
            n_known += 1
        if keyword and not is_identifier(keyword):
            return None
        words.append(f"{keyword}={code}" if keyword else code)
    code = ", ".join(words)
    return code if (n_known or not words) and len(code) <= _MAX_ARGUMENTS_LENGTH else None


def _follow(mock: Any, path: list[str]) -> Any:
    for name in path:
        mock = getattr(mock, name, None)
    return mock


def _has_result(mock: Any) -> bool:
    return not is_mock(mock.return_value) and mock.return_value is not None


def _list_own_claims(
    literals: Literals, mocks: dict[str, object], mock: Any, n_earlier: int, local_texts: list[str]
) -> Iterator[Claim]:
    """`n_earlier` of its calls came from the set-up, which other tests are about."""
    wanted = {call[0] for call in list(mock.mock_calls)[n_earlier:]}
    calls: dict[str, list[Any]] = {}
    for call in list(mock.mock_calls):
        if call[0] in wanted and "__" not in call[0] and call[0].rpartition(".")[2] not in _IDLE:
            calls.setdefault(call[0], []).append(call)
    for name, made in list(calls.items())[:_MAX_CALLS]:
        parts = name.replace("()", ".return_value").strip(".").split(".") if name else []
        called = _follow(mock, parts) if all(map(is_identifier, parts)) else None
        # The name may lead elsewhere by now, if the code has assigned to a part of it.
        if not is_mock(called) or called.call_count != len(made):
            continue
        path = "".join("." + part for part in parts)
        code = _write_arguments(literals, mocks, made[-1], local_texts)
        if code == "" and _has_result(called):
            continue  # It only asks, and the result shows what came of that.
        if code is not None and len(made) == 1:
            yield path, "called_once", code, "partial", "itself", ""
        elif code:
            yield path, "called", code, "partial", "itself", ""
        if code is None or len(made) > 1:
            yield path + ".call_count", "equals", str(len(made)), "partial", "itself", ""


def count_calls(mocks: dict[str, Any]) -> dict[str, int]:
    return {name: len(mock.mock_calls) for name, mock in mocks.items()}


def list_claims(
    literals: Literals, mocks: dict[str, object], earlier: dict[str, int], local_texts: list[str]
) -> Iterator[tuple[str, list[Claim]]]:
    """For each variable of `mocks`. One that was assigned to another is seen through that."""
    for name, mock in mocks.items():
        if vars(_unwrap(mock)).get("_mock_new_parent") is None:
            yield name, list(_list_own_claims(literals, mocks, mock, earlier[name], local_texts))
