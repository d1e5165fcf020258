"""What the search and the tests must know of a module beforehand: model/sb-facts.h."""

from __future__ import annotations

import _ast as ast
import os
import sys
from types import FunctionType, ModuleType

from .. import native
from ..frameworks import registry
from ..runtime import home, importing
from ..tests.records import Facts, Setup
from ..tests.traits import get, is_class, traits_of
from . import influences, leftovers
from .references import References

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..tests.records import Module, SetupKind
    from .references import Function

    # An audit event: its name, its arguments, and whether it counts against the module.
    Event = tuple[str, tuple[object, ...], bool]

# The value for a variable without which the import fails. It passes as text and as a number, and
# unlike the real value it is no secret.
PLACEHOLDER = "1"

_ALWAYS_SET = ("HOME", "LANG", "LOGNAME", "PATH", "PWD", "SHELL", "TERM", "TMPDIR", "USER",
               "XDG_RUNTIME_DIR")
_HOME_NAMES = ("pathlib.Path.home", "tempfile.gettempdir")
_ARGUMENT_PARSERS = ("argparse", "optparse", "fileinput", "click", "typer", "docopt")
_ZONE_METHODS = ("fromtimestamp", "timestamp", "astimezone")
_ZONE_NAMES = ["time." + name for name in
               "localtime mktime ctime strftime timezone altzone tzname".split()]
_STREAMS = [f"sys.{edge}{name}{edge}" for name in ("stdin", "stdout", "stderr")
            for edge in ("", "__")]
_FILE_STAMPS = frozenset(
    "st_atime st_ctime st_mtime st_birthtime st_atime_ns st_ctime_ns st_mtime_ns st_ino st_dev "
    "st_uid st_gid getatime getctime getmtime ST_ATIME ST_CTIME ST_MTIME".split())
_STATEFUL_MODULES = ("asyncio.", "atexit.", "gc.", "mimetypes.", "signal.", "sys.path",
                     "sys.modules")
# Text that belongs to this process or to the search, and that pytest would give otherwise.
_LOCAL_TEXTS = (" at 0x", "/lib/python3", "/bin/python", "<_io.", "<input>", "<lambda>", "__test__",
                "<MissingPackage ")

# Each module of the project that the tested one uses costs a parse.
_MAX_NEIGHBORS = 16
_MAX_NEIGHBOR_SIZE = 100_000


class _Source:
    """One module's syntax tree, summed up for questions."""

    def __init__(self, tree: ast.Module, name: str, path: str) -> None:
        package = name if path.endswith("/__init__.py") else name.rpartition(".")[0]
        self.name = name
        self.references = references = References(tree, package)
        self.packages = {module.partition(".")[0] for module in references.modules}
        self.variables = influences.list_variables(references)
        self.names: set[str] = set()  # dotted, with every shorter start of each
        self.attributes: set[str] = set()
        self.called: set[str] = set()  # the last part of each
        self.names_at_import: set[str] = set()
        for reference in references.all:
            self.attributes.update(reference.parts[1:])
            if references.get_call(reference) is not None:
                self.called.add(reference.parts[-1])
            for meaning in references.list_meanings(reference):
                while meaning and (meaning not in self.names or not reference.is_deferred):
                    self.names.add(meaning)
                    if not reference.is_deferred:
                        self.names_at_import.add(meaning)
                    meaning = meaning.rpartition(".")[0]

    def has(self, *names: str) -> bool:
        return not self.names.isdisjoint(names)

    def list_setup_kinds(self) -> set[SetupKind]:
        needs: dict[SetupKind, bool] = {
            "argv": self.has("sys.argv") or not self.packages.isdisjoint(_ARGUMENT_PARSERS),
            "import_argv": "sys.argv" in self.names_at_import | self.references.modules or any(
                name.endswith((".parse_args", ".parse_known_args"))
                for name in self.names_at_import),
            "home": (self.has(*_HOME_NAMES) or "expanduser" in self.called
                     or not home.VARIABLES.isdisjoint(self.references.strings)),
            "import_home": not self.names_at_import.isdisjoint(_HOME_NAMES),
            "decimal_context": self.has("decimal.getcontext", "decimal.setcontext"),
            "no_descriptors": "fileno" in self.called,
            "utc": self.has(*_ZONE_NAMES) or not self.called.isdisjoint(_ZONE_METHODS),
            "event_loop": ("get_event_loop" in self.called and "asyncio" in self.packages
                           and not self.name.startswith("asyncio")),
        }
        return {kind for kind, is_needed in needs.items() if is_needed}

    def hides_state(self) -> bool:
        """Whether it may keep state in a closure, or in a library."""
        if ast.Nonlocal in self.references.kinds:
            return True
        for reference in self.references.all:
            *owner, method = reference.parts
            if reference.name.startswith(_STATEFUL_MODULES):
                return True
            is_setter = (method.startswith(("set", "register", "install"))
                         and method not in ("set", "setdefault", "set_default", "set_defaults")
                         or method.endswith("Config") or method in ("addHandler", "disable"))
            if (is_setter and owner != ["self"] and "." in reference.name
                    and self.references.get_call(reference) is not None):
                return True
        return False

    def list_local_texts(self, root: str) -> list[str]:
        """What belongs to this machine, unless the source itself spells it."""
        scratch = os.environ.get("TMPDIR", "")
        texts = [root, os.path.dirname(root), os.environ.get("HOME", ""), os.path.dirname(scratch)]
        # The worker's streams and files spell their encoding so, whatever the locale.
        if any(reference.parts[1:][-1:] == ["encoding"] and reference.parts[-2] != "self"
               for reference in self.references.all):
            texts.append("utf-8")
        texts = [text for text in texts
                 if len(text) > 1 and not any(text in own for own in self.references.strings)]
        return [*texts, *_LOCAL_TEXTS, *["python"] * self.has("sys.executable")]


class _Arguments(list[str]):
    """A sys.argv that notes whether more than the program's name is read."""

    were_read = False

    def __getitem__(self, index: Any) -> Any:
        _Arguments.were_read |= index != 0
        return super().__getitem__(index)

    def __len__(self) -> int:
        _Arguments.were_read = True
        return super().__len__()


class FactFinder:
    """Begun before the module is imported, and finished after."""

    def __init__(self, module: Module, tree: ast.Module, functions: list[Function]) -> None:
        self._module = module
        self._functions = functions
        self._own = _Source(tree, module.name, module.path)
        self._local_texts = self._own.list_local_texts(module.root)
        self._scratch = os.getcwd()
        self._events: list[Event] = []
        self.facts = self._sum_up([])
        native.record_events(self._events)
        self._home = home.Watch()
        importing.argv_class = _Arguments
        self.facts.setup += registry.list_setup_before_import(module, self._own.references)

    def finish(self, module_object: ModuleType) -> Facts:
        """Adds what the project's modules that this one uses directly show."""
        native.record_events(None)
        reads_home = self._home.was_read
        imported = sorted(self._own.references.modules)
        facts = self._sum_up(_read_neighbors(self._module, module_object, imported))
        self._add_folder(facts.setup, reads_home)
        facts.setup += registry.list_setup()
        facts.quiet_modules = registry.list_quiet_modules()
        values = list(vars(module_object).values())
        facts.has_test_cases = any(
            (traits_of(base).home, traits_of(base).name) == ("unittest.case", "TestCase")
            for value in values if is_class(value) for base in get(value, "__mro__"))
        package, _, name = self._module.name.rpartition(".")
        facts.is_hidden_by_package = (
            package in sys.modules and get(sys.modules[package], name) is not module_object)
        return facts

    def choose_fallbacks(self, may_patch: bool) -> dict[str, list[Setup] | None]:
        """After a failed import: the fields of the SbModule that asks for another attempt."""
        native.record_events(None)
        unset = [name for name in list(self._home.names) if name not in os.environ
                 and name.isascii() and name.isidentifier() and name.isupper()]
        from ..runtime import retry

        return {"fallbacks": retry.choose(self._module, importing.failure, self._events, unset,
                                          may_patch)}

    def _add_folder(self, setup: list[Setup], reads_home: bool) -> None:
        """Adds what follows from the import's use of its folder."""
        present = {step.kind for step in setup}
        kinds: list[SetupKind] = ["import_folder"]
        if reads_home or present & {"import_home", "import_no_folders"}:
            kinds += ["home", "import_home"]
        elif not os.listdir(self._scratch):
            return
        setup += [Setup(kind) for kind in kinds if kind not in present]
        temporaries = [str(arguments[0]) for event, arguments, _ in self._events
                       if event.startswith("tempfile.")]
        setup += leftovers.list_setup(self._module, self._scratch, temporaries)

    def _list_setup(self, sources: list[_Source]) -> list[Setup]:
        kinds = set().union(*(source.list_setup_kinds() for source in sources))
        fallbacks = self._module.fallbacks
        if _Arguments.were_read or any(step.kind == "import_argument" for step in fallbacks):
            kinds.add("import_argv")
        # A worker imports the module with its path as the program's name.
        values = {"argv": self._module.name, "import_argv": os.path.basename(self._module.path)}
        setup = [Setup(kind, value=values.get(kind, "")) for kind in sorted(kinds)]
        for name in sorted({name for source in sources for name in source.variables}
                           - {step.name for step in fallbacks}):
            if self._own.variables.get(name) and name not in _ALWAYS_SET:
                setup.append(Setup("set_variable", name, PLACEHOLDER))
            elif not (name in home.VARIABLES or name in os.environ or name == "TZ"
                      or name.startswith("PYTEST_")):
                setup.append(Setup("unset_variable", name))
        return setup + fallbacks

    def _sum_up(self, neighbors: list[_Source]) -> Facts:
        own, sources = self._own, [self._own, *neighbors]
        imported = {f"{source.name}.{name}" for source in neighbors
                    for name in influences.follow_chance(source.references, set())[0]}
        chance = influences.follow_chance(own.references, imported)[1]
        return Facts(
            setup=self._list_setup(sources),
            local_texts=self._local_texts,
            chance_functions=[i for i, node in enumerate(self._functions) if node in chance],
            stamp_lines=influences.list_stamp_lines(own.references),
            imports_random=any("random" in source.packages for source in sources),
            asks_for_process=any(source.has("os.getpid", "os.register_at_fork")
                                 for source in sources),
            # The built-in exit() and quit() close standard input.
            may_break_streams=any(source.has(*_STREAMS, "exit", "quit") for source in sources),
            has_coroutines=any(ast.AsyncFunctionDef in source.references.kinds
                               for source in sources),
            reads_file_stamps=any(not _FILE_STAMPS.isdisjoint(source.attributes | source.called)
                                  for source in sources),
            coarsens_times=influences.coarsens_times(own.references),
            compares_date_classes=any(influences.compares_date_classes(source.references)
                                      for source in sources),
            hides_state=own.hides_state(),
            imports_pytest=any("pytest" in source.packages for source in sources),
            looks_for_pytest=any("pytest" in source.references.strings for source in sources),
        )


def _read_neighbors(module: Module, module_object: object, imported: list[str]) -> list[_Source]:
    """The project's modules that the tested one imports, or takes a function or a class from."""
    homes = [get(value, "__module__") for value in list(vars(module_object).values())
             if issubclass(type(value), (FunctionType, type))] + imported
    sources: list[_Source] = []
    for name in dict.fromkeys(home for home in homes if type(home) is str and home != module.name):
        path = get(sys.modules.get(name), "__file__")
        top = os.path.join(module.root, name.partition(".")[0])
        if type(path) is not str or not (path.startswith(top) and path.endswith(".py")):
            continue
        try:
            if len(sources) < _MAX_NEIGHBORS and os.path.getsize(path) <= _MAX_NEIGHBOR_SIZE:
                with open(path, "rb") as file:
                    tree = compile(file.read(), path, "exec", ast.PyCF_ONLY_AST, True)
                sources.append(_Source(tree, name, path))
        except (OSError, SyntaxError, ValueError, RecursionError, MemoryError):
            continue  # It has changed since it was imported.
    return sources
