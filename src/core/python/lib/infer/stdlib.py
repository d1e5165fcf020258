"""What is known beforehand about operators, standard functions, methods and names.

A "use" is a word for something done to a value. FITS says which types each use suggests: `str:.5`
means that it is half as typical of a str as of the types without a number.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .terms import Tag


def _weights(text: str) -> dict[Tag, float]:
    pairs = (word.partition(":") for word in text.split())
    return {tag: float(weight or 1) for tag, _, weight in pairs}


def _invert(groups: dict[str, str]) -> dict[str, str]:
    return {name: meaning for meaning, names in groups.items() for name in names.split()}


# How common each type is as a parameter. The others are rare.
PRIORS = _weights("int str:.9 list:.7 float:.5 dict:.4 callable:.3 duck:.3 stream:.2 bool:.15 "
                  "tuple:.12 set:.05 bytes:.05 date:.05 datetime:.045 timedelta:.03 path:.05")
RARE = 0.02

_EXACT = "decimal fraction"
_TIMES = "date datetime timedelta"
_SEQUENCES = "tuple bytes bytearray deque"
FITS = {use: _weights(text) for use, text in {
    "order": f"int float str:.3 tuple:.2 time {_EXACT} {_TIMES}",
    "add": f"int float str:.4 list:.2 bytes:.4 tuple:.2 complex {_EXACT} {_TIMES}",
    "subtract": f"int float set:.5 complex {_EXACT} {_TIMES}",
    "multiply": f"int float str:.05 list:.05 complex timedelta {_EXACT}",
    "number": f"int float complex timedelta {_EXACT}",
    "real": f"int:.5 float complex timedelta {_EXACT}",
    "whole": f"int float:.15 timedelta {_EXACT}",
    "modulo": f"int float:.15 str:.05 timedelta {_EXACT}",
    "bits": "int set:.8 bool:.3",
    "integer": "int",
    "numeral": f"int float str:.8 {_EXACT}",
    "len": f"list str dict:.4 set element:.3 {_SEQUENCES}",
    "iterate": f"list str:.4 dict:.15 set iterator generator stream:.2 range element:.3 "
               f"{_SEQUENCES}",
    "index": f"list str dict:.1 element:.3 {_SEQUENCES}",
    "field": "list str dict:.1 tuple:4 bytes bytearray deque element:.3",
    "lookup": f"list dict str:.5 {_SEQUENCES}",
    "key": "dict",
    "slice": "str list tuple:.5 bytes bytearray",
    "store": "list dict bytearray deque",
    "contains": "list:.7 str dict set:3 tuple:.5 bytes deque range",
    "unpack": "tuple list:.02",
    "hashable": "int str float:.1 tuple:.3 bytes:.3 frozenset date",
    "call": "callable class:.3",
    "next": "iterator generator stream:.02",
    "async for": "async_iterator",
    "with": "stream binary_stream",
    "text": "str",
    "character": "str",
    "binary": "bytes bytearray",
    "filename": "str path",
    "regex": "str pattern",
    "class": "class",
    "raise": "exception",
    "stream": "stream",
    "binary stream": "binary_stream",
    "document": "str stream",
    "syntax": "ast.AST",
    "element": "element",
    "timedelta": "timedelta",
    "timezone": "timezone",
    "like int": "int float:.2 bool:.1 decimal:.3 fraction:.3",
    "like float": "float int:.25",
    "like bool": "bool int:.05",
    "like list": "list tuple:.3",
    "like tuple": "tuple list:.05",
    "like timedelta": "timedelta date datetime",
}.items()}

# Uses that any value survives, and that only make some types likelier.
LEANINGS = {use: _weights(text) for use, text in {
    "truth": "bool:6 int:1 str:1",
    "equal": "int:1 str:1",
    "shown": "str:2 int:1",
}.items()}

# What a class must define to fit a use.
DUNDERS = {
    "order": "__lt__", "add": "__add__", "subtract": "__sub__", "multiply": "__mul__",
    "number": "__neg__", "real": "__truediv__", "whole": "__floordiv__", "modulo": "__mod__",
    "bits": "__or__", "numeral": "__int__", "len": "__len__", "iterate": "__iter__",
    "unpack": "__iter__", "contains": "__contains__", "hashable": "__hash__", "call": "__call__",
    "next": "__next__", "with": "__enter__", "store": "__setitem__", "raise": "__traceback__",
    "async for": "__aiter__",
} | dict.fromkeys(("index", "field", "lookup", "key", "slice"), "__getitem__")

_DATE = "year month day weekday isoweekday isocalendar toordinal timetuple ctime "
_TIME = "hour minute second microsecond tzinfo utcoffset dst tzname fold "
_BOTH = "isoformat strftime replace "
_FILE = "read readline readlines write writelines seek tell close closed flush getvalue truncate "
ATTRIBUTES: dict[Tag, frozenset[str]] = {
    cls.__name__: frozenset(dir(cls))
    for cls in (int, float, str, bytes, list, tuple, set, dict, complex, bytearray, slice)
}
ATTRIBUTES.update({tag: frozenset(names.split()) for tag, names in {
    "date": _DATE + _BOTH,
    "time": _TIME + _BOTH,
    "datetime": _DATE + _TIME + _BOTH + "date time timestamp astimezone utctimetuple",
    "timedelta": "days seconds microseconds total_seconds",
    "timezone": "utcoffset dst tzname fromutc",
    "decimal": "quantize as_tuple is_nan is_finite is_infinite is_zero is_signed normalize sqrt "
               "to_integral_value adjusted copy_abs scaleb",
    "fraction": "numerator denominator limit_denominator",
    "path": "name suffix suffixes stem parent parents parts exists is_file is_dir read_text open "
            "write_text read_bytes write_bytes with_suffix with_name joinpath resolve is_absolute "
            "as_posix relative_to iterdir glob rglob mkdir stat unlink",
    "deque": "append appendleft pop popleft extend extendleft rotate maxlen clear",
    "ordered_dict": "move_to_end popitem items keys values get",
    "counter": "most_common elements subtract items keys values get",
    "pattern": "match search fullmatch findall finditer sub subn split pattern flags groupindex",
    "match": "group groups groupdict start end span string lastgroup lastindex",
    "stream": _FILE + "encoding isatty",
    "binary_stream": _FILE + "readinto read1",
    "element": "tag text tail attrib find findall findtext iterfind iter itertext get set items "
               "keys append insert remove",
    "random": "random randint randrange choice choices shuffle sample uniform gauss seed",
    "logger": "debug info warning error exception critical log isEnabledFor",
    "callable": "__name__ __qualname__ __module__ __doc__ __code__ __call__",
    "class": "__name__ __qualname__ __module__ __mro__ __bases__",
    "exception": "args __traceback__ __cause__ __context__ with_traceback",
    "generator": "send throw close",
}.items()})

# The use of each argument ("-" for none; the last one repeats), then ">" and the result.
CALLS = _invert({
    "len > int": "len",
    "integer > ints": "range",
    "integer > str": "chr hex bin oct",
    "character > int": "ord",
    "numeral integer > int": "int",
    "numeral > float": "float",
    "numeral > decimal": "Decimal",
    "numeral > fraction": "Fraction",
    "shown - > str": "str",
    "- > str": "repr ascii json.dumps",
    "- text > str": "format unicodedata.normalize",
    "truth > bool": "bool",
    "hashable > int": "hash",
    "number > int": "pow math.floor math.ceil math.trunc",
    "real integer > int": "round",
    "whole > ints": "divmod",
    "- text - > -": "getattr setattr delattr",
    "class > bool": "issubclass",
    "integer > int": "math.gcd math.lcm math.factorial math.comb math.perm math.isqrt index "
                     "random.randint random.randrange",
    "real > float": "math.* cmath.* random.uniform time.sleep",
    "iterate - > float": "math.fsum math.prod statistics.*",
    "index - > -": "random.choice random.shuffle random.sample bisect.*",
    "store - > -": "heapq.heappush heapq.heappop heapq.heapify",
    "regex text - > match": "re.match re.prefixmatch re.search re.fullmatch",
    "regex text - > strs": "re.findall re.split",
    "regex text - > -": "re.finditer",
    "regex - text - > str": "re.sub",
    "text - > pattern": "re.compile",
    "text - > str": "re.escape textwrap.* urllib.parse.* html.* shlex.quote gettext.* fnmatch.* "
                    "unicodedata.category unicodedata.name os.getenv",
    "text - > -": "json.loads ast.literal_eval ast.parse shlex.split struct.pack eval",
    "text binary integer > ints": "struct.unpack struct.unpack_from",
    "binary - > bytes": "base64.* binascii.* zlib.* hashlib.* memoryview",
    "binary - > int": "int.from_bytes",
    "text > bytes": "bytes.fromhex",
    "- > bytes": "bytes bytearray",
    "filename > str": "os.path.* posixpath.* os.fspath",
    "filename - > -": "os.listdir os.stat os.remove os.mkdir os.makedirs os.walk os.scandir "
                      "shutil.rmtree glob.*",
    "filename > path": "Path PurePath",
    "filename text - > stream": "open io.open",
    "text > stream": "StringIO",
    "binary > binary_stream": "BytesIO",
    "stream - > -": "json.load csv.reader csv.writer csv.DictReader",
    "integer > date": "date date.fromordinal",
    "integer > datetime": "datetime",
    "real timezone > datetime": "datetime.fromtimestamp datetime.utcfromtimestamp",
    "text > datetime": "datetime.strptime datetime.fromisoformat date.fromisoformat",
    "number > timedelta": "timedelta",
    "element text - > element": "SubElement",
    "element - > -": "ElementTree.tostring ElementTree.indent",
    "syntax - > -": "ast.walk ast.iter_child_nodes ast.iter_fields ast.get_docstring",
    "syntax - > str": "ast.unparse ast.dump",
    "integer > -": "calendar.*",
    "- integer > -": "repeat",
    "iterate integer > -": "islice combinations permutations",
    "iterate > -": "chain product Counter zip_longest cycle accumulate",
    "call iterate - > -": "reduce takewhile dropwhile starmap",
    "call - > callable": "partial wraps",
})

# The same for methods, whatever their object is. "=" is an argument of the object's own type.
METHODS = _invert({
    "= > same": "strip lstrip rstrip lower upper title capitalize casefold swapcase removeprefix "
                "removesuffix",
    "= = integer > same": "replace",
    "integer = > same": "center ljust rjust zfill expandtabs",
    "= integer > strs": "split rsplit partition rpartition",
    "- > strs": "splitlines readlines groups",
    "= integer > int": "find rfind rindex",
    "= integer > bool": "startswith endswith",
    "- > bool": "isdigit isalpha isalnum isspace isupper islower isdecimal isnumeric isascii",
    "- > str": "format translate readline group isoformat getvalue hex",
    "text > bytes": "encode",
    "text > str": "decode strftime",
    "integer > str": "read",
    "text > int": "write",
    "integer - > bytes": "to_bytes",
    "integer > int": "bit_length seek tell start end toordinal weekday",
    "- > float": "total_seconds timestamp",
    "text integer > match": "match prefixmatch search fullmatch",
    "text integer > strs": "findall",
    "text integer > -": "finditer",
    "- text integer > str": "sub",
    "= > -": "union intersection difference symmetric_difference issubset issuperset isdisjoint",
})

# Functions and methods to which it matters whether a file exists, and what is in it.
OPENING = frozenset("open read_text read_bytes exists is_file isfile getsize getmtime stat".split())

CHANGING = frozenset(
    "append appendleft add extend extendleft insert remove discard pop popleft popitem clear "
    "update setdefault sort reverse rotate move_to_end read readline write seek close".split())

# No built-in type's method of this name takes a keyword.
WITHOUT_KEYWORDS = frozenset(
    "get pop add append extend insert remove count index find items keys values copy clear join "
    "read write".split())

# Uses of an element that show it to be a word, and so its container to be no string.
WORDY = frozenset(
    "len slice index field iterate contains .startswith .endswith .split .strip .rstrip .lstrip "
    ".replace .find .partition .splitlines .center .title .capitalize word".split())

NAMES = _invert({
    "int": "n i j k m count index idx size length width height depth num limit offset pos "
           "position start stop end step year month day hour minute second level base bits digits "
           "precision port age total weekday lineno capacity amount quantity places indent id",
    "float": "ratio rate scale factor weight price tolerance tol epsilon eps threshold alpha angle "
             "probability cutoff timeout seconds radius temperature fraction percent lat lon",
    "str": "s text string str name word line msg message prefix suffix sep separator delimiter "
           "char ch pattern pat fmt format url uri title label token encoding filename path "
           "email host hostname scheme query key source src template description comment sentence "
           "content password username locale lang language unit mode kind spec expr qs",
    "bytes": "buf buffer payload blob",
    "bool": "flag strict verbose debug force enabled reverse recursive quiet",
    "list": "items values args lst seq sequence arr array elements iterable xs ys nums numbers "
            "data rows matrix grid stack queue list",
    "strs": "words lines names strings tokens argv keys parts paths labels",
    "dict": "mapping dict d options config params kwargs headers env table graph settings attrs",
    "callable": "func fn function callback predicate pred handler hook factory keyfunc",
    "stream": "file fp fh stream fileobj infile outfile out output",
    "date": "date",
    "datetime": "dt datetime when now",
    "timedelta": "delta timedelta duration",
    "timezone": "tz tzinfo timezone",
    "exception": "exc exception err",
    "class": "cls klass",
})

# The words by which a docstring names a type.
WORDS = _invert({
    "int": "int integer integers",
    "float": "float",
    "str": "str string text character unicode",
    "bytes": "bytes",
    "bool": "bool boolean true false whether flag",
    "list": "list sequence iterable array iterator",
    "tuple": "tuple pair",
    "dict": "dict dictionary mapping",
    "callable": "callable function callback predicate",
    "stream": "stream file-like",
})
