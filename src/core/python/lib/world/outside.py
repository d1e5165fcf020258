"""The boundary between a program and its surroundings, and which functions lead across it."""

from __future__ import annotations

import sys
from types import CodeType, FunctionType

from ..reflect.live import MISSING, Forgiving, is_class, is_module, is_standard, static, unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

# How far a call leads, as bits. A test may really touch the machine, inside its own folder.
MACHINE, PROCESSES, NETWORK = 1, 2, 4

MAX_FUNCTIONS = 4000  # that are looked into, for one module
MAX_DEPTH = 8

_CHANGING_FILES = (
    "os.remove os.unlink os.rmdir os.removedirs os.rename os.replace os.link os.symlink os.mkdir "
    "os.makedirs os.chmod os.chown os.utime shutil.rmtree shutil.move shutil.copy shutil.copy2 "
    "shutil.copyfile shutil.copytree shutil.copymode shutil.copystat shutil.chown "
    "pathlib.Path.unlink pathlib.Path.rename pathlib.Path.rmdir pathlib.Path.chmod "
    "pathlib.Path.symlink_to")
_HTTP = "get post put patch delete head options request".split()

# The functions at the boundary, by how far they lead and by what they return. answers.py gives
# each of those words a type; "used" is whatever suits the use that the code makes of the result.
_BOUNDARY: dict[tuple[int, str], str] = {
    (PROCESSES, "completed"): "subprocess.run",
    (PROCESSES, "output"): "subprocess.check_output",
    (PROCESSES, "int"): "subprocess.call subprocess.check_call os.system os.fork",
    (PROCESSES, "text"): "subprocess.getoutput",
    (PROCESSES, "used"): "subprocess.Popen subprocess.getstatusoutput os.popen pty.spawn "
                         "os.posix_spawn os.waitpid os.wait multiprocessing.Process "
                         "multiprocessing.Pool asyncio.create_subprocess_exec "
                         "asyncio.create_subprocess_shell concurrent.futures.ProcessPoolExecutor",
    (PROCESSES, "none"): "os.kill os.killpg os.setsid os.setuid os.setgid os.initgroups",
    (PROCESSES, "never"): "os._exit os.execv os.execve os.execvp os.execvpe os.execl os.execlp",
    (PROCESSES, "bool"): "webbrowser.open webbrowser.open_new_tab",
    (PROCESSES, "text or none"): "ctypes.util.find_library",
    (NETWORK, "used"): "socket.socket socket.create_connection socket.getaddrinfo socket.fromfd "
                       "socket.gethostbyaddr urllib.request.urlopen urllib.request.urlretrieve "
                       "urllib.request.build_opener http.client.HTTPConnection "
                       "http.client.HTTPSConnection smtplib.SMTP smtplib.SMTP_SSL ftplib.FTP "
                       "xmlrpc.client.ServerProxy asyncio.open_connection",
    (NETWORK, "text"): "socket.gethostbyname socket.getfqdn",
    (NETWORK, "requests.Response"): " ".join(
        f"{owner}.{name}" for owner in ("requests", "requests.Session") for name in _HTTP),
    (NETWORK, "httpx.Response"): " ".join(
        f"{owner}.{name}" for owner in ("httpx", "httpx.Client", "httpx.AsyncClient")
        for name in _HTTP),
    (MACHINE, "bool"): "os.path.exists os.path.lexists os.path.isfile os.path.isdir os.path.islink "
                       "os.path.ismount os.path.samefile os.access os.isatty pathlib.Path.exists "
                       "pathlib.Path.is_file pathlib.Path.is_dir pathlib.Path.is_symlink "
                       "filecmp.cmp zipfile.is_zipfile tarfile.is_tarfile",
    (MACHINE, "texts"): "os.listdir glob.glob glob.iglob",
    (MACHINE, "paths"): "pathlib.Path.iterdir pathlib.Path.glob pathlib.Path.rglob",
    (MACHINE, "walk"): "os.walk",
    (MACHINE, "int"): "os.path.getsize os.getuid os.geteuid os.getgid os.getegid os.getppid "
                      "os.cpu_count multiprocessing.cpu_count os.open os.write os.umask",
    (MACHINE, "float"): "os.path.getmtime os.path.getctime",
    (MACHINE, "text"): "builtins.input getpass.getpass getpass.getuser os.readlink os.getlogin "
                       "socket.gethostname platform.system platform.machine platform.release "
                       "platform.node platform.platform platform.python_implementation "
                       "pathlib.Path.read_text importlib.metadata.version",
    (MACHINE, "bytes"): "pathlib.Path.read_bytes os.read",
    (MACHINE, "text or none"): "shutil.which",
    (MACHINE, "file"): "builtins.open",
    (MACHINE, "used"): "os.stat os.lstat os.fstat os.statvfs os.scandir os.uname os.fdopen "
                       "os.getloadavg os.get_terminal_size shutil.get_terminal_size "
                       "shutil.disk_usage pathlib.Path.stat platform.uname platform.mac_ver "
                       "pwd.getpwnam pwd.getpwuid grp.getgrnam grp.getgrgid select.select "
                       "fcntl.fcntl fcntl.ioctl resource.getrlimit importlib.import_module "
                       "importlib.util.find_spec importlib.metadata.entry_points "
                       "ssl.create_default_context sqlite3.connect",
    (MACHINE, "none"): f"{_CHANGING_FILES} os.close os.dup2 os.chdir time.sleep signal.signal "
                       "signal.alarm atexit.register fcntl.flock fcntl.lockf resource.setrlimit",
}
# Methods that lead outside on nearly any object, and modules that a function may import itself.
_TELLING_NAMES = {
    **dict.fromkeys("read_text read_bytes write_text write_bytes is_file is_dir iterdir mkdir "
                    "unlink environ getenv".split(), MACHINE),
    **dict.fromkeys("subprocess Popen".split(), PROCESSES),
    **dict.fromkeys("urlopen create_connection getaddrinfo".split(), NETWORK),
}


def find(dotted: str) -> Any:
    """The object of this name if its module has been imported, or else MISSING."""
    if dotted in sys.modules:
        return sys.modules[dotted]
    top, *rest = dotted.split(".")
    found = sys.modules.get(top, MISSING)
    for name in rest:
        found = static(found, name) if found is not MISSING else MISSING
    return found


_changing_files: set[int] = set()


def changes_files(function: object) -> bool:
    if not _changing_files:
        _changing_files.update(id(find(name)) for name in _CHANGING_FILES.split())
    return id(function) in _changing_files


def _list_names(code: CodeType) -> dict[str, None]:
    names = dict.fromkeys(code.co_names)
    for constant in code.co_consts:
        if type(constant) is CodeType:
            names |= _list_names(constant)
    return names


class Outside:
    """Judges by the names in compiled code, so it needs no source and sees into packages too."""

    def __init__(self, imported: list[str]) -> None:
        """`imported` names the modules that the source imports, perhaps only inside a function."""
        homes = {name.rpartition(".")[0] for names in _BOUNDARY.values() for name in names.split()}
        for name in sorted(homes.intersection(imported).difference(sys.modules)):
            if is_standard(name):
                with Forgiving():
                    __import__(name)
        self._boundary = {id(found): meaning for meaning, names in _BOUNDARY.items()
                          for found in map(find, names.split()) if found is not MISSING}
        self._reaches: dict[tuple[FunctionType, type | None], int] = {}

    def get_result(self, callee: object) -> str:
        """The word for what a function at the boundary returns; empty for any other."""
        return self._boundary.get(id(callee), (0, ""))[1]

    def measure(self, callee: object, owner: type | None = None, depth: int = 0) -> int:
        """How far a call may lead. `owner` is the class that it is a method of."""
        if id(callee) in self._boundary:
            return self._boundary[id(callee)][0]
        if is_class(callee):
            return self.measure(static(callee, "__init__"), callee, depth)
        reach = 0
        for function in unwrap(callee) if depth < MAX_DEPTH else ():
            reach |= self._measure_function(function, owner, depth)
        return reach

    def measure_body(self, function: FunctionType) -> int:
        """The same, without what the function wraps."""
        return self._measure_function(function, None, 0)

    def measure_class(self, cls: type) -> int:
        """How far the methods of its instances may lead."""
        reach = 0
        for base in cls.__mro__:
            for member in list(vars(base).values()) if not is_standard(base.__module__) else ():
                reach |= self.measure(member, cls) if not is_class(member) else 0
        return reach

    def _measure_function(self, function: FunctionType, owner: type | None, depth: int) -> int:
        key = function, owner
        if key not in self._reaches and len(self._reaches) < MAX_FUNCTIONS:
            self._reaches[key] = 0  # for a call that comes back to it
            if not is_standard(function.__globals__.get("__name__")):
                names = _list_names(function.__code__)
                for name in names.keys() & _TELLING_NAMES.keys():
                    self._reaches[key] |= _TELLING_NAMES[name]
                for callee, holder in self._list_callees(function, owner, names):
                    self._reaches[key] |= self.measure(callee, holder, depth + 1)
        return self._reaches.get(key, 0)

    def _list_callees(
        self, function: FunctionType, owner: type | None, names: dict[str, None]
    ) -> Iterator[tuple[object, type | None]]:
        """All that the names could mean: as globals, and as attributes of those or of `self`."""
        holders: list[Any] = [] if owner is None else [owner]
        if "open" in names and "open" not in function.__globals__:
            yield open, None
        for name in names:
            value = function.__globals__.get(name)
            if callable(value):
                yield value, None
            if is_module(value) or is_class(value):
                holders.append(value)
            elif value is not None and not is_standard(type(value).__module__):
                holders.append(type(value))
        for holder in holders:
            # The loop goes on into the modules that it finds, such as `os.path`.
            scopes = [vars(holder)] if is_module(holder) else list(map(vars, holder.__mro__[:-1]))
            for member in [scope[name] for scope in scopes for name in names if name in scope]:
                if is_module(member) and member not in holders:
                    holders.append(member)
                elif not is_module(member):
                    yield member, None if is_module(holder) else holder
