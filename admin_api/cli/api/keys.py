"""`keyturn keys`"""

import time
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

from admin_api.cli.api import options as o
from admin_api.cli.api.client import ApiError, connect
from admin_api.cli.api.month import cost_in, show_month
from admin_api.cli.api.reports import AUDIT_COLUMNS
from admin_api.cli.api.rules import with_rules
from admin_api.cli.options import DataDirectory, Json
from admin_api.cli.output import (
    Columns,
    confirm,
    prompt_secret,
    say,
    show,
    show_fields,
    show_page,
    show_table,
    warn,
)
from admin_api.spellings import parse_instant
from gateway.domain.errors import SetupError
from gateway.domain.keys import ENVIRONMENTS
from gateway.domain.times import rfc3339

commands = Typer(help="Manage API keys.", no_args_is_help=True)

KeyId = Annotated[
    str, Argument(metavar="KEY", help="The key's id, or its name if no other has it.")
]
ExpiresIn = Annotated[str | None, o.duration("Such as 90d or '1 year'; 'none' for never.")]
ExpiresAt = Annotated[
    str | None, Option(metavar="TIME", help="Such as 2030-01-31 or 2030-01-31T12:00:00Z.")
]
Metadata = Annotated[
    list[str] | None, Option(metavar="NAME=VALUE", help="Notes of your own. Replaces them all.")
]
Issuer = Annotated[str | None, Option(help="Take JWTs of this trusted issuer, not a secret.")]
Claims = Annotated[
    list[str] | None, Option(metavar="NAME=PATTERN", help="What such a JWT must say. Repeatable.")
]
TrackEndUsers = Annotated[bool | None, Option(help="Record usage for each end user.")]
Owner = Annotated[str | None, Option(help="A username or id.")]
Project = Annotated[str | None, Option(help="A project's name or id.")]


def _known_environment(text: str | None) -> str | None:
    if text is not None and text.lower() not in ENVIRONMENTS:
        raise SetupError(f"--environment: expected one of {', '.join(ENVIRONMENTS)}.")
    return text and text.lower()


Environment = Annotated[
    str | None, Option(help="live, test, staging or dev.", callback=_known_environment)
]

_COLUMNS: Columns = {
    "ID": "id",
    "Name": lambda key: key["name"] + " (admin)" * key["has_admin_rights"],
    "Status": lambda key: (
        key["status_reason"]
        if key["status"] == "active" and key["status_reason"]
        else key["status"]
    ),
    "Key": lambda key: _credential(key),
    "Owner": "owner",
    "Scopes": lambda key: key["scopes"] or "(ordinary)",
    "Last used": lambda key: (key["last_used_at"] or "Never")[:10],
    "Expires": lambda key: (key["expires_at"] or "Never")[:10],
    "Project": "project",
}


@commands.command()
@with_rules("key")
def create(
    name: Annotated[str, Argument(help="Who or what the key is for.")],
    owner: Owner = None,
    project: Project = None,
    environment: Environment = None,
    expires_in: ExpiresIn = None,
    expires_at: ExpiresAt = None,
    metadata: Metadata = None,
    rules: Any = None,
    track_end_users: TrackEndUsers = None,
    issuer: Issuer = None,
    claim: Claims = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Create a key, and show its secret once."""
    body = _terms(locals()) | o.request_body(owner=owner, environment=environment)
    show(connect(data_dir).call("POST", "keys", body=body), as_json, _show_secret)


@commands.command("list")
def list_keys(
    search: o.Search = None,
    status: Annotated[str | None, Option(help="active, disabled, expired or revoked.")] = None,
    owner: Owner = None,
    project: Project = None,
    environment: Environment = None,
    expiring_within_days: Annotated[
        int | None, Option(metavar="N", help="Will expire in N days.")
    ] = None,
    unused_for_days: Annotated[int | None, Option(metavar="N", help="Not used for N days.")] = None,
    quota_share: Annotated[
        float | None, Option(help="Used this share of a quota, such as 0.8.")
    ] = None,
    limit: o.Limit = 50,
    offset: o.Offset = 0,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """List keys, newest first. Searches names, owners and last fours."""
    query = {
        name: value
        for name, value in locals().items()
        if name not in ("search", "as_json", "data_dir")
    }
    page = connect(data_dir).call("GET", "keys", q=search, **query)
    show_page(page, as_json, _COLUMNS, "No keys match. Make one with `keyturn keys create NAME`.")


@commands.command()
def get(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show a key."""
    show(_call(data_dir, "GET", key_id), as_json, show_fields)


@commands.command()
@with_rules("key")
def edit(
    key_id: KeyId,
    name: Annotated[str | None, Option(help="A new name.")] = None,
    project: Annotated[str | None, Option(help="Move it to this project, or to 'none'.")] = None,
    owner: Annotated[str | None, Option(help="Hand it to this user. Its secret stays.")] = None,
    expires_in: ExpiresIn = None,
    expires_at: ExpiresAt = None,
    metadata: Metadata = None,
    rules: Any = None,
    track_end_users: TrackEndUsers = None,
    issuer: Issuer = None,
    claim: Claims = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Change what you name, and leave the rest."""
    body = _terms(locals()) | o.request_body(owner=owner)
    show(_call(data_dir, "PATCH", key_id, body=body), as_json, show_fields)


@commands.command()
def disable(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Stop a key until it is enabled."""
    show(_call(data_dir, "POST", key_id, "disable"), as_json, f"Disabled {key_id}.")


@commands.command()
def enable(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Let a disabled key work again."""
    show(_call(data_dir, "POST", key_id, "enable"), as_json, f"Enabled {key_id}.")


@commands.command()
def rotate(
    key_id: KeyId,
    overlap: Annotated[str | None, o.duration("Keep the old secret this long.")] = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Give a key a new secret. The old one stops at once, or after the overlap."""
    show(
        _call(data_dir, "POST", key_id, "rotate", body=o.request_body(overlap=overlap)),
        as_json,
        _show_secret,
    )


@commands.command()
def revoke(
    key_id: KeyId,
    descendants: Annotated[
        bool, Option("--descendants", help="Also the keys that it made.")
    ] = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Revoke a key for good. Applications that use it lose access at once."""
    response = _call(data_dir, "POST", key_id, "revoke", body={"descendants": descendants})
    show(response, as_json, f"Revoked {response['id']} ({response['name']}).")


@commands.command()
def revoke_leaked(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Revoke a key by its secret, which is asked for or piped in. Needs no admin key."""
    secret = prompt_secret("Secret: ")
    response = connect(data_dir, needs_key=False).call(
        "POST", "keys", "revoke-leaked", body={"secret": secret.strip()}
    )
    show(response, as_json, "Revoked." if response["keys"] else "It was revoked already.")


@commands.command()
def delete(
    key_id: KeyId, yes: o.Yes = False, as_json: Json = False, data_dir: DataDirectory = None
) -> None:
    """Delete a key. Its usage and audit rows stay."""
    confirm(f"Delete {key_id}?", yes)
    show(_call(data_dir, "DELETE", key_id), as_json, f"Deleted {key_id}.")


@commands.command()
def reveal(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show a secret again, if keep_encrypted_secrets kept it. This is audited."""
    response = _call(data_dir, "POST", key_id, "reveal")
    show(response, as_json, response["secret"])


@commands.command()
def usage(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Show a key's month so far, and why it was refused lately."""
    show(_call(data_dir, "GET", key_id, "usage"), as_json, _show_usage)


@commands.command()
def sources(key_id: KeyId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """List the networks and clients that have used a key."""
    found = _call(data_dir, "GET", key_id, "sources")
    items = [{"kind": kind[:-1], **source} for kind, some in found.items() for source in some]
    columns: Columns = {"Kind": "kind", "Name": "name", "Calls": "calls"}
    columns = {**columns, "First seen": "first_at", "Last seen": "last_at"}
    page = found if as_json else {"items": items, "total": len(items)}
    show_page(page, as_json, columns, "No call with this key is on record.")


@commands.command()
def audit(
    key_id: KeyId,
    limit: o.Limit = 50,
    offset: o.Offset = 0,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """List what was done to a key, newest first."""
    page = _call(data_dir, "GET", key_id, "audit", limit=limit, offset=offset)
    show_page(page, as_json, AUDIT_COLUMNS, "There are no entries.")


@commands.command()
def exchange(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Print a 15-minute JWT that stands for a key, whose secret is asked for or piped in."""
    client = connect(data_dir, needs_key=False).as_caller(prompt_secret("Secret: ").strip())
    response = client.call("POST", "exchange")
    show(response, as_json, response["access_token"])


@commands.command("import")
def import_keys(
    file: Annotated[
        Path, Argument(help="A spreadsheet, a dump, or a file of LiteLLM, Kong, one-api or nginx.")
    ],
    skip_existing: Annotated[
        bool, Option("--skip-existing", help="Pass over keys that are here.")
    ] = False,
    budgets: Annotated[
        bool, Option("--budgets", help="Carry the other product's budgets over too.")
    ] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Check and count; change nothing.")] = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Take over keys from another system: all of them, or none."""
    from admin_api.services.imports import key_files

    try:
        batch = key_files.read_keys(file.read_bytes(), time.time(), takes_budgets=budgets)
    except (ValueError, OSError) as error:
        problem = f"cannot read the file: {error.strerror}" if isinstance(error, OSError) else error
        raise SetupError(f"{file}: {problem}. Nothing was imported.") from None
    body = {"keys": [entry.fields for entry in batch.entries], "skip_existing": skip_existing}
    try:
        report = connect(data_dir).call(
            "POST", "keys", "import", body=body | o.request_body(dry_run=dry_run or None)
        )
    except ApiError as error:
        problem = key_files.with_places(str(error), batch.entries)
        raise SetupError(f"{file}: {problem} Nothing was imported.") from None
    for warning in batch.warnings:
        warn(warning)
    wording = (
        "Would import {imported}, and skip {skipped}."
        if dry_run
        else "Imported {imported}, and skipped {skipped}."
    )
    show(report, as_json, wording.format(**report))


def _call(data_dir: Path | None, method: str, key: str, *rest: str, **options: Any) -> Any:
    client = connect(data_dir)
    if not key.startswith("key_"):
        found = client.call("GET", "keys", name=key)["items"]
        found = [match for match in found if match["status"] != "revoked"] or found
        if len(found) != 1:
            problem = "Several keys have" if found else "No key has"
            raise SetupError(f"{problem} that name. Give an id from `keyturn keys list`.")
        key = found[0]["id"]
    return client.call(method, "keys", key, *rest, **options)


def _terms(options: dict[str, Any]) -> dict[str, Any]:
    """The body for the options that `create` and `edit` share."""
    names = ("name", "expires_in", "expires_at", "project", "track_end_users")
    same = {name: options[name] for name in names}
    if same["name"] is not None and not same["name"].strip():
        raise SetupError("The key's name is empty. Say who or what it is for, such as ci-bot.")
    if same["expires_at"] not in (None, o.NONE):
        same["expires_at"] = rfc3339(
            o.parsed("--expires-at", parse_instant, same["expires_at"]), "microseconds"
        )
    body: dict[str, Any] = o.request_body(**same) | options["rules"]
    if (claims := options["claim"] or []) or options["issuer"]:
        named = {name: pattern for name, _, pattern in (claim.partition("=") for claim in claims)}
        if not (options["issuer"] and named and all(named.values()) and len(named) == len(claims)):
            raise SetupError(
                "An identity is set whole: --issuer, and --claim NAME=PATTERN once for each name."
            )
        body["identity"] = {"issuer": options["issuer"], "claims": named}
    if (pairs := options["metadata"]) is not None:
        if any("=" not in pair for pair in pairs) and pairs != [o.NONE]:
            raise SetupError("--metadata takes NAME=VALUE.")
        body["metadata"] = dict(pair.split("=", 1) for pair in pairs if "=" in pair)
    return body


def _show_secret(key: Any) -> None:
    """Only the secret goes to standard output, so that `$(keyturn keys create …)` captures it."""
    if not key["secret"]:
        warn(f"Created {key['id']} ({key['name']}). It has no secret: send the issuer's JWT.")
        return
    warn(f"The secret of {key['id']} ({key['name']}) is shown only this once:")
    say(key["secret"])


def _show_usage(usage: Any) -> None:
    show_month(usage)
    refusals: Columns = {
        "Refused lately with": "code",
        "Times": "refusals",
        "Latest hour": "last_hour",
        "Model": "model",
        "From": "address",
        "Request": "request_id",
    }
    models: Columns = {
        "Model": "model",
        "Requests": "requests",
        "Tokens": "total_tokens",
        "Cost": cost_in,
        "Failed": "failed_requests",
    }
    for rows, columns in ((usage["models"], models), (usage["recent_refusals"], refusals)):
        if rows:
            say("")
            show_table(rows, columns)


def _credential(key: dict[str, Any]) -> str:
    if key.get("is_login"):
        return "Login"
    return "JWT" if key.get("identity") else f"{key['prefix']}…{key['last4']}"
