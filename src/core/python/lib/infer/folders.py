"""Real files, folders and archives, with the entries that the code looks for."""

from __future__ import annotations

from . import documents, patterns, terms, trail
from .terms import TEXT, Shape, shape_of, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.project import Project
    from .constraints import Call
    from .formats import Format, Guesser

MAX_NAMES = 12  # that one part of a path may be
MAX_ENTRIES = 32
_ANY_NAME = "*"
_SUFFIXES = {
    "json": ".json", "toml": ".toml", "yaml": ".yaml .yml", "ini": ".ini .cfg .conf",
    "xml": ".xml", "table": ".csv .tsv", "rows": ".csv .tsv", "zip": ".zip .whl .jar",
    "tar": ".tar .tar.gz .tgz", "gzip": ".gz", "sqlite": ".db .sqlite .sqlite3", "python": ".py",
    "message": ".eml", "pickle": ".pickle .pkl", "plist": ".plist", "bz2": ".bz2", "lzma": ".xz",
}
_COMPRESSIONS = {"gz": "gzip", "bz2": "bz2", "xz": "lzma"}
_OF_NAMES = frozenset(".endswith .suffix .suffixes .name .stem .match .split .rsplit .rpartition "
                      "contains".split())
_MEASURING = ("stat", "getsize")
_EMPTY = Shape(terms.CHOICE, (), ("str", ("",)))


def _is_plain(name: str) -> bool:
    return name.isascii() and name.isprintable() and not (
        {"", ".", ".."} & set(name.split("/")) or set(name) & set("%{\\~"))


def _file_words(project: Project) -> list[str]:
    return [word for word in trail.words(project.own.tree, 400)
            if _is_plain(word) and "/" not in word and word.strip("._-*")[:1].isalnum()]


def _file_names(project: Project) -> list[str]:
    return [word for word in _file_words(project) if "." in word[1:-1]
            and all(c.isalnum() or c in "._-" for c in word)][:MAX_NAMES]


def _own_suffixes(project: Project) -> list[str]:
    return [word for word in _file_words(project)
            if word[0] == "." and len(word) <= 12 and word[1:].replace(".", "").isalnum()][:8]


def _name_pattern(name: str, project: Project) -> str:
    """For a path with wildcards. A bare one is a name with the words that the code may look for."""
    if name.rpartition("/")[2] != _ANY_NAME:
        return patterns.glob(name)
    named = _file_names(project)
    suffix = patterns.one_of(_own_suffixes(project) or [".txt"])
    last = patterns.one_of(named, *[f"[a-c]{suffix}"] * (2 + len(named)), "[a-c]",
                           f"[._][a-c](?:|{suffix})", f"[a-c]/[a-c]{suffix}")
    return patterns.glob(name[:-1]) + last


def _names(call: Call) -> list[str]:
    """The relative paths that the arguments of a join or a glob may spell."""
    found = [""]
    for places in call.arguments:
        known = [x.strip("/").removeprefix("./") for x in trail.values(places, str)[:MAX_NAMES]]
        names = [name for name in known if _is_plain(name)]
        if known and not names:
            return []
        found = [f"{start}/{name}" for start in found for name in names or [_ANY_NAME]]
    return [name[1:] for name in found[:MAX_NAMES] if name]


class _Entries:
    """What a folder or an archive may hold, by relative paths in which `*` is any name."""

    def __init__(self, guess: Guesser) -> None:
        self._guess = guess
        self.files: dict[str, list[Shape]] = {}

    def note(self, name: str, contents: Shape | None = None) -> None:
        if name in self.files or len(self.files) < MAX_ENTRIES:
            self.files.setdefault(name, []).extend([contents] if contents else [])

    def read_folder(self, form: Format, start: str) -> None:
        for call in form.trail.calls("joins"):
            inner = form.at(call.operands)
            for name in _names(call):
                self.read_entry(inner, start + name)
        for call in form.trail.calls("lists"):
            inner = form.at(call.operands if call.name != "listdir" else [])
            for name in _names(call) or [_ANY_NAME]:
                self.note(start + name)
                self.read_entry(inner, start + name)

    def read_entry(self, form: Format, name: str) -> None:
        path = form.trail
        if path.has("globs"):
            self.note(name)
            self.read_entry(form.at(path.operands("globs")), name)
        if path.has("opens"):
            self.note(name, form.at(path.operands("opens"), True).contents(self._guess))
        elif any(call.name in _MEASURING for call in path.calls("exists", "is file")):
            self.note(name, TEXT)
        is_folder = path.has("is folder", "lists")
        if path.has("is file") or path.has("exists") and not (is_folder or path.has("joins")):
            self.note(name)
        if is_folder or path.has("exists") and path.has("joins"):
            self.note(name + "/")
        # Code that recurs into folders would otherwise give `*/*/*/*`.
        if "*/" not in name or not name.endswith(_ANY_NAME):
            self.read_folder(form, name + "/")

    def groups(self, project: Project) -> list[Shape]:
        """A dict of the constant names, and one of the searched names, if there are any."""
        contents = {name: union((shape, 1) for shape in shapes or [_EMPTY])
                    for name, shapes in self.files.items()}
        named = {name: shape for name, shape in contents.items() if not set(name) & set("*?[")}
        # What is read from any file is read from one that a glob finds.
        general = self.files.get(_ANY_NAME, [])
        searched = {name: union((x, 1) for x in general) if shape == _EMPTY and general else shape
                    for name, shape in contents.items() if name not in named}
        groups = [documents.mostly_whole(named)] if named else []
        if searched:
            names = tuple(_name_pattern(name, project) for name in searched)
            read = [shape for shape in searched.values() if shape != _EMPTY] or [_EMPTY]
            groups.append(shape_of("dict", [Shape(terms.STR, (), names),
                                            union((shape, 1) for shape in read)]))
        return groups


def suffixes(form: Format) -> tuple[str, ...]:
    """Those that files of this format have, the usual one first."""
    return tuple(suffix for kind, names in _SUFFIXES.items() if form.trail.has(kind)
                 for suffix in names.split())


def _stem(form: Format, otherwise: str) -> str:
    """After the parameter, so that two paths of one call differ."""
    name = next((use[5:] for use in form.evidence.uses if use.startswith("name ")), "")
    parts = [part for part in name.lower().split("_") if part.isascii() and part.isalnum()
             and part not in ("path", "file", "filename", "filepath", "fname", "name", "dir")]
    return "_".join(parts) if len("".join(parts)) > 1 else otherwise


def _folder(name: str, groups: list[Shape], project: Project) -> Shape:
    members = [trail.constants([name], project.tables), *(groups or [documents.record({})])]
    return Shape(terms.LIBRARY, members, "folder_and_more" if len(groups) > 1 else "folder")


def _with_neighbors(form: Format, name: str, contents: Shape | None, guess: Guesser) -> list[Shape]:
    """The path `name`, in a folder that holds what the code looks for beside it."""
    entries = _Entries(guess)
    parents = form.trail.parents + form.trail.operands("parent")
    entries.read_folder(form.at(parents), "")
    starts = {"with_suffix": name.rpartition(".")[0], "+": name}
    for call in form.trail.calls("beside"):
        for other in _names(call):
            entries.read_entry(form.at(call.operands), starts.get(call.name, "") + other)
    if not entries.files:
        return []
    entries.note(name, contents)
    folder = _folder(_stem(form, "folder"), entries.groups(form.project), form.project)
    return [Shape(terms.LIBRARY, [folder, trail.constants([name], form.project.tables)], "inside")]


def real_paths(form: Format, tag: str, guess: Guesser) -> Shape | None:
    """A `str` or a `path` that names what the code expects to find there."""
    path, project = form.trail, form.project
    entries = _Entries(guess)
    entries.read_folder(form, "")
    groups = entries.groups(project)
    is_folder = bool(groups) or path.has("is folder")
    found = [_folder(_stem(form, "folder"), groups, project)] if is_folder else []

    names, contents = [_stem(form, "input") + ".txt"], None
    if path.has("opens", "is file", "is link") or not is_folder and (
            path.has("exists") or form.evidence.uses.get("opened", 0) >= 0.3):
        inside = form.at(path.operands("opens"), True)
        names = [_stem(form, "input") + (suffixes(inside) or (".txt",))[0]]
        if path.has("named") or not _OF_NAMES.isdisjoint(path.uses):
            names += [_stem(form, "input") + suffix
                      for suffix in (*suffixes(inside), *_own_suffixes(project))]
            names += _file_names(project)
        contents = inside.contents(guess) if path.has("opens") else TEXT
        found.append(Shape(terms.LIBRARY, [trail.constants(names, project.tables), contents],
                           "written"))
        if any(call.name == "access" for call in path.calls("exists")):
            found.append(Shape(terms.LIBRARY, found[-1:], "executable"))
    if path.has("is link"):
        missing = trail.constants(["missing"], project.tables)
        found.append(Shape(terms.LIBRARY, [union([(found[0], 1), (missing, 0.5)])], "link"))
    if path.parents or path.has("parent", "beside"):
        found += _with_neighbors(form, names[0], contents, guess)
    if tag == "path":
        found = [Shape(terms.LIBRARY, shape.members, f"{shape.tag}_path") for shape in found]
    return union((shape, 1) for shape in found) if found else None


def members(form: Format, guess: Guesser) -> list[Shape]:
    """The dicts of an archive's members. `form` is that of the open archive."""
    entries = _Entries(guess)
    for call in documents.asks(form.evidence):
        is_read = call.name in ("read", "open", "extractfile")
        contents = form.at(call.operands, True).contents(guess) if is_read else None
        for name in trail.values(call.arguments[0], str)[:MAX_NAMES] or [_ANY_NAME]:
            entries.note(name, contents)
    if not entries.files or form.evidence.uses.keys() & {
            ".namelist", ".infolist", ".getnames", ".getmembers", ".extractall", "iterate"}:
        entries.note(_ANY_NAME, TEXT)
        entries.note("*/")
    return entries.groups(form.project)


def archive(form: Format, kind: str, guess: Guesser) -> Shape:
    """The bytes of a zip or a tar archive."""
    groups = members(form.at(form.trail.operands(kind)), guess)
    shape = Shape(terms.LIBRARY, groups, kind if len(groups) == 1 else f"{kind}_and_more")
    packed = [tag for call in form.trail.calls("tar") for ending, tag in _COMPRESSIONS.items()
              if kind == "tar" and call.name.endswith(ending)]
    return Shape(terms.LIBRARY, [shape], packed[0]) if packed else shape
