"""The fixtures, helpers and set-up lines of a test file, as source.

The printer copies this source into the file, and a replay runs it (stage.py), so the two cannot
drift apart. It may use the standard modules in TOOLS, and pytest, by their plain names.
"""

from __future__ import annotations

from .. import native
from .words import spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import ResetKind, Setup

TOOLS = ("asyncio", "datetime", "decimal", "io", "itertools", "math", "pytest", "random", "re",
         "tempfile", "time", "types")

AUTOUSE = "@pytest.fixture(autouse=True)\n"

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


def write_line(step: Setup, patch: str = "monkeypatch") -> str:
    """The statement that does a step of set-up, where `patch` names a pytest.MonkeyPatch."""
    name, value = spell(step.name), spell(step.value)
    if step.kind == "seed":
        return f"random.seed({int(step.value)})"
    return {
        "argv": f'{patch}.setattr("sys.argv", [{value}])',
        "import_argv": f'{patch}.setattr("sys.argv", [{value}])',
        "import_folder": f"{patch}.chdir(tempfile.mkdtemp())",
        "set_variable": f"{patch}.setenv({name}, {value})",
        "unset_variable": f"{patch}.delenv({name}, raising=False)",
        "clock": f"stop_clock({patch}, {value})",
        "locale": f'{patch}.setenv("LC_ALL", {value})',
        "stdin": f'{patch}.setattr("sys.stdin", io.StringIO())',
        "stdin_buffer": f'{patch}.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO()))',
    }[step.kind]


def list_import_lines(setup: list[Setup]) -> list[str]:
    """The statements that prepare `patch` for the import of the module under test."""
    return [write_line(step, "patch") for kind in ("import_folder", "import_argv", "set_variable")
            for step in setup if step.kind == kind]


def list_fixtures(setup: list[Setup], context: str = "") -> list[str]:
    """The definitions of the fixtures that every test runs in, without their decorators.

    `context` is one more context manager for the tests to run within.
    """
    kinds = {step.kind for step in setup}
    # The streams of `capsys` have no descriptors, and neither have those of a replay.
    capsys = ", capsys" if "no_descriptors" in kinds else ""
    body = ["monkeypatch.chdir(tmp_path)"]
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
