"""The fixtures that keep a test from processes and the network, even once the code has changed.

A patch covers only the function that it names, while an audit hook sees every way out. A replay
needs no such fixture, since it runs in the sandbox.
"""

from __future__ import annotations

from .fixtures import AUTOUSE
from .words import spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Setup, SetupKind

_EVENTS: dict[SetupKind, str] = {
    "no_processes": "subprocess.Popen os.system os.exec os.fork os.forkpty os.posix_spawn os.kill "
                    "os.killpg",
    "no_network": "socket.connect socket.sendto socket.getaddrinfo socket.gethostbyname "
                  "socket.gethostbyaddr",
}

# A hook cannot be removed, so there is one for the file, and it is idle between the tests.
_HOOK = '''\
@pytest.fixture(scope="module")
def refused_events():
    def refuse(event, details):
        if event in events:
            pytest.fail(f"The code reached outside the test: {event}")

    events = set()
    sys.addaudithook(refuse)
    return events
'''
_STAY_INSIDE = '''\
def stay_inside(refused_events):
    refused_events.update([{events}])
    yield
    refused_events.clear()
'''


def list_fixtures(setup: list[Setup]) -> list[str]:
    events = [spell(event) for step in setup for event in _EVENTS.get(step.kind, "").split()]
    return [_HOOK, AUTOUSE + _STAY_INSIDE.format(events=", ".join(events))] if events else []
