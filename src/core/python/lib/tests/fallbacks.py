"""The source of what a test file does around an import that fails without it.

runtime/retry.py chooses among these, and runtime/preload.py runs the same source for a search.
The patches are of methods where they can be: a module that imports a function by name would keep a
patched one for good.
"""

from __future__ import annotations

from .words import spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Setup, SetupKind

_ANSWER_PROCESSES = '''\
def answer_processes(patch, output):
    """Let each process succeed with this output, and start none."""
    def pretend(self, args, *rest, **options):
        if output is None:
            raise FileNotFoundError(2, "No such file or directory")
        self.args, self.pid, self.returncode = args, 0, 0
        self.stdin, self.stdout = None, io.BytesIO(output.encode())
        if any(map(options.get, ["text", "encoding", "universal_newlines"])):
            self.stdout = io.StringIO(output)
        self.stderr = type(self.stdout)()

    def communicate(self, *args, **options):
        return self.stdout.read(), self.stderr.read()

    patch.setattr("subprocess.Popen.__init__", pretend)
    patch.setattr("subprocess.Popen.communicate", communicate)
'''

_ANSWER_LOOK_UPS = '''\
def answer_look_ups(patch):
    """Let every host be this one."""
    loopback = "127.0.0.1"
    localhost = "localhost", [], [loopback]

    def getaddrinfo(host, port, *args, **options):
        endpoint = loopback, port if isinstance(port, int) else 0
        return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", endpoint)]

    patch.setattr(socket, "getaddrinfo", getaddrinfo)
    patch.setattr(socket, "gethostbyname", lambda host: loopback)
    patch.setattr(socket, "gethostbyname_ex", lambda host: localhost)
    patch.setattr(socket, "gethostbyaddr", lambda host: localhost)
'''

_ANSWER_SOCKETS = '''\
def answer_sockets(patch):
    """Let sockets bind and connect, with nobody at the other end."""
    wrap_fileno = socket.socket.__init__

    def pretend(self, family=-1, type=-1, proto=-1, fileno=None):
        if fileno is None:
            near_end, far_end = socket.socketpair()
            far_end.close()
            fileno = near_end.detach()
        wrap_fileno(self, socket.AF_UNIX, fileno=fileno)

    patch.setattr(socket.socket, "__init__", pretend)
    patch.setattr(socket.socket, "getsockname", lambda self: ("127.0.0.1", 80))
    for action in "bind", "connect", "connect_ex", "listen", "setsockopt":
        patch.setattr(socket.socket, action, lambda *args: 0)
'''

_SKIP_FOLDERS = '''\
def skip_outside_folders(patch):
    """Make folders only in the present one."""
    real_mkdir, allowed = os.mkdir, Path.cwd()

    def mkdir_inside(wanted, *args, **options):
        if Path(wanted).resolve().is_relative_to(allowed):
            real_mkdir(wanted, *args, **options)

    patch.setattr(os, "mkdir", mkdir_inside)
'''

_STAND_IN = '''\
class MissingPackage(mock.MagicMock):
    """Stands in for a package that is not installed, and for all in it."""

    def __mro_entries__(self, bases):
        return ()

    def _get_child_mock(self, **options):
        if str(options.get("name")).endswith(("Error", "Exception")):
            return type(options["name"], (Exception,), {})
        return super()._get_child_mock(**options)
'''

HELPERS: dict[SetupKind, str] = {
    "import_process": _ANSWER_PROCESSES,
    "import_look_up": _ANSWER_LOOK_UPS,
    "import_socket": _ANSWER_SOCKETS,
    "import_no_folders": _SKIP_FOLDERS,
    "import_stand_in": _STAND_IN,
}

# In the order of their lines.
_LINES: dict[SetupKind, str] = {
    "import_argument": "sys.argv.append({value})",
    "import_process": "answer_processes(patch, {output})",
    "import_shell": 'patch.setattr("os.system", lambda command: 0)',
    "import_look_up": "answer_look_ups(patch)",
    "import_socket": "answer_sockets(patch)",
    "import_no_folders": "skip_outside_folders(patch)",
    "import_no_logs":
        'patch.setattr("logging.FileHandler._open", lambda self: open(os.devnull, "w"))',
    "import_stand_in": "patch.setitem(sys.modules, {name}, MissingPackage(name={name}))",
    "import_first": "importlib.import_module({name})",
}
KINDS = tuple(_LINES)


def list_lines(setup: list[Setup]) -> list[str]:
    """The statements that prepare `patch`, a pytest.MonkeyPatch."""
    return [line.format(name=spell(step.name), value=spell(step.value),
                        output="None" if step.name else spell(step.value))
            for kind, line in _LINES.items() for step in setup if step.kind == kind]
