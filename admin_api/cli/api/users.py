"""`keyturn users`"""

import sys
from typing import Annotated, Any

from typer import Argument, Option, Typer

from admin_api.cli.api import options as o
from admin_api.cli.api.client import connect
from admin_api.cli.api.month import show_month
from admin_api.cli.api.rules import with_rules
from admin_api.cli.api.teams import DryRun, edit_or_dry_run
from admin_api.cli.options import DataDirectory, Json
from admin_api.cli.output import Columns, confirm, prompt_secret, show, show_fields, show_page, warn
from gateway.domain.errors import SetupError

commands = Typer(help="Manage people and services.", no_args_is_help=True)

User = Annotated[str, Argument(help="A username, email or id.")]
Email = Annotated[str | None, Option(help="Goes into tokens, and works as a name.")]
Subject = Annotated[str | None, Option(help="Link to this `sub` of the provider, or to 'none'.")]
Password = Annotated[
    bool, Option("--password", help="Set a password, which is asked for or piped in.")
]

_COLUMNS: Columns = {
    "Username": "username",
    "Email": "email",
    "Kind": "kind",
    "Roles": "roles",
    "Groups": "groups",
    "Status": lambda user: "disabled" if user["disabled"] else "active",
}


@commands.command()
@with_rules("user")
def create(
    username: str,
    email: Email = None,
    password: Password = False,
    oidc_subject: Subject = None,
    service: Annotated[bool, Option("--service", help="A program, which cannot log in.")] = False,
    role: o.Roles = None,
    group: o.Groups = None,
    rules: Any = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Create a user, with the role `user` unless you name others. Rules bind all their keys."""
    client = connect(data_dir)
    body = _fields(locals()) | {"kind": "service" if service else "person"}
    show(client.call("POST", "users", body=body), as_json, show_fields)


@commands.command("list")
def list_users(
    search: o.Search = None,
    limit: o.Limit = 50,
    offset: o.Offset = 0,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """List users."""
    page = connect(data_dir).call("GET", "users", q=search, limit=limit, offset=offset)
    show_page(page, as_json, _COLUMNS, "No users match.")


@commands.command()
def get(user: User, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show a user, with all their permissions."""
    show(connect(data_dir).call("GET", "users", user), as_json, show_fields)


@commands.command()
@with_rules("user")
def edit(
    user: User,
    username: Annotated[str | None, Option(help="A new name.")] = None,
    email: Email = None,
    password: Password = False,
    oidc_subject: Subject = None,
    role: o.Roles = None,
    group: o.Groups = None,
    rules: Any = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Change what you name. Keys that the user may no longer hold expire."""
    edit_or_dry_run("users", user, _fields(locals()), dry_run, as_json, data_dir)


@commands.command()
def invite(
    user: User,
    expires_in: Annotated[str | None, o.duration("How long the link works; 7d by default.")] = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Make a link that works once, at which a person sets a password and takes a first key."""
    body = o.request_body(expires_in=expires_in)
    invitation = connect(data_dir).call("POST", "users", user, "invitation", body=body)
    if not as_json:
        warn(f"Send them this link. It works once, until {invitation['expires_at'][:10]}.")
    show(invitation, as_json, invitation["url"])


@commands.command()
def usage(user: User, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show a user's month so far, and their budgets."""
    show(connect(data_dir).call("GET", "users", user, "usage"), as_json, show_month)


@commands.command()
def disable(user: User, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Stop a user's logins and keys until they are enabled."""
    show(
        connect(data_dir).call("PATCH", "users", user, body={"disabled": True}),
        as_json,
        f"Disabled {user}.",
    )


@commands.command()
def enable(user: User, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Let a disabled user, and their keys, work again."""
    show(
        connect(data_dir).call("PATCH", "users", user, body={"disabled": False}),
        as_json,
        f"Enabled {user}.",
    )


@commands.command()
def add_role(user: User, role: str, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Give a user one more role."""
    show(
        connect(data_dir).call("PUT", "users", user, "roles", role),
        as_json,
        f"Gave {user} the role {role}.",
    )


@commands.command()
def remove_role(
    user: User, role: str, as_json: Json = False, data_dir: DataDirectory = None
) -> None:
    """Take a role from a user. Keys that they may no longer hold expire."""
    show(
        connect(data_dir).call("DELETE", "users", user, "roles", role),
        as_json,
        f"Took the role {role} from {user}.",
    )


@commands.command()
def revoke_keys(
    user: User, yes: o.Yes = False, as_json: Json = False, data_dir: DataDirectory = None
) -> None:
    """Revoke all of a user's keys."""
    confirm(f"Revoke all of {user}'s keys for good?", yes)
    report = connect(data_dir).call("POST", "users", user, "revoke-keys")
    show(report, as_json, f"Keys revoked: {report['keys']}.")


@commands.command()
def delete(
    user: User, yes: o.Yes = False, as_json: Json = False, data_dir: DataDirectory = None
) -> None:
    """Delete a user and their keys."""
    confirm(f"Delete {user} and all their keys?", yes)
    show(connect(data_dir).call("DELETE", "users", user), as_json, f"Deleted {user}.")


@commands.command()
def login(username: str, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Print a login token, to use as KEYTURN_ADMIN_KEY. The password is asked for or piped in."""
    client = connect(data_dir, needs_key=False)
    response = client.call(
        "POST", "login", body={"username": username, "password": prompt_secret("Password: ")}
    )
    show(response, as_json, response["access_token"])


@commands.command()
def logout(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """End the login whose token is in KEYTURN_ADMIN_KEY."""
    show(connect(data_dir).call("POST", "logout"), as_json, "Logged out.")


@commands.command()
def me(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show who these commands act as."""
    show(
        connect(data_dir).call("GET", "me"),
        as_json,
        lambda caller: show_fields({**(caller.pop("user") or {}), **caller}),
    )


@commands.command()
def change_password(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Change your own password, while logged in. The old and the new are asked for or piped in."""
    client = connect(data_dir)
    body = {
        "current_password": prompt_secret("Current password: "),
        "new_password": _new_password(),
    }
    show(client.call("POST", "me", "password", body=body), as_json, "Changed. Log in again.")


def _fields(options: dict[str, Any]) -> dict[str, Any]:
    """The body for the options that `create` and `edit` share."""
    same = {name: options[name] for name in ("username", "email", "oidc_subject")}
    body: dict[str, Any] = o.request_body(**same, roles=options["role"], groups=options["group"])
    body |= options["rules"]
    return body | {"password": _new_password()} if options["password"] else body


def _new_password() -> str:
    password = prompt_secret("New password: ")
    if sys.stdin.isatty() and prompt_secret("Again: ") != password:
        raise SetupError("The two passwords differ.")
    return password
