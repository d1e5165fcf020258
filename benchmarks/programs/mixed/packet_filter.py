"""Bit fields, a checksum and a state that only a loop reaches."""


def packet_filter(header: int, length: int, checksum: int) -> str:
    version, flags = header >> 12 & 15, header & 255
    if version != 4:
        return "wrong version"
    if length // 64 > 23:
        return "too long"
    total = 0
    for shift in (0, 4, 8, 12):
        total = (total * 17 + (header >> shift & 15) + length) % 251
    if total != checksum:
        return "corrupt"
    if flags == 0x12:
        if length // 64 == 9:
            return "handshake with data"
        return "handshake"
    if flags & 4:
        return "reset"
    return "data"
