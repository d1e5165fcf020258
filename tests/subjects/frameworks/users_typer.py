"""A typer application with another inside it, and annotated parameters."""

from enum import Enum
from pathlib import Path
from typing import Annotated, Optional

import typer

app = typer.Typer()
users = typer.Typer()
app.add_typer(users, name="users")


class Role(str, Enum):
    admin = "admin"
    guest = "visitor"


@app.callback()
def main(quiet: bool = False):
    if not quiet:
        print("starting")


@users.command()
def create(name: str, role: Role = Role.guest, age: Annotated[int, typer.Option(min=0, max=150)] = 30):
    if role is Role.admin and age < 18:
        raise typer.BadParameter("too young to be an admin")
    print(f"{name} is a {role.value}")


@app.command()
def count(files: list[str], config: Annotated[Optional[Path], typer.Option()] = None):
    if config is not None and config.is_file():
        print("configured")
    if len(files) > 1:
        raise typer.Exit(3)
