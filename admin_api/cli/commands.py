"""Every command."""

from importlib.metadata import version
from typing import Annotated

from typer import Exit, Option, Typer

from admin_api.cli.api import calls, installation, keys, reports, teams, users
from admin_api.cli.maintenance import commands as maintenance
from admin_api.cli.output import say
from admin_api.cli.serving import commands as serving
from admin_api.cli.terminal import commands as terminal

# Typer's own tracebacks print local variables, and those hold secrets.
app = Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(serving.commands)
app.add_typer(terminal.commands)
app.add_typer(maintenance.commands)
app.add_typer(reports.commands)
app.add_typer(calls.top_command)
for _name, _commands in {
    "keys": keys.commands,
    "calls": calls.commands,
    "users": users.commands,
    "groups": teams.groups,
    "roles": teams.roles,
    "projects": teams.projects,
    "settings": installation.settings,
    "webhooks": installation.webhooks,
    "signing-keys": installation.signing_keys,
}.items():
    app.add_typer(_commands, name=_name)


def _show_version(is_requested: bool) -> None:
    if is_requested:
        say(f"keyturn {version('keyturn')}")
        raise Exit


@app.callback()
def _keyturn(
    _: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """An authenticating reverse proxy for LLM endpoints."""
