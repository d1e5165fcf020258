"""Dictionaries."""


def shortages(stock: dict[str, int], order: dict[str, int]) -> list[str]:
    missing = []
    for item, wanted in order.items():
        if item not in stock:
            missing.append(f"{item}: not sold")
        elif stock[item] < wanted:
            missing.append(f"{item}: {wanted - stock[item]} short")
    if len(missing) > 3:
        return ["too many to list"]
    return missing
