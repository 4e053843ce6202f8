"""How a person connects their tools, and the page on which they approve a terminal's login."""

import re
from typing import Any

from aiohttp import web

from admin_api.console.forms import Form
from admin_api.console.page_context import PageContext, Pages
from admin_api.services.installation import upstreams
from admin_api.services.people import devices, identity
from admin_api.services.permissions import CREATE_GLOBAL_KEYS
from admin_api.services.usage import budgets
from admin_api.web.context import admin_url
from gateway.domain.errors import Code, Refusal

pages = Pages()

# A server chooses its models' names, and these go into lines that are pasted into a shell.
_PLAIN_NAME = re.compile(r"\w[\w./:@-]{0,127}", re.ASCII)


@pages("GET", "/connect")
async def connect(ctx: PageContext) -> web.Response:
    return await render_connect(ctx)


async def render_connect(ctx: PageContext, **values: Any) -> web.Response:
    offers = await upstreams.offers_to(*ctx.service_args)
    names = [offer["model"] for offer in offers if _PLAIN_NAME.fullmatch(offer["model"])]
    chosen = ctx.request.query.get("model")
    return ctx.render(
        "connect",
        offers=offers,
        choices=names,
        model=chosen if chosen in names else next(iter(names), None),
        month=await budgets.of_user(*ctx.service_args, ctx.actor.user_id or ""),
        admin_url=admin_url(ctx.request),
        **values,
    )


@pages("GET POST", "/device")
async def approve_device(ctx: PageContext) -> web.Response:
    form, device = ctx.form if ctx.is_post else Form(ctx.request.query.items()), None
    with form.catching():
        if typed := form.text("user_code"):
            device = await devices.find(*ctx.service_args, typed)
        if device and ctx.is_post:
            return await _decide(ctx, device)
    user = (await identity.describe(*ctx.service_args)).user
    projects = [(name, name) for name in user.projects] if user else []
    if user and CREATE_GLOBAL_KEYS in user.permissions:
        projects.insert(0, ("", "None"))
    return ctx.render("device", form, device=device, projects=projects)


async def _decide(ctx: PageContext, device: devices.Device) -> web.Response:
    if (decision := ctx.form["decision"]) not in ("approve", "deny"):
        raise Refusal(Code.BAD_REQUEST, "Press Approve or Deny.")
    approve = decision == "approve"
    await devices.decide(*ctx.service_args, device, ctx.form.text("project"), approve=approve)
    if approve:
        return ctx.redirect("/connect", "Approved. You can go back to your terminal.")
    return ctx.redirect("/connect", "Denied. That terminal got no access.")
