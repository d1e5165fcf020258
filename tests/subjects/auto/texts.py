"""Strings and bytes. Every branch is reachable."""
import re
import struct

TICKET = re.compile(r"^([A-Z]{3})-(\d{4})(?:/(urgent|later))?$")
COMMANDS = {"start": 1, "stop": 2, "reload": 3}


def fields(line: str):
    parts = line.split(";")
    if len(parts) != 5:
        return 0
    if parts[1].strip().upper() == "ACTIVE" and parts[4].endswith(".csv"):
        if float(parts[2]) > 99.5:
            return 1


def ticket(text: str):
    match = TICKET.match(text)
    if not match:
        return 0
    if match.group(1) == "OPS" and int(match.group(2)) == 1234 + 3087:
        if match.group(3) == "later":
            return 1


def reversed_text(text: str):
    if text[::-1] == "desrever":
        return 1


def shifted(text: str):
    if "".join(chr(ord(c) + 1) for c in text) == "tfdsfu":
        return 1


def password(text: str):
    if len(text) < 12 or not any(c.isdigit() for c in text):
        return 0
    if text.lower() == text or text.isalnum():
        return 1
    if text.count("!") == 3:
        return 2


def command(line: str):
    name, _, argument = line.partition(" ")
    if COMMANDS.get(name) == 3:
        if argument.startswith("--force=") and argument[8:] in ("always", "never"):
            return 1


def palindrome(text: str):
    if len(text) > 6 and text == text[::-1] and len(set(text)) > 2:
        return 1


def luhn(number: str):
    if len(number) != 16 or not number.isdigit():
        return 0
    digits = [int(c) for c in number]
    if (sum(digits[1::2]) + sum(sum(divmod(2 * d, 10)) for d in digits[::2])) % 10 == 0:
        if number.startswith("49"):
            return 1


def packet(data: bytes):
    if len(data) < 8 or data[:2] != b"PK":
        return 0
    size, kind = struct.unpack_from("<IH", data, 2)
    if kind == 0x1234 and size == 70000:
        return 1


def brackets(text: str):
    depth = deepest = 0
    for c in text:
        if c == "(":
            depth += 1
            deepest = max(deepest, depth)
        elif c == ")":
            depth -= 1
            if depth < 0:
                return 0
    if depth == 0 and deepest == 5:
        return 1


def unannotated(url):
    scheme, rest = url.split("://")
    host, port = rest.rsplit(":", 1)
    if scheme == "ftps" and int(port) == 990 and "." in host:
        return 1
