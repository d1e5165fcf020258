"""Models with constraints, aliases, field types and validators."""

from datetime import date

from pydantic import BaseModel, Field, HttpUrl, field_validator, model_validator


class Guest(BaseModel):
    code: str = Field(pattern=r"^G-\d{4}$")
    age: int = Field(ge=18, le=120)
    country: str = Field(alias="from", min_length=2, max_length=2)
    page: HttpUrl

    @field_validator("country")
    @classmethod
    def check_country(cls, value):
        if value == "xx":
            raise ValueError("no such country")
        return value


class Stay(BaseModel):
    guest: Guest
    start: date
    nights: int = Field(alias="nightCount", gt=0)

    @model_validator(mode="after")
    def check_length(self):
        if self.nights > 30:
            raise ValueError("too long")
        return self


def rate(guest: Guest):
    return "senior" if guest.age > 64 else "full"


def parse(raw):
    if Stay.model_validate(raw).nights == 7:
        return "week"
    return "other"


def parse_guest(text):
    return "young" if Guest.model_validate_json(text).age < 25 else "old"
