"""The upstreams, the webhooks, the audit trail and the settings."""

from aiohttp import web

from admin_api.console.forms import Form
from admin_api.console.visit import Pages, Visit
from admin_api.services.events import deliveries
from admin_api.services.fields import Paging
from admin_api.services.installation import audit, signing_keys, upstreams
from admin_api.services.keys import policies
from admin_api.web.parsing import validate

pages = Pages()


@pages("GET", "/upstreams")
async def show_upstreams(visit: Visit) -> web.Response:
    return visit.page("upstreams", upstreams=(await upstreams.search(*visit.on)).items)


@pages("GET", "/webhooks")
async def show_webhooks(visit: Visit) -> web.Response:
    page = await deliveries.search(*visit.on, validate(Paging, visit.paging))
    return visit.page("webhooks", page=page, webhooks=visit.core.settings.webhooks)


@pages("POST", "/webhooks/test")
async def send_sample(visit: Visit) -> web.Response:
    sent = await deliveries.send_sample(*visit.on)
    taken = sum(delivery.status == "delivered" for delivery in sent.items)
    return visit.go("/webhooks", f"{taken} of {sent.total} took the sample.")


@pages("GET", "/audit")
async def show_audit(visit: Visit) -> web.Response:
    filters = visit.filters
    query = {**visit.paging, **{name: filters.text(name) for name in ("actor", "action", "since")}}
    return visit.page(
        "audit", filters, page=await audit.search(*visit.on, validate(audit.AuditQuery, query))
    )


@pages("GET POST", "/settings")
async def show_settings(visit: Visit) -> web.Response:
    settings, form = await policies.get(*visit.on), visit.form
    if visit.is_post:
        with form.catching():
            edit = {
                "max_key_lifetime": form.duration("max_key_lifetime"),
                "max_sign_in_age": form.duration("max_sign_in_age"),
                "self_service_limit": form.number("self_service_limit"),
            }
            spec = validate(policies.PolicyEdit, {k: edit[k] for k in edit if form.changed(k)})
            await policies.edit(
                *visit.on, spec, lambda current: visit.form.reconciled(_form_of(current))
            )
            return visit.go("/settings", "Saved the policies.")
    else:
        form = _form_of(settings)
    return visit.page(
        "settings",
        form,
        settings=settings,
        signing_keys=(await signing_keys.search(*visit.on)).items,
    )


@pages("POST", "/signing-keys/rotate")
async def rotate_signing_key(visit: Visit) -> web.Response:
    spec = signing_keys.SigningKeyRotation(emergency=bool(visit.form["emergency"]))
    key = visit.done(await signing_keys.rotate(*visit.on, spec))
    return visit.go("/settings", f"Published the signing key {key.kid}.")


@pages("POST", "/signing-keys/{kid}/withdraw")
async def withdraw_signing_key(visit: Visit) -> web.Response:
    visit.done(await signing_keys.withdraw(*visit.on, visit["kid"]))
    return visit.go("/settings", "Withdrew the signing key.")


def _form_of(settings: policies.SettingsView) -> Form:
    return Form.showing(settings.model_dump(include=set(policies.Policy._fields)))
