"""Options of the commands that call the admin API."""

from typing import Annotated, Any

from typer import Option

from gateway.domain.errors import SetupError

NONE = "none"  # clears a list or a value


def _listed(name: str, help: str) -> Any:
    return Option(name, metavar="LIST", help=f"{help} Repeat it or use commas; '{NONE}' clears.")


Scopes = Annotated[list[str] | None, _listed("--scope", "Such as chat, read:models or *.")]
Tools = Annotated[list[str] | None, _listed("--tool", "An MCP tool, or a pattern with *.")]
Models = Annotated[list[str] | None, _listed("--model", "A name, or a pattern with *.")]
Addresses = Annotated[list[str] | None, _listed("--ip", "An address or a network.")]
Referrers = Annotated[list[str] | None, _listed("--referrer", "Such as *.example.com.")]
Roles = Annotated[list[str] | None, _listed("--role", "Replaces the roles.")]
Groups = Annotated[list[str] | None, _listed("--group", "Replaces the groups.")]
Members = Annotated[list[str] | None, _listed("--member", "Replaces the members.")]
Permissions = Annotated[list[str] | None, _listed("--permission", "Replaces the permissions.")]
Search = Annotated[str | None, Option("--search", "-q", help="Text to look for.")]
Limit = Annotated[int, Option(help="How many to show.")]
Offset = Annotated[int, Option(help="How many to skip.")]
Yes = Annotated[bool, Option("--yes", "-y", help="Do not ask on a terminal.")]
Since = Annotated[str | None, Option(help="A date, a time, or how long ago, such as 7d.")]


def given(**fields: Any) -> dict[str, Any]:
    """A request's body: what was given, with lists split and `none` as null."""
    body: dict[str, Any] = {}
    for name, value in fields.items():
        if isinstance(value, list):
            entries = [entry.strip() for it in value for entry in it.split(",") if entry.strip()]
            if not entries:  # an unset shell variable must not lift a rule
                raise SetupError(f"The list of {name} is empty. To clear it, write '{NONE}'.")
            body[name] = [] if entries == [NONE] else entries
        elif value is not None and value != {}:
            body[name] = None if value == NONE and name not in ("name", "username") else value
    return body
