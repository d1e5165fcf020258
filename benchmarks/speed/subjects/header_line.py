"""Strings: splitting, prefixes and conversion."""


def parse_header(line: str) -> tuple[str, object]:
    if line.startswith("#"):
        return "comment", line[1:].strip()
    if ":" not in line:
        raise ValueError("no colon")
    name, _, value = line.partition(":")
    name, value = name.strip().lower(), value.strip()
    if name == "length":
        if not value.isdecimal():
            raise ValueError("not a length")
        return name, int(value)
    if name == "accept":
        return name, [part.strip() for part in value.split(",")]
    return name, value
