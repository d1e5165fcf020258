"""Breaks statements into lines, in the manner of Black and within flake8's default width."""

from __future__ import annotations

from .tokens import INDENT, OPENING, find_ends, is_string, read, split_items

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .tokens import Code

WIDTH = 79

_MAX_DIGITS = 50
_MIN_BROKEN_STRING = 16
# So many items, none longer than this, share lines instead of getting one each.
_MIN_FILLED_ITEMS = 6
_MAX_FILLED_ITEM = 12
_ESCAPE_LENGTHS = {"x": 4, "u": 6, "U": 10}


def _split_string(literal: str) -> tuple[str, list[str]]:
    """The prefix with the opening quote, and each character or escape between the quotes."""
    opening = literal[:literal.index(literal[-1]) + 1]
    is_raw = "r" in opening.lower()
    units, at = [], len(opening)
    while at < len(literal) - 1:
        length = 1
        if literal[at] == "\\":
            length = 2 if is_raw else _ESCAPE_LENGTHS.get(literal[at + 1], 2)
        units.append(literal[at:at + length])
        at += length
    return opening, units


def _make_legible(unit: str) -> str:
    """Spells out an escaped letter, unless it runs right to left or is a copy of another."""
    number = int(unit[2:], 16) if len(unit) > 2 else 0
    is_legible = (0xc0 <= number < 0x530 or 0x3041 <= number < 0xd7a4) and chr(number).isalpha()
    return chr(number) if is_legible else unit


def _normalize(code: Code) -> Code:
    """Prefers double quotes, and makes numbers too long for a line strings, which can be broken."""
    result = []
    for token in code:
        if token[-1] == "'" and '"' not in token and token.count("'") == 2:
            token = token.replace("'", '"')
        if token[0] == '"' and "\\" in token and not token.startswith('"""'):
            token = '"' + "".join(map(_make_legible, _split_string(token)[1])) + '"'
        if len(token) > _MAX_DIGITS and token[0].isdigit() and "." not in token:
            result += ["int", "(", f'"{token}"', *[",", " ", "16"] * (token[1] == "x"), ")"]
        else:
            result.append(token)
    return result


def _count_units(units: list[str], room: int) -> int:
    """How much of a string goes on one line: up to a newline, or a space, or the end of `room`."""
    length = after_space = 0
    for i, unit in enumerate(units):
        if i > 0 and length + len(unit) > room:
            return after_space or i
        if unit == " " and length > room // 2:
            after_space = i + 1
        length += len(unit)
        if unit == "\\n" and length > 8 and units[i + 1:i + 2] != ["\\n"]:
            return i + 1
    return len(units)


def _end_line(line: str, may_compare: bool) -> str:
    # A test of __eq__ has good reason to compare with None.
    if may_compare and any(f"{sign}= {name}" in line for sign in "=!"
                           for name in ("None", "True", "False")):
        return line + "  # noqa\n"
    return line + ("  # noqa: E501\n" if len(line) > WIDTH else "\n")


class _Layout:
    """Positions are those of tokens in the statement."""

    def __init__(self, code: Code, indent: int) -> None:
        self.lines = [" " * indent]
        self._code = code
        self._ends = find_ends(code)
        self._columns = [0]
        for token in code:
            self._columns.append(self._columns[-1] + len(token))

        end, side = len(code), self._find_rigid_side()
        self._put_sequence(0, side, indent, min(self._measure(side, end), 8))
        if side < end and not self._fits(self._measure(side, end)):
            self.lines[-1] += "("
            self.lines += [" " * (indent + INDENT) + "".join(code[side:]), " " * indent + ")"]
        else:
            self.lines[-1] += "".join(code[side:])

    def _measure(self, start: int, stop: int) -> int:
        return self._columns[stop] - self._columns[start]

    def _fits(self, length: int) -> bool:
        return len(self.lines[-1]) + length <= WIDTH

    def _is_breakable(self, at: int) -> bool:
        token = self._code[at]
        if token in OPENING:
            return self._ends[at] > at + 2
        if len(token) < _MIN_BROKEN_STRING or not is_string(token):
            return False
        # Formatted and triple-quoted strings stay whole.
        prefix, _, rest = token.partition(token[-1])
        return not prefix.strip("bBrRuU") and rest[0] != token[-1]

    def _find_rigid_side(self) -> int:
        """The right side of the last comparison or assignment, if nothing in it can be broken."""
        code, at = self._code, 0
        side = end = len(code)
        while at < end:
            if self._is_breakable(at) or code[at] == ":":
                side = end
            elif code[at] in ("==", "=") or code[at] == "is" and code[at + 2:at + 3] != ["not"]:
                side = min(at + 2, end)
            at = self._ends[at]
        return side

    def _put_sequence(self, start: int, stop: int, indent: int, tail: int) -> None:
        """Breaks each bracket or string that would not fit, with what follows up to the next one.

        `tail` more columns follow the last token.
        """
        if stop == start + 1 and self._is_breakable(start):
            self._put_string(self._code[start], indent, tail)
            return
        at = start
        while at < stop:
            following = self._ends[at]
            must_break = False
            if self._is_breakable(at):
                while following < stop and not self._is_breakable(following):
                    following = self._ends[following]
                room = self._measure(at, following) + (1 if following < stop else tail)
                must_break = not self._fits(room)
            if must_break:
                self._put_broken(at, indent)
            else:
                self.lines[-1] += "".join(self._code[at:self._ends[at]])
            at = self._ends[at]

    def _put_broken(self, at: int, indent: int) -> None:
        is_bracket = self._code[at] in OPENING
        self.lines[-1] += self._code[at] if is_bracket else "("
        self.lines.append(" " * (indent + INDENT))
        if is_bracket:
            self._put_items(at + 1, self._ends[at] - 1, indent + INDENT)
        else:
            self._put_string(self._code[at], indent + INDENT, 0)
        self.lines.append(" " * indent + (self._code[self._ends[at] - 1] if is_bracket else ")"))

    def _put_items(self, start: int, stop: int, indent: int) -> None:
        """What stands between a pair of brackets, from the start of a line."""
        items = split_items(self._code, self._ends, start, stop)
        at, is_comprehension = start, False
        while at < stop:
            is_comprehension |= self._code[at] == "for"
            at = self._ends[at]
        if is_comprehension or items[0][1] == stop or indent + self._measure(start, stop) <= WIDTH:
            self._put_sequence(start, stop, indent, 0)
            return
        fills = len(items) >= _MIN_FILLED_ITEMS and all(
            self._measure(*item) <= _MAX_FILLED_ITEM for item in items)
        for i, item in enumerate(items):
            if i > 0 and fills and self._fits(self._measure(*item) + 2):
                self.lines[-1] += " "
            elif i > 0:
                self.lines.append(" " * indent)
            self._put_sequence(*item, indent, 1)
            self.lines[-1] += ","

    def _put_string(self, literal: str, indent: int, tail: int) -> None:
        opening, units = _split_string(literal)
        room = max(WIDTH - indent - len(opening) - 1 - tail, _MIN_BROKEN_STRING)
        if len(literal) - len(opening) - 1 <= room:
            self.lines[-1] += literal
            return
        while units:
            count = _count_units(units, room)
            self.lines[-1] += opening + "".join(units[:count]) + literal[-1]
            del units[:count]
            if units:
                self.lines.append(" " * indent)


def wrap(code: Code, indent: int) -> str:
    """The lines of a statement. One that no break can shorten enough gets a `noqa` comment."""
    text = "".join(code)
    if "'" in text or "\\" in text or len(text) > _MAX_DIGITS:
        code = _normalize(code)
        text = "".join(code)
    fits = indent + len(text) <= WIDTH
    lines = [" " * indent + text] if fits else _Layout(code, indent).lines
    may_compare = "= None" in text or "= True" in text or "= False" in text
    return "".join([_end_line(line, may_compare) for line in lines])


def wrap_text(statement: str, indent: int = 0) -> str:
    return wrap(read(statement, {})[0][1], indent)
