"""A binary search for the input among the multiples of three."""


def bisect_steps(wanted: int) -> int:
    low, high, steps = 0, 200, 0
    while low <= high:
        middle = (low + high) // 2
        steps += 1
        if 3 * middle == wanted:
            return 0 if steps == 1 else steps
        if 3 * middle < wanted:
            low = middle + 1
        else:
            high = middle - 1
    return -1
