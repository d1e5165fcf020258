"""Small programs for the window to work on."""

# No search finds the key, since a hash gives no slope; but a person can read it.
VAULT = '''\
import zlib


def vault(door: int, key: int) -> str:
    if door > 3:
        if zlib.crc32(str(key).encode()) == zlib.crc32(b"987654321"):
            return "open"
        return "locked"
    return "wall"
'''

# One target that no input reaches, so that its search lasts as long as the budget.
ENDLESS = '''\
def sign(n: int) -> str:
    if n > 0:
        return "plus"
    return "other"


def parity(n: int) -> str:
    if n * (n + 1) % 2 == 1:
        return "odd"
    return "even"
'''

SPINNER = '''\
def spin(n: int) -> int:
    if n == 7:
        while True:
            n += 1
    return n
'''

BOWL = '''\
def bowl(x: int) -> int:
    if x > 40:
        return x
    return (x - 12) ** 2 + 5
'''


def write(folder, name, source):
    path = folder / name
    path.write_text(source)
    return path
