"""The text of a module: decoding it as Python does, and quoting from it."""

from __future__ import annotations

from .. import versions

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast

MAX_QUOTE = 400

_WIDE_MARKS = (
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
    (b"\xff\xfe", "UTF-16"),
    (b"\xfe\xff", "UTF-16"),
)
_UTF8_MARK = b"\xef\xbb\xbf"


class Refusal(Exception):
    """Why a module cannot be loaded. model/sb-reason.c has the sentence for each cause."""

    def __init__(self, cause: str, line: int = 0, column: int = 0, detail: str = "") -> None:
        super().__init__(cause, line, column, detail)


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that a coding line names (PEP 263)."""
    for line in data.split(b"\n", 2)[:2]:
        line = line.lstrip(b" \t\f")
        if line and not line.startswith(b"#"):
            break
        for rest in line.replace(b"coding=", b"coding:").split(b"coding:")[1:]:
            name = ""
            for character in rest.lstrip(b" \t").decode("ascii", "replace"):
                if not (character.isalnum() or character in "-_."):
                    break
                name += character
            if name:
                return _without_editor_suffix(name)
    return None


def _without_editor_suffix(name: str) -> str:
    """Python accepts Emacs's `utf-8-unix` and `latin-1-dos`."""
    plain = name.lower().replace("_", "-") + "-"
    if plain.startswith("utf-8-"):
        return "utf-8"
    return "latin-1" if plain.startswith(("latin-1-", "iso-8859-1-", "iso-latin-1-")) else name


def _refuse_wide_or_binary(data: bytes) -> None:
    for mark, name in _WIDE_MARKS:
        if data.startswith(mark):
            raise Refusal("wide", detail=name)
    if b"\0" in data:
        start = data[:256]
        even, odd = start[0::2].count(0), start[1::2].count(0)
        if max(even, odd) > len(start) / 3 and min(even, odd) <= len(start) / 32:
            raise Refusal("wide", detail="UTF-16")
        raise Refusal("null", data.count(b"\n", 0, data.index(0)) + 1)


def _compiles(data: bytes) -> bool:
    try:
        compile(data, "", "exec")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def decode(data: bytes) -> str:
    """The text of a source file, with \\n for every line end."""
    _refuse_wide_or_binary(data)
    is_marked = data.startswith(_UTF8_MARK)
    data = data.removeprefix(_UTF8_MARK).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    declared = _declared_encoding(data)
    if is_marked and declared not in (None, "utf-8"):
        raise Refusal("two-encodings", detail=str(declared))
    encoding = declared or "utf-8"
    try:
        return data.decode(encoding)
    except LookupError:
        raise Refusal("unknown-encoding", detail=encoding) from None
    except UnicodeError as error:
        # An import overlooks bad bytes in comments.
        if encoding == "utf-8" and _compiles(data):
            return data.decode(encoding, "replace")
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Refusal("misencoded", line, detail=encoding) from None


def _without_comments(code: str) -> str:
    if "#" not in code:
        return code
    if (tokenized := versions.remove_comments(code)) is not None:
        return tokenized
    kept = []
    quote = ""
    at = 0
    while at < len(code):
        piece = code[at]
        if piece == "\\":
            piece = code[at:at + 2]
        elif quote:
            if code.startswith(quote, at):
                piece, quote = quote, ""
        elif piece in "'\"":
            piece = quote = piece * 3 if code.startswith(piece * 3, at) else piece
        elif piece == "#":
            at = (code + "\n").index("\n", at)
            continue
        kept.append(piece)
        at += len(piece)
    return "".join(kept)


def _on_one_line(code: str) -> str:
    joined = ""
    for line in _without_comments(code).split("\n"):
        line = line.strip().removesuffix("\\").rstrip()
        if line and joined and joined[-1] not in "([{" and line[0] not in ")]}":
            joined += " "
        joined += line
    return joined


class Text:
    """Turns the positions of nodes, which count UTF-8 bytes, into characters."""

    def __init__(self, source: str) -> None:
        # Not splitlines(): a form feed ends no line of Python.
        self.lines = source.split("\n")

    def column(self, line: int, offset: int) -> int:
        text = self.lines[line - 1]
        if text.isascii():
            return min(offset, len(text))
        return len(text[:offset].encode()[:offset].decode(errors="ignore"))

    def start(self, node: ast.AST) -> tuple[int, int]:
        return node.lineno, self.column(node.lineno, node.col_offset)

    def end(self, node: ast.AST) -> tuple[int, int]:
        line = min(node.end_lineno or node.lineno, len(self.lines))
        return line, self.column(line, node.end_col_offset or 0)

    def quote(self, node: ast.AST) -> str:
        """The source of an expression or a pattern, on one line and of bounded length."""
        (first, start), (last, end) = self.start(node), self.end(node)
        if first == last:
            code = self.lines[first - 1][start:min(end, start + MAX_QUOTE + 1)]
        else:
            lines = self.lines[first - 1:min(last, first + MAX_QUOTE)]
            if len(lines) > last - first:
                lines[-1] = lines[-1][:end]
            code = _on_one_line("\n".join(lines)[start:start + 16 * MAX_QUOTE])
        return code if len(code) <= MAX_QUOTE else code[:MAX_QUOTE - 1] + "…"
