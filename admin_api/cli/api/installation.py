"""`keyturn settings`, `keyturn webhooks` and `keyturn signing-keys`."""

from typing import Annotated

from typer import Exit, Option, Typer

from admin_api.cli.api import options as o
from admin_api.cli.api.client import connect
from admin_api.cli.options import DataDirectory, Json
from admin_api.cli.output import Columns, show, show_fields, show_page

settings = Typer(help="Manage the policies for keys.", no_args_is_help=True)
signing_keys = Typer(help="Manage the keys that sign tokens.", no_args_is_help=True)
webhooks = Typer(help="Try the webhooks, and see what they were sent.", no_args_is_help=True)

_DELIVERY: Columns = {"Webhook": "webhook", "Status": "status", "Result": "last_result"}


@webhooks.command("test")
def send_sample(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Send a sample event to every webhook. It fails if any does not take it."""
    page = connect(data_dir).call("POST", "webhooks", "test")
    show_page(page, as_json, _DELIVERY, "")
    if any(delivery["status"] != "delivered" for delivery in page["items"]):
        raise Exit(1)


@webhooks.command()
def deliveries(
    search: o.Search = None,
    limit: o.Limit = 50,
    offset: o.Offset = 0,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """List the last week's events, newest first."""
    page = connect(data_dir).call(
        "GET", "webhooks", "deliveries", q=search, limit=limit, offset=offset
    )
    columns: Columns = {"When": "created_at", "Event": "type", **_DELIVERY, "Tries": "attempts"}
    show_page(page, as_json, columns, "No event has been sent.")


@settings.command()
def get(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show the policies, and how many keys still depend on an old master secret."""
    show(connect(data_dir).call("GET", "settings"), as_json, show_fields)


@settings.command()
def edit(
    max_key_lifetime: Annotated[str | None, o.duration("Such as 90d; 'none' lifts it.")] = None,
    self_service_limit: Annotated[
        int | None, Option(metavar="N", help="Live keys that a person may make; 0 lifts it.")
    ] = None,
    max_sign_in_age: Annotated[
        str | None, o.duration("Stop the keys of those not signed in since.")
    ] = None,
    month_starts: Annotated[
        str | None, Option(metavar="WORD", help="first, for the calendar month, or creation.")
    ] = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Change a policy. Existing keys keep their expiry."""
    body = o.request_body(
        max_key_lifetime=max_key_lifetime,
        self_service_limit=self_service_limit,
        max_sign_in_age=max_sign_in_age,
        month_starts=month_starts,
    )
    show(connect(data_dir).call("PATCH", "settings", body=body), as_json, show_fields)


@signing_keys.command("list")
def list_signing_keys(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """List the published signing keys."""
    columns = {
        "ID": "kid",
        "Algorithm": "algorithm",
        "Status": "status",
        "Signs from": "signs_from",
        "Retires": "retires_at",
    }
    show_page(connect(data_dir).call("GET", "signing-keys"), as_json, columns, "There are none.")


@signing_keys.command()
def rotate(
    emergency: Annotated[
        bool, Option("--emergency", help="Sign at once. Then withdraw the old key.")
    ] = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Publish a new key, which signs once verifiers have had time to fetch it."""
    show(
        connect(data_dir).call("POST", "signing-keys", "rotate", body={"emergency": emergency}),
        as_json,
        show_fields,
    )


@signing_keys.command()
def withdraw(kid: str, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Stop publishing a retiring key now, so that what it signed no longer verifies."""
    show(connect(data_dir).call("DELETE", "signing-keys", kid), as_json, f"Withdrew {kid}.")
