"""The fixtures, helpers and set-up lines of a test file, as source.

The printer copies this source into the file, and a replay runs it (stage.py), so the two cannot
drift apart. It may use the standard modules in TOOLS, and pytest, by their plain names.
"""

from __future__ import annotations

from .. import native
from . import fallbacks
from .words import spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import ResetKind, Setup, SetupKind

TOOLS = ("asyncio", "datetime", "decimal", "importlib", "io", "itertools", "math", "os", "pytest",
         "random", "re", "socket", "sys", "tempfile", "time", "types")
# The same for names that are imported from a module.
TAKEN_TOOLS = {"Path": "pathlib", "mock": "unittest"}

IN_OWN_FOLDER = ("import_made_folder", "import_made_file", "moved_path", "moved_text")

AUTOUSE = "@pytest.fixture(autouse=True)\n"

# runtime/home.py does the same for a search.
_USE_HOME = '''\
def use_home(patch, new_home):
    """Keep the code out of the real home and temporary folders."""
    for variable in "HOME", "TMPDIR", "XDG_RUNTIME_DIR":
        patch.setenv(variable, str(new_home))
    for purpose in "CACHE", "CONFIG", "DATA", "STATE":
        patch.delenv("XDG_" + purpose + "_HOME", raising=False)
    patch.setattr(tempfile, "tempdir", str(new_home))
'''

# The functions that the steps of each kind call.
_HELPERS: dict[SetupKind, str] = {"home": _USE_HOME, **fallbacks.HELPERS}

_RUN_IN_UTC = """\
def run_in_utc():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "UTC0")
        time.tzset()
        yield
    time.tzset()
"""

# asyncio.run() leaves the thread without an event loop.
_RUN_WITH_EVENT_LOOP = """\
def run_with_event_loop():
    new_loop = asyncio.new_event_loop()
    asyncio.set_event_loop(new_loop)
    yield
    asyncio.set_event_loop(None)
    new_loop.close()
"""

# The classes of `datetime` cannot be patched, so the names that lead to them are. The stand-ins
# make real dates, which compare, print and pickle as usual. READERS is a list of modules.
STOP_CLOCK = '''\
def stop_clock(monkeypatch, utc_time):
    """Show the code under test a fixed time in place of the present."""
    stopped = datetime.datetime.fromisoformat(utc_time + "+00:00")
    secs = stopped.timestamp()

    class StandIn(type):
        def __call__(cls, *args, **kwargs):
            return cls.__base__(*args, **kwargs)

        def __instancecheck__(cls, obj):
            return isinstance(obj, cls.__base__)

    class StoppedDate(datetime.date, metaclass=StandIn):
        today = stopped.date

    class StoppedTime(datetime.datetime, metaclass=StandIn):
        def now(tz=None):
            return datetime.datetime.fromtimestamp(secs, tz)

        today = utcnow = now

    for_datetime = {"date": StoppedDate, "datetime": StoppedTime}
    for_time = {"time": lambda: secs, "time_ns": lambda: int(secs) * 10**9, \
"gmtime": lambda t=secs: time.gmtime(t), "localtime": lambda t=secs: time.localtime(t), \
"strftime": lambda f, t=time.gmtime(secs): time.strftime(f, t)}
    swaps = {}
    for real, fakes in (datetime, for_datetime), (time, for_time):
        swaps[id(real)] = types.SimpleNamespace(**{**vars(real), **fakes})
        swaps.update({id(getattr(real, k)): fakes[k] for k in fakes})
    for mod in READERS:
        for k, obj in list(vars(mod).items()):
            if id(obj) in swaps:
                monkeypatch.setattr(mod, k, swaps[id(obj)])
'''

COLLECT = f"""\
async def collect(generator):
    items = []
    async for item in generator:
        items.append(item)
        if len(items) == {native.DRIVER_LIMIT}:
            break
    return items
"""

# For each kind of change to a module's state: the lines before a test, and those after it.
# OWNER.NAME is what changes, SAVED a variable for its old value, and START a new counter.
RESETS: dict[ResetKind, tuple[str, str]] = {
    "rebound": ("SAVED = OWNER.{name}", "OWNER.{name} = SAVED"),
    "added": ("", 'if "{name}" in vars(OWNER):\n    del OWNER.{name}'),
    "advanced": ("SAVED = OWNER.{name}\nOWNER.{name} = START", "OWNER.{name} = SAVED"),
    "cached": ("OWNER.cache_clear()", ""),
    "updated": ("SAVED = OWNER.copy()", "OWNER.clear()\nOWNER.update(SAVED)"),
    "extended": ("SAVED = OWNER.copy()", "OWNER.clear()\nOWNER.extend(SAVED)"),
}


def _write_path(tail: str) -> str:
    return f"tmp_path / {spell(tail[1:])}" if tail else "tmp_path"


def _write_path_text(tail: str) -> str:
    # A Path would drop such parts.
    if {"", "."}.isdisjoint(tail.split("/")[1:]):
        return f"str({_write_path(tail)})"
    return f"str(tmp_path) + {spell(tail)}"


def write_line(step: Setup, patch: str = "monkeypatch") -> str:
    """The statement that does a step of set-up, where `patch` names a pytest.MonkeyPatch."""
    name, value = spell(step.name), spell(step.value)
    if step.kind == "seed":
        return f"random.seed({int(step.value)})"
    return {
        "argv": f'{patch}.setattr("sys.argv", [{value}])',
        "import_argv": f'{patch}.setattr("sys.argv", [{value}])',
        "import_folder": f"{patch}.chdir(tempfile.mkdtemp())",
        "home": f"use_home({patch}, tmp_path)",
        "import_home": f"use_home({patch}, Path.cwd())",
        "import_made_folder": f"({_write_path(step.name)}).mkdir(parents=True, exist_ok=True)",
        "import_made_file": f"({_write_path(step.name)}).write_text({value})",
        "moved_path": f"{patch}.setattr({name}, {_write_path(step.value)})",
        "moved_text": f"{patch}.setattr({name}, {_write_path_text(step.value)})",
        "set_variable": f"{patch}.setenv({name}, {value})",
        "unset_variable": f"{patch}.delenv({name}, raising=False)",
        "clock": f"stop_clock({patch}, {value})",
        "locale": f'{patch}.setenv("LC_ALL", {value})',
        "stdin": f'{patch}.setattr("sys.stdin", io.StringIO())',
        "stdin_buffer": f'{patch}.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO()))',
    }[step.kind]


def list_import_lines(setup: list[Setup]) -> list[str]:
    """The statements that prepare `patch` for the import of the module under test."""
    return [write_line(step, "patch")
            for kind in ("import_folder", "import_home", "import_argv", "set_variable")
            for step in setup if step.kind == kind] + fallbacks.list_lines(setup)


def list_helpers(setup: list[Setup]) -> list[str]:
    """The definitions that those statements and the fixtures need."""
    kinds = {step.kind for step in setup}
    return [source for kind, source in _HELPERS.items() if kind in kinds]


def list_fixtures(setup: list[Setup], context: str = "") -> list[str]:
    """The definitions of the fixtures that every test runs in, without their decorators.

    `context` is one more context manager for the tests to run within.
    """
    kinds = {step.kind for step in setup}
    # The streams of `capsys` have no descriptors, and neither have those of a replay.
    capsys = ", capsys" if "no_descriptors" in kinds else ""
    body = ["monkeypatch.chdir(tmp_path)"]
    body += [write_line(step) for step in setup if step.kind == "home"]
    body += [write_line(step) for step in setup if step.kind in IN_OWN_FOLDER]
    body += [write_line(step) for step in setup
             if step.kind in ("argv", "set_variable", "unset_variable")]
    contexts = [context] * bool(context) + ["decimal.localcontext()"] * ("decimal_context" in kinds)
    if contexts:
        body += [f"with {', '.join(contexts)}:", "    yield"]

    fixtures = ["\n    ".join([f"def run_in_tmp_path(tmp_path, monkeypatch{capsys}):", *body])]
    if "utc" in kinds or "clock_reader" in kinds:
        fixtures.append(_RUN_IN_UTC)
    if "event_loop" in kinds:
        fixtures.append(_RUN_WITH_EVENT_LOOP)
    return fixtures
