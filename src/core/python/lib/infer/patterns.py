"""Regular expressions from which to draw well-formed text. They generate; none has to match all."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

MAX_LENGTH = 200
MAX_ATTRIBUTES = 12

_YEAR = r"(?:19\d\d|20[0-3]\d|[12]\d{3})"
_MONTH = "(?:0[1-9]|1[0-2])"
_DAY = r"(?:0[1-9]|1\d|2\d|3[01])"
_HOUR = r"(?:[01]\d|2[0-3])"
_SIXTY = r"[0-5]\d"
_OFFSET = r"[+-]0\d:[03]0"
_DATE = f"{_YEAR}-{_MONTH}-{_DAY}"
_TIME = rf"{_HOUR}:{_SIXTY}(?::{_SIXTY}(?:\.\d{{3}})?)?(?:Z|{_OFFSET})?"
_OCTET = r"(?:0|1|255|[1-9]\d|1\d\d|2[0-4]\d)"
# With the starts of the private, loopback, link-local and multicast ranges.
_IPV4 = (rf"(?:(?:{_OCTET}|{_OCTET}|10|127|224)\.{_OCTET}|{_OCTET}\.{_OCTET}|192\.168|169\.254)"
         rf"\.{_OCTET}\.{_OCTET}")
_IPV6 = "(?:::|::1|(?:2001:db8|2600|fe80|fd00|ff02)::[0-9a-f]{1,4})"
_NETWORK = (rf"(?:10|{_OCTET})\.(?:0\.0\.0/8|{_OCTET}\.0\.0/16|{_OCTET}\.{_OCTET}\.0/(?:24|30))"
            "|(?:2001:db8|2600|fe80|fd00)::/(?:32|64|128)")
_NUMBER = r"\d|[1-9]\d{1,3}|-[1-9]|\d\.\d"

FIXED = {
    "date": _DATE,
    "time": _TIME,
    "datetime": f"{_DATE}(?:T{_TIME})?",
    "ipv4": _IPV4,
    "ipv6": _IPV6,
    "ip": f"{_IPV4}|{_IPV6}",
    "network": _NETWORK,
    "uuid": "[0-9a-f]{8}-[0-9a-f]{4}-[1-5][0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}",
}

_CLOCK = f"{_HOUR}:{_SIXTY}:{_SIXTY}"
_WEEKDAY = "(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)"
_MONTH_NAME = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DIRECTIVES = {
    "Y": _YEAR, "G": _YEAR, "y": r"\d\d", "m": _MONTH, "d": _DAY, "j": r"[0-2]\d[1-9]",
    "H": _HOUR, "I": _MONTH, "M": _SIXTY, "S": _SIXTY, "f": r"\d{6}", "p": "[AP]M",
    "a": _WEEKDAY, "A": "(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day", "b": _MONTH_NAME,
    "B": "(?:January|February|March|April|May|June|July|August|September|October|November"
         "|December)",
    "w": "[0-6]", "u": "[1-7]", "U": "[0-4][1-9]", "W": "[0-4][1-9]", "V": "[0-4][1-9]",
    "z": r"[+-]0\d[03]0", "Z": "UTC", "X": _CLOCK, "x": rf"{_MONTH}/{_DAY}/\d\d",
    "c": f"{_WEEKDAY} {_MONTH_NAME} {_DAY} {_CLOCK} {_YEAR}",
}

# What passes each test of a string's characters.
CLASSES = {".isdigit": r"\d", ".isdecimal": r"\d", ".isnumeric": r"\d", "numeral": r"\d",
           ".isupper": "[A-Z]", ".islower": "[a-z]", ".isalpha": "[a-z]", ".isalnum": r"[A-Z\d]"}


def escape(text: str) -> str:
    return "".join("\\" + c if c in "\\.^$*+?{}[]|()" else c for c in text)


def one_of(texts: Iterable[str], *patterns: str) -> str:
    return f"(?:{'|'.join([*map(escape, texts), *patterns])})"


def with_flags(pattern: str, flags: int) -> str:
    letters = "".join(x for bit, x in {2: "i", 8: "m", 16: "s", 64: "x", 256: "a"}.items()
                      if flags & bit)
    return f"(?{letters}){pattern}" if letters else pattern


def strptime(layout: str) -> str:
    characters = iter(layout)
    return "".join(_DIRECTIVES.get(next(characters, ""), "%") if c == "%" else escape(c)
                   for c in characters)


def _names(words: Sequence[str]) -> list[str]:
    """Also those in a path, such as `./staff/person[@id]`."""
    spaced = ["".join(c if c.isalnum() or c in "_-" else " " for c in word) for word in words]
    return list(dict.fromkeys(name for word in spaced for name in word.split()
                              if name[0].isalpha() and name.isascii()))


def glob(pattern: str) -> str:
    """Names that a shell's wildcards match."""
    pieces = {"*": "[a-c]", "?": "[a-c]", "[": "[", "]": "]", "!": "^"}
    shallow = pattern.replace("**/", "").replace("**", "*")
    return "".join(pieces.get(c) or escape(c) for c in shallow)


def query(words: Sequence[str]) -> str:
    pair = one_of(_names(words), "[a-z]") + "=" + one_of(_names(words), "[a-z]", r"\d{1,3}")
    return f"{pair}(?:&{pair}){{0,2}}"


def url(words: Sequence[str]) -> str:
    name = one_of(_names(words), "[a-z]{1,4}")
    hosts = [word if word[0] != "." else "www" + word for word in words if "." in word[1:-1]]
    return (one_of([x for x in words if x.isalpha()], "https", "http") + "://(?:|||user:pw@)"
            + one_of(hosts, r"example\.com", r"[a-z]{1,4}\.example\.org", "localhost")
            + rf"(?:||:80|:443|:[1-9]\d{{3}})(?:/{name}){{0,3}}(?:|\?{query(words)})(?:||#{name})")


def xml(words: Sequence[str]) -> str:
    """Three levels of elements."""
    names = _names(words) or ["a"]
    value = one_of(names, f"(?:{_NUMBER})", _NUMBER, "")
    attributes = "".join(f'(?:| {escape(name)}="{value}")' for name in names[:MAX_ATTRIBUTES])
    pattern = value
    for level in (3, 2, 1):
        inside = pattern if level == 3 else f"(?:{value}|(?:{pattern}){{1,4}})"
        pattern = f"<({one_of(names)})(?:|{attributes})>{inside}</\\{level}>"
    return pattern


def csv(header: Sequence[str], n_columns: int, delimiter: str, words: Sequence[str]) -> str:
    cell = one_of([word for word in words if delimiter not in word and word not in header],
                  r"\d", r"[1-9]\d{1,3}", "[a-z]{0,3}")
    row = f"{cell}(?:{escape(delimiter)}{cell}){{{n_columns - 1}}}\n"
    return (escape(delimiter.join(header)) + "\n" if header else "") + f"(?:{row}){{1,4}}"


def _filling(classes: Sequence[str], length: int, cuts: Sequence[int]) -> str:
    """So many characters, whose class may change at a cut."""
    edges = [0, *sorted({cut for cut in cuts if 0 < cut < length}), length]
    return "".join(one_of([], *(f"{each}{{{end - start}}}" for each in classes))
                   for start, end in zip(edges, edges[1:]))


def checked(
    starts: Sequence[str], ends: Sequence[str], marks: Sequence[str], lengths: Sequence[int],
    cuts: Sequence[int], classes: Sequence[str],
) -> list[str]:
    """Text with one of `starts` and `ends`, and either the `marks` or one of `lengths`."""
    classes = classes or ["[a-z]", r"\d"]
    word = one_of([], *(each + "{1,4}" for each in classes))
    sizes = [n + more for n in lengths for more in (0, 0, 1, -1) if 0 < n <= MAX_LENGTH]
    found = []
    for start in starts[:4] or [""]:
        for end in ends[:4] or [""]:
            middles = [_filling(classes, n - len(start) - len(end),
                                [cut % n - len(start) for cut in cuts[:4]])
                       for n in sizes[:16] if n > len(start) + len(end)]
            if marks or not middles:
                joined = word + "".join(f"(?:{escape(x)}{word}){{1,3}}" for x in marks[:3])
                middles += [joined] * max(1, len(middles) // 2)
            found.append(escape(start) + one_of([], *middles) + escape(end))
    return found
