"""Options of the commands that call the admin API."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Annotated, Any, TypeVar

from typer import CallbackParam, Option

from admin_api.cli.output import warn
from admin_api.spellings import check_has_unit
from gateway.domain.errors import SetupError

T = TypeVar("T")

NONE = "none"  # clears a list or a value


def list_option(name: str, help: str) -> Any:
    return Option(name, metavar="LIST", help=f"{help} Repeat it or use commas; '{NONE}' clears.")


def parsed(flag: str, parse: Callable[[str], T], text: str) -> T:
    try:
        return parse(text)
    except ValueError as error:
        raise SetupError(f"{flag}: {error}.") from None


def _with_a_unit(option: CallbackParam, text: str | None) -> str | None:
    flag = option.opts[0]
    if text and text != NONE and (warning := parsed(flag, check_has_unit, text)):
        warn(f"{flag}: {warning}.")
    return text


def duration(help: str) -> Any:
    return Option(metavar="DURATION", help=help, callback=_with_a_unit)


def _time_or_duration(option: CallbackParam, text: str | None) -> str | None:
    if text and re.fullmatch(r"[0-9]{1,2}(:[0-9]{2}){1,2}", text):
        return f"{datetime.now(UTC):%Y-%m-%d}T{'0' * (text[1] == ':')}{text}"
    return _with_a_unit(option, text) if text and text.isdecimal() and len(text) < 8 else text


Roles = Annotated[list[str] | None, list_option("--role", "Replaces the roles.")]
Groups = Annotated[list[str] | None, list_option("--group", "Replaces the groups.")]
Members = Annotated[list[str] | None, list_option("--member", "Replaces the members.")]
Permissions = Annotated[list[str] | None, list_option("--permission", "Replaces the permissions.")]
Search = Annotated[str | None, Option("--search", "-q", help="Text to look for.")]
Limit = Annotated[int, Option(help="How many to show.")]
Offset = Annotated[int, Option(help="How many to skip.")]
Yes = Annotated[bool, Option("--yes", "-y", help="Do not ask on a terminal.")]
Since = Annotated[
    str | None,
    Option(
        help="In UTC, such as 2030-01-31, 2030-01-31T14:05 or today's 14:05; or "
        "how long ago, such as 7d.",
        callback=_time_or_duration,
    ),
]
OnlyKey = Annotated[str | None, Option(help="Only this key, by id or name.")]
OnlyOwner = Annotated[str | None, Option(help="Only this user's keys.")]
OnlyProject = Annotated[str | None, Option(help="Only this project's keys.")]
OnlyModel = Annotated[str | None, Option(help="Only this model.")]
OnlyUpstream = Annotated[str | None, Option(help="Only what this upstream served.")]
OnlyEndUser = Annotated[str | None, Option(help="Only this end user.")]


def query_of(arguments: dict[str, Any], *left_out: str) -> dict[str, Any]:
    """Takes a command's `locals()`, and returns those that the API has under the same name."""
    own = ("csv", "as_json", "data_dir", *left_out)
    return {name: value for name, value in arguments.items() if name not in own}


def request_body(**fields: Any) -> dict[str, Any]:
    """Builds a request body from the options that were set. Splits lists; `none` is null."""
    body: dict[str, Any] = {}
    for name, value in fields.items():
        if isinstance(value, list):
            entries = [
                entry.strip() for text in value for entry in text.split(",") if entry.strip()
            ]
            if not entries:  # an unset shell variable must not lift a rule
                raise SetupError(f"The list of {name} is empty. To clear it, write '{NONE}'.")
            body[name] = [] if entries == [NONE] else entries
        elif value is not None and value != {}:
            body[name] = None if value == NONE and name not in ("name", "username") else value
    return body
