"""Nested groups, a context object, choices, ranges, files, prompts and callbacks."""

import click


def check_tag(ctx, param, value):
    if value is not None and not value.startswith("#"):
        raise click.BadParameter("must start with #")
    return value


@click.group(invoke_without_command=True)
@click.option("-v", "--verbose", count=True)
@click.pass_context
def cli(ctx, verbose):
    ctx.obj = {"verbose": verbose}
    if ctx.invoked_subcommand is None:
        click.echo("no command")


@cli.group()
def note():
    pass


@note.command("add")
@click.argument("words", nargs=-1)
@click.option("--tag", callback=check_tag)
@click.option("--level", type=click.IntRange(1, 9), default=1)
@click.pass_obj
def add_note(settings, words, tag, level):
    if not words:
        raise click.UsageError("nothing to add")
    if level == 7:
        click.echo("urgent")
    if settings["verbose"]:
        click.echo(f"tagged {tag}")


@note.command()
@click.argument("source", type=click.File())
@click.option("--format", "style", type=click.Choice(["plain", "upper"]), required=True)
def show(source, style):
    for line in source:
        click.echo(line.upper() if style == "upper" else line)


@cli.command()
@click.option("--size", nargs=2, type=int)
def wipe(size):
    if size and size[0] > size[1]:
        raise click.ClickException("wrong order")
    if click.confirm("Sure?"):
        click.echo("wiped")
