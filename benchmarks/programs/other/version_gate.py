"""Lexicographic comparison of tuples."""


def version_gate(major: int, minor: int, patch: int) -> str:
    version = (major, minor, patch)
    if version == (3, 11, 2):
        return "pinned"
    if version < (2, 7, 0):
        return "unsupported"
    if (major, minor) == (3, 4):
        return "patched" if patch >= 10 else "vulnerable"
    return "supported"
