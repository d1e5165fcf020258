"""Weight bands (plateaus) lead to a check digit (rugged) and an exact total (needle)."""


def freight_quote(grams: int, kilometers: int, account: int) -> str:
    band = grams // 500
    zone = kilometers // 200
    if band < 1 or zone < 0:
        return "letter"
    if band == 14:
        if account * 31 % 97 == 5:
            if zone * 45 + account == 2000:
                return "contract rate"
            return "account rate"
        return "parcel"
    if zone > 20:
        if (grams + kilometers) % 113 == 0:
            return "inspection"
        return "export"
    return "standard"
