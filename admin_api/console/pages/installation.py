"""The upstreams, the webhooks, the audit trail and the settings."""

from aiohttp import web

from admin_api.console.forms import Form
from admin_api.console.page_context import PageContext, Pages
from admin_api.services.events import deliveries
from admin_api.services.fields import Paging
from admin_api.services.installation import audit, signing_keys, upstreams
from admin_api.services.keys import policies
from admin_api.web.parsing import validate

pages = Pages()


@pages("GET", "/upstreams")
async def show_upstreams(ctx: PageContext) -> web.Response:
    return ctx.render("upstreams", upstreams=(await upstreams.search(*ctx.service_args)).items)


@pages("GET", "/webhooks")
async def show_webhooks(ctx: PageContext) -> web.Response:
    page = await deliveries.search(*ctx.service_args, validate(Paging, ctx.paging))
    return ctx.render("webhooks", page=page, webhooks=ctx.core.settings.webhooks)


@pages("POST", "/webhooks/test")
async def send_sample(ctx: PageContext) -> web.Response:
    sent = await deliveries.send_sample(*ctx.service_args)
    taken = sum(delivery.status == "delivered" for delivery in sent.items)
    return ctx.redirect("/webhooks", f"{taken} of {sent.total} took the sample.")


@pages("GET", "/audit")
async def show_audit(ctx: PageContext) -> web.Response:
    filters = ctx.filters
    query = {**ctx.paging, **{name: filters.text(name) for name in ("actor", "action", "since")}}
    return ctx.render(
        "audit",
        filters,
        page=await audit.search(*ctx.service_args, validate(audit.AuditQuery, query)),
    )


@pages("GET POST", "/settings")
async def show_settings(ctx: PageContext) -> web.Response:
    settings, form = await policies.get(*ctx.service_args), ctx.form
    if ctx.is_post:
        with form.catching():
            edit = {
                "max_key_lifetime": form.duration("max_key_lifetime"),
                "max_sign_in_age": form.duration("max_sign_in_age"),
                "self_service_limit": form.number("self_service_limit"),
                "month_starts": form.text("month_starts"),
            }
            spec = validate(policies.PolicyEdit, {k: edit[k] for k in edit if form.changed(k)})
            await policies.edit(
                *ctx.service_args, spec, lambda current: ctx.form.reconciled(_form_of(current))
            )
            return ctx.redirect("/settings", "Saved the policies.")
    else:
        form = _form_of(settings)
    return ctx.render(
        "settings",
        form,
        settings=settings,
        signing_keys=(await signing_keys.search(*ctx.service_args)).items,
    )


@pages("POST", "/signing-keys/rotate")
async def rotate_signing_key(ctx: PageContext) -> web.Response:
    spec = signing_keys.SigningKeyRotation(emergency=bool(ctx.form["emergency"]))
    key = ctx.unwrap(await signing_keys.rotate(*ctx.service_args, spec))
    return ctx.redirect("/settings", f"Published the signing key {key.kid}.")


@pages("POST", "/signing-keys/{kid}/withdraw")
async def withdraw_signing_key(ctx: PageContext) -> web.Response:
    ctx.unwrap(await signing_keys.withdraw(*ctx.service_args, ctx["kid"]))
    return ctx.redirect("/settings", "Withdrew the signing key.")


def _form_of(settings: policies.SettingsView) -> Form:
    return Form.showing(settings.model_dump(include=set(policies.Policy._fields)))
