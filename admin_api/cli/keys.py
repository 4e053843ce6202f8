"""`keyturn keys`"""

from typing import Annotated, Any

from typer import Argument, Option, Typer

from admin_api.cli.client import connect
from admin_api.cli.options import DataDirectory, Json
from admin_api.cli.output import Columns, say, show, show_fields, show_page

commands = Typer(help="Manage API keys.", no_args_is_help=True)

KeyId = Annotated[str, Argument(metavar="ID", help="The key's id, from `keyturn keys list`.")]

_COLUMNS: Columns = {
    "ID": "id",
    "Name": "name",
    "Key": lambda key: f"{key['prefix']}…{key['last4']}",
    "Owner": "owner",
    "Scopes": lambda key: key["scopes"] or "All",
    "Status": "status",
    "Last used": lambda key: key["last_used_at"] or "Never",
}


@commands.command()
def create(
    name: Annotated[str, Argument(help="Who or what the key is for.")],
    owner: Annotated[str | None, Option(help="A username or id.")] = None,
    environment: str | None = None,
    scope: list[str] | None = None,
    expires_in: str | None = None,
    ip: list[str] | None = None,
    referrer: list[str] | None = None,
    requests_per_minute: int | None = None,
    requests_per_month: int | None = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Create a key, and show its secret once."""
    body = {
        "name": name,
        "owner": owner,
        "environment": environment or "live",
        "scopes": scope,
        "expires_in": expires_in,
        "ip_allowlist": ip,
        "referrers": referrer,
        "limits": {
            "requests_per_minute": requests_per_minute,
            "requests_per_month": requests_per_month,
        },
    }
    show(connect(data_dir).call("POST", "keys", body=body), as_json, _show_secret)


@commands.command("list")
def list_keys(
    search: Annotated[str | None, Option("--search", "-q")] = None,
    status: str | None = None,
    limit: int = 50,
    offset: int = 0,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """List keys, newest first."""
    page = connect(data_dir).call(
        "GET", "keys", q=search, status=status, limit=limit, offset=offset
    )
    show_page(page, as_json, _COLUMNS, "No keys match. Make one with `keyturn keys create NAME`.")


@commands.command()
def get(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show a key."""
    show(connect(data_dir).call("GET", "keys", key_id), as_json, show_fields)


@commands.command()
def revoke(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Revoke a key for good. Applications that use it lose access at once."""
    show(connect(data_dir).call("POST", "keys", key_id, "revoke"), as_json, f"Revoked {key_id}.")


def _show_secret(key: Any) -> None:
    say(
        f"The secret of {key['id']} ({key['name']}) is shown only this once:\n\n  {key['secret']}\n"
    )
