"""A nonlinear equality over three coefficients."""


def quadratic_roots(a: int, b: int, c: int) -> str:
    if a == 0:
        if b == 0:
            return "constant"
        return "linear"
    discriminant = b * b - 4 * a * c
    if discriminant < 0:
        return "complex"
    if discriminant == 0:
        if b > 20:
            return "far double root"
        return "double root"
    return "two roots"
