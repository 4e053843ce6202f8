"""`/calls`, and where a key is used from."""

from aiohttp import web

from admin_api.rest.operations import Operations
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Written
from admin_api.services.fields import Page
from admin_api.services.history import calls, summaries
from admin_api.services.history.models import (
    CallPage,
    CallQuery,
    CallView,
    Cancellation,
    KeySources,
    RunningQuery,
)
from admin_api.web.downloads import calls_csv

operation = Operations("Calls")


@operation("GET", "/calls")
async def list_calls(core: Core, actor: Actor, query: CallQuery) -> CallPage | web.Response:
    """List the calls that have ended, the most recently begun first."""
    return await (calls_csv if query.format == "csv" else calls.search)(core, actor, query)


@operation("GET", "/calls/running")
async def list_running_calls(core: Core, actor: Actor, query: RunningQuery) -> Page[CallView]:
    """List the calls that are running or queued on any gateway, oldest first."""
    return await calls.running(core, actor, query)


@operation("GET", "/calls/{id}")
async def get_call(core: Core, actor: Actor, id: str) -> CallView:
    """Read a call by its request id."""
    return await calls.get(core, actor, id)


@operation("POST", "/calls/{id}/cancel")
async def cancel_call(core: Core, actor: Actor, id: str) -> Written[Cancellation]:
    """End a running or queued call, and close its connection to the upstream."""
    return await calls.cancel(core, actor, id)


@operation("GET", "/keys/{id}/sources")
async def get_key_sources(core: Core, actor: Actor, id: str) -> KeySources:
    """List the networks and clients that have used a key."""
    return await summaries.sources_of(core, actor, id)
