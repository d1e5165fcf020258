"""A table answers the same for all keys but two, and those lie outside the sampled domain."""


def lookup_miss(key: int) -> str:
    owners = {base * base + 7: base for base in (30, 120)}
    owner = owners.get(key, 0)
    if owner == 30:
        return "near"
    if owner == 120:
        return "far"
    return "nobody"
