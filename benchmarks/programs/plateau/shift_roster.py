"""Minutes are read as days and hours, so most neighbors of an input behave alike."""


def shift_roster(minute: int) -> str:
    day = minute // 1440
    hour = minute % 1440 // 60
    if day < 0:
        return "before the roster"
    if day == 12:
        if hour == 3:
            return "night audit"
        return "audit day"
    if day % 7 >= 5:
        if hour < 8:
            return "weekend night"
        return "weekend"
    return "weekday"
