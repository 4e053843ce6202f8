"""`keyturn calls` and `keyturn top`."""

import shutil
import sys
import time
from typing import Annotated, Any

from typer import Argument, Option, Typer

from admin_api.call_stories import spell_time, what_happened, where_the_time_went
from admin_api.cli.api import options as o
from admin_api.cli.api.client import connect
from admin_api.cli.api.month import cost_in
from admin_api.cli.options import DataDirectory, Json
from admin_api.cli.output import Columns, redrawn, say, show, show_fields, show_records, warn
from gateway.domain.errors import SetupError
from gateway.domain.money import spell_amount
from gateway.domain.request_ids import find_request_id

commands = Typer(help="See what happened to calls, and cancel them.", no_args_is_help=True)
top_command = Typer()


def _request_id(pasted: str) -> str:
    if id := find_request_id(pasted):
        return id
    raise SetupError("This is not a request id. Copy it from x-request-id or from the list.")


CallId = Annotated[
    str, Argument(metavar="ID", help="The call's x-request-id.", callback=_request_id)
]
Session = Annotated[str | None, Option(help="Only the calls of this session.")]

_REDRAW_INTERVAL = 1.0
_WIDE, _LINES_PER_CALL = 150, 3  # on a narrower terminal, a call may take several lines


def _began(call: Any) -> str:
    return f"{call['started_at'][:10]} {call['started_at'][11:19]}Z"


def _why(call: Any) -> Any:
    return (
        call["cause"] or call["error"] or (call["status"] if call["outcome"] == "failed" else None)
    )


_ENDED: Columns = {
    "Began": _began,
    "Owner": "owner",
    "Outcome": "outcome",
    "Request id": "id",
    "Model": lambda call: call["model"] or call["path"],
    "Key": "key_name",
    "From": "address",
    "Took": lambda call: spell_time(call["duration_ms"]),
    "Tokens": lambda call: call["input_tokens"] + call["output_tokens"],
    "Cost": lambda call: "unpriced" if call["cost"] is None else spell_amount(call["cost"]),
    "Upstream": "upstream",
    "Client": "user_agent",
    "Why": _why,
}
_RUNNING: Columns = {
    "Owner": "owner",
    "State": "state",
    "Age": lambda call: spell_time(call["duration_ms"]),
    "Request id": "id",
    "Model": lambda call: call["model"] or call["path"],
    "Server": lambda call: call["server"] or call["upstream"],
    "Key": "key_name",
}


@commands.command("list")
def list_calls(
    key: o.OnlyKey = None,
    owner: o.OnlyOwner = None,
    project: o.OnlyProject = None,
    model: o.OnlyModel = None,
    upstream: o.OnlyUpstream = None,
    session: Session = None,
    end_user: o.OnlyEndUser = None,
    address: Annotated[
        str | None, Option(help="Only calls from this address, /24 or IPv6 /48.")
    ] = None,
    outcome: Annotated[
        str | None, Option(help="One of ok, refused, failed, cancelled and abandoned.")
    ] = None,
    since: o.Since = None,
    until: o.Since = None,
    before: Annotated[
        str | None, Option(metavar="ID", help="Only calls that began before this one.")
    ] = None,
    limit: o.Limit = 50,
    csv: Annotated[bool, Option("--csv", help="Print up to 100,000 rows as CSV.")] = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """List the calls that have ended, newest first."""
    query = o.query_of(locals())
    page = connect(data_dir).call("GET", "calls", **query, format="csv" if csv else None)
    if csv:
        sys.stdout.write(page)
    else:
        show(page, as_json, _show_page if page["items"] else "No call on record matches.")


@commands.command()
def get(call_id: CallId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """Say what happened to a call, and where its time went."""
    show(connect(data_dir).call("GET", "calls", call_id), as_json, _show_call)


@commands.command()
def cancel(call_id: CallId, as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """End a running or queued call."""
    show(connect(data_dir).call("POST", "calls", call_id, "cancel"), as_json, "Cancelled.")


@top_command.command()
def top(
    key: o.OnlyKey = None,
    owner: o.OnlyOwner = None,
    project: o.OnlyProject = None,
    model: o.OnlyModel = None,
    upstream: o.OnlyUpstream = None,
    session: Session = None,
    limit: o.Limit = 200,
    once: Annotated[bool, Option("--once", help="Print the list and exit, as in a pipe.")] = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Watch the calls that are running and queued on all gateways, oldest first."""
    query, client = o.query_of(locals(), "once"), connect(data_dir)
    page = client.call("GET", "calls", "running", **query)
    if once or as_json or not sys.stdout.isatty():
        return show(page, as_json, _show_running)
    with redrawn() as clear:
        while True:
            clear()
            width, height = shutil.get_terminal_size()
            _show_running(page, (height - 3) // (1 if width >= _WIDE else _LINES_PER_CALL))
            time.sleep(_REDRAW_INTERVAL)
            page = client.call("GET", "calls", "running", **query)


def _show_page(page: Any) -> None:
    show_records(page["items"], _ENDED, heads=4)
    if sums := page["sums"]:
        warn(
            f"Matching calls of this session: {sums['calls']}. "
            f"Cost, {page['currency']}: {cost_in(sums)}."
        )
    if page["next"]:
        warn(f"For older calls, add --before {page['next']}")


def _show_running(page: Any, room: int | None = None) -> None:
    if not page["items"]:
        return say("No call is running. One shows here once it is a second or two old.")
    shown = page["items"][:room]
    show_records(shown, _RUNNING, heads=4)
    if len(shown) < page["total"]:
        warn(f"Showing the oldest {len(shown)} of {page['total']}.")
    return None


def _show_call(call: Any) -> None:
    times = where_the_time_went(call)
    story = {"What happened": what_happened(call), "Message": call["error"], "Cause": call["cause"]}
    show_fields({name: text for name, text in story.items() if text})
    show_fields({stage: spell_time(ms) for stage, ms in times.items()})
    say("")
    facts = {name: value for name, value in call.items() if name not in ("error", "cause")}
    show_fields(facts | {"started_at": _began(call)})
