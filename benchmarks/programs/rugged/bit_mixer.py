"""A multiplicative hash: neighboring inputs have unrelated fitness."""


def bit_mixer(key: int, salt: int) -> str:
    mixed = (key * 40503 ^ salt * 2057) % 65521
    mixed ^= mixed >> 5
    if mixed % 256 == 90:
        if mixed // 256 == salt % 199:
            return "collision"
        return "same bucket"
    if mixed.bit_count() >= 14:
        return "dense"
    if mixed < 100:
        return "low"
    return "spread"
