"""`keyturn status`, `keyturn usage` and `keyturn audit`."""

import sys
from typing import Annotated, Any

from typer import Option, Typer

from admin_api.cli.api import options as o
from admin_api.cli.api.client import connect
from admin_api.cli.api.month import cost_in
from admin_api.cli.options import DataDirectory, Json
from admin_api.cli.output import Columns, show_page, warn

commands = Typer()

_DIMENSIONS: dict[str, Columns] = {
    "key": {"ID": "key_id", "Key": lambda row: row["key"] or "(deleted)"},
    "owner": {"Owner": lambda row: row["owner"] or row["owner_id"]},
    "project": {"Project": lambda row: row["project"] or row["project_id"]},
}
_COUNTS: Columns = {
    "Requests": "requests",
    "Refused": "refusals",
    "Tokens in": "input_tokens",
    "Tokens out": "output_tokens",
    "Cost": cost_in,
    "Failed": "failed_requests",
    "Estimated calls": "estimated_requests",
    "Cached tokens": "cached_tokens",
}


@commands.command()
def status(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show each upstream's servers: their health, their load and their models."""
    page = connect(data_dir).call("GET", "upstreams")
    if not as_json:
        servers = [
            {**upstream, **server, "models": _some_of(upstream["models"])}
            | ({} if server.get("checked", True) else {"healthy": "unchecked"})
            for upstream in page["items"]
            for server in upstream["servers"]
        ]
        page = {"items": servers, "total": len(servers)}
    columns: Columns = {
        "Upstream": "name",
        "Server": "url",
        "Healthy": "healthy",
        "In flight": "in_flight",
        "Queued": "queued",
        "Upstream's models": "models",
    }
    show_page(page, as_json, columns, "No gateway is running.")
    for server_row in page["items"]:
        if server_row.get("cause"):
            warn(f"{server_row['url']} is down: {server_row['cause']}")


@commands.command()
def usage(
    by: Annotated[
        str,
        Option(
            help="With commas, any of key, owner, project, model, upstream, end_user, tool, month, "
            "day and hour."
        ),
    ] = "key",
    since: o.Since = None,
    until: o.Since = None,
    key: o.OnlyKey = None,
    owner: o.OnlyOwner = None,
    project: o.OnlyProject = None,
    model: o.OnlyModel = None,
    upstream: o.OnlyUpstream = None,
    end_user: o.OnlyEndUser = None,
    tool: Annotated[str | None, Option(help="Only calls of this MCP tool.")] = None,
    limit: o.Limit = 100,
    offset: o.Offset = 0,
    csv: Annotated[bool, Option("--csv", help="Print every row as CSV.")] = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Sum requests, tokens and cost, by default over the last 30 days."""
    query = o.query_of(locals())
    report = connect(data_dir).call("GET", "usage", **query, format="csv" if csv else None)
    if csv:
        sys.stdout.write(report)
        return
    columns: dict[str, Any] = {}
    for name in map(str.strip, by.split(",")):
        columns |= _DIMENSIONS.get(name, {name.replace("_", " ").capitalize(): name})
    show_page(
        report,
        as_json,
        {**columns, **_COUNTS},
        "No usage in this period. It shows a few seconds after a call.",
    )
    if (since or until) and not as_json:
        period = f"from {report['since']} to {report['until'] or 'now'}"
        warn(f"Usage is kept by the hour, and old usage by the day, so this is {period}.")


@commands.command()
def audit(
    search: o.Search = None,
    actor: Annotated[
        str | None, Option(help="Who did it: a username, or a user's or key's id.")
    ] = None,
    action: Annotated[
        str | None, Option(help="Such as key.revoke, or key for all of that kind.")
    ] = None,
    target: Annotated[str | None, Option(help="The id of what was changed.")] = None,
    since: o.Since = None,
    until: o.Since = None,
    limit: o.Limit = 50,
    offset: o.Offset = 0,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """List changes and logins, newest first."""
    query = o.query_of(locals(), "search")
    show_page(
        connect(data_dir).call("GET", "audit", q=search, **query),
        as_json,
        AUDIT_COLUMNS,
        "No entries match.",
    )


def _some_of(names: list[str], limit: int = 6) -> str:
    return ", ".join(names[:limit]) + f" and {len(names) - limit} more" * (len(names) > limit)


def _gist(entry: Any) -> Any:
    before, after = entry["before"], entry["after"]
    whole = after or before or {}
    return after if before and after else whole.get("name") or whole.get("username")


AUDIT_COLUMNS: Columns = {
    "When": "at",
    "Who": "actor",
    "Action": "action",
    "ID": "target_id",
    "What": _gist,
}
