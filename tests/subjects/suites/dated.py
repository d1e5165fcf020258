"""Code that reads the date or the time, in each of the usual ways."""

import dataclasses
import datetime as dt
import email.utils
import time
from datetime import date, datetime, timedelta
from time import time as seconds

TODAY = date.today()


def book(when: datetime) -> str:
    if when < datetime.now():
        raise ValueError("in the past")
    if when > datetime.now() + timedelta(days=2):
        raise ValueError("too far ahead")
    return "ok"


def age(born: object) -> int:
    assert isinstance(born, date)
    return date.today().year - born.year


def sample(name: str) -> str | None:
    if datetime.now().second % 2:
        return None
    return name


def tomorrow() -> dt.date:
    return dt.date.fromordinal(dt.datetime.now(dt.timezone.utc).toordinal() + 1)


def lasts(until: int) -> bool:
    return seconds() < until


def hour() -> str:
    return time.strftime("%H")


def local_day(stamp: int) -> int:
    return datetime.fromtimestamp(stamp).day


def header() -> str:
    return email.utils.formatdate()


def rate() -> bool:
    start = time.time_ns()
    sum(range(1000))
    return 1 / (time.time_ns() - start) > 0


def wait() -> bool:
    end = time.time() + 0.01
    while time.time() < end:
        time.sleep(0.005)
    return True


def renew(expiry: date) -> None:
    if expiry > TODAY:
        raise ValueError("not yet due")


@dataclasses.dataclass
class Event:
    at: float = dataclasses.field(default_factory=time.time)

    def check(self) -> str:
        if self.at > time.time():
            raise ValueError("from the future")
        return "past"
