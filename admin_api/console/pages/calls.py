"""The history of calls, one call's page, and the calls that are running."""

from typing import Any

from aiohttp import web

from admin_api.call_stories import what_happened, where_the_time_went
from admin_api.console.page_context import PAGE_SIZE, PageContext, Pages
from admin_api.console.pages import choices
from admin_api.services.history import calls
from admin_api.services.history.models import CallQuery, RunningQuery
from admin_api.web.downloads import calls_csv
from admin_api.web.parsing import validate
from gateway.domain.errors import Code, Refusal
from gateway.domain.request_ids import find_request_id

pages = Pages()

_FILTERS = [name for name in CallQuery.model_fields if name not in ("limit", "format")]
_MAX_RUNNING = 200


def _query(ctx: PageContext) -> CallQuery:
    filters: dict[str, Any] = {name: ctx.filters.text(name) for name in _FILTERS}
    return validate(CallQuery, {**filters, "limit": 2 * PAGE_SIZE})


@pages("GET", "/calls")
async def list_calls(ctx: PageContext) -> web.Response:
    form, page = ctx.filters, None
    if pasted := form.text("q"):
        if id := find_request_id(pasted):
            return ctx.redirect(f"/calls/{id}")
        form.errors["q"] = "This is not a request id. Copy it from x-request-id, or from the error."
    else:
        try:
            page = await calls.search(*ctx.service_args, _query(ctx))
        except Refusal as refusal:
            if refusal.param not in _FILTERS:
                raise
            form.errors[refusal.param] = refusal.message.removeprefix(f"{refusal.param}: ")
    return ctx.render(
        "calls",
        form,
        status=400 if form.errors else 200,
        page=page,
        projects=await choices.projects(ctx),
        owners=await choices.owners(ctx),
    )


@pages("GET", "/calls.csv")
async def download_calls(ctx: PageContext) -> web.Response:
    return await calls_csv(*ctx.service_args, _query(ctx))


@pages("GET", "/running")
async def list_running(ctx: PageContext) -> web.Response:
    page = await calls.running(*ctx.service_args, RunningQuery(limit=_MAX_RUNNING))
    return ctx.render("running", page=page)


@pages("GET", "/calls/{id}")
async def show_call(ctx: PageContext) -> web.Response:
    call = await calls.get(*ctx.service_args, ctx["id"])
    facts = dict(call)
    return ctx.render(
        "call", call=call, story=what_happened(facts), times=where_the_time_went(facts)
    )


@pages("POST", "/calls/{id}/cancel")
async def cancel_call(ctx: PageContext) -> web.Response:
    try:
        ctx.unwrap(await calls.cancel(*ctx.service_args, ctx["id"]))
    except Refusal as refusal:
        if refusal.code is not Code.CONFLICT:
            raise
        return ctx.redirect("/running", refusal.message)
    return ctx.redirect("/running", "Cancelled the call. It leaves this list within 2 seconds.")
