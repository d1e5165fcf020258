"""Finds the cause of a failure to compile or to import. It is loaded only when there is one."""

from __future__ import annotations

import re

from .. import native, versions
from .source import Refusal

_PYTHON_2_MESSAGES = (
    "Missing parentheses in call to",
    "leading zeros in decimal integer literals",
    "Function parameters cannot be parenthesized",
    "Lambda expression parameters cannot be parenthesized",
)
_PYTHON_2_LINES = (
    r"""\b(print|exec)\s+[\w"'>]|^\s*raise\s+[\w.]+\s*,|^\s*except\s.*,\s*[a-z_]\w*\s*:"""
    r"""|\s<>\s|`[\w.]+`|\b[uU][rR]["']|\b(\d+|0[xX][\da-fA-F]+)[lL]\b"""
)
_NESTING_MESSAGES = ("too many nested", "too many levels of indentation", "too many statically")


def explain_syntax_error(error: SyntaxError, lines: list[str]) -> Refusal:
    line, column = error.lineno or 1, max(error.offset or 1, 1)
    text = lines[line - 1][:1000] if 0 < line <= len(lines) else ""
    if error.msg.startswith(_NESTING_MESSAGES):
        return Refusal("nesting", line, column, error.msg)
    if not isinstance(error, IndentationError):
        if error.msg.startswith(_PYTHON_2_MESSAGES) or re.search(_PYTHON_2_LINES, text):
            return Refusal("python-2", line, column, error.msg)
        for version, pattern in versions.NEWER_SYNTAX:
            if versions.VERSION < version and re.search(pattern, text):
                return Refusal("newer", line, column, "%d.%d" % version)
    return Refusal("syntax", line, column, error.msg)


def _describe(error: BaseException) -> str:
    try:
        text = str(error)[:1000]
    except Exception as failure:
        native.log_expected(failure)
        text = ""
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


def _lacks_arguments(error: BaseException, modules: set[object], texts: str) -> bool:
    """That cause hides the exception, so any other must not be taken for it."""
    if isinstance(error, SystemExit) and modules & {"argparse", "optparse", "click.core"}:
        return True
    is_lack = isinstance(error, (IndexError, ValueError, TypeError, SystemExit))
    return is_lack and re.search(r"\bargv\b", texts) is not None


def explain_import_error(error: BaseException, path: str, root: str, lines: list[str]) -> Refusal:
    root = root.rstrip("/") + "/"
    line = 0
    texts = ""
    modules: set[object] = set()
    place = ""  # the innermost in another of the project's files
    traceback = error.__traceback__
    while traceback is not None:
        frame = traceback.tb_frame
        modules.add(frame.f_globals.get("__name__"))
        file = frame.f_code.co_filename
        if file == path and 0 < (traceback.tb_lineno or 0) <= len(lines):
            line, place = traceback.tb_lineno, ""
            texts += lines[line - 1]
        elif file.startswith(root) and "-packages/" not in file[len(root):]:
            place = f"{file[len(root):]}:{traceback.tb_lineno}: "
        traceback = traceback.tb_next

    detail = place + _describe(error)
    if line == 0:
        return Refusal("package", detail=detail)
    if isinstance(error, ModuleNotFoundError):
        cause = "missing"
    elif _lacks_arguments(error, modules, texts):
        cause = "arguments"
    elif isinstance(error, EOFError) or re.search(r"\bstdin\b", texts):
        cause = "input"
    elif isinstance(error, SystemExit):
        cause = "exit"
    else:
        cause = "raised"
    return Refusal(cause, line, detail=detail)
