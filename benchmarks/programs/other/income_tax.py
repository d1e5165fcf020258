"""A ladder of thresholds."""


def income_tax(income: int, dependents: int) -> int:
    if dependents < 0:
        raise ValueError("dependents must not be negative")
    taxable = income - 2500 * min(dependents, 4)
    if taxable <= 12000:
        return 0
    if taxable <= 50000:
        return (taxable - 12000) // 5
    if taxable <= 125000:
        return 7600 + (taxable - 50000) * 2 // 5
    return 37600 + (taxable - 125000) // 2
