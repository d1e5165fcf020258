"""Bit masks."""


def file_mode(mode: int, mask: int) -> str:
    if not 0 <= mode <= 0o777:
        return "invalid"
    effective = mode & ~mask
    if effective == 0o644:
        return "document"
    if effective & 0o002:
        return "world writable"
    if effective & 0o111 == 0o111:
        return "program"
    return "private"
