"""The list of keys, and a key's page."""

from aiohttp import web

from admin_api.console.charts import daily_charts
from admin_api.console.page_context import PageContext, Pages
from admin_api.console.pages import choices, key_forms
from admin_api.services.fields import Paging
from admin_api.services.history import summaries
from admin_api.services.installation import audit
from admin_api.services.keys import changes, issuing, reading
from admin_api.services.keys.models import KeyQuery, KeyView, Revocation, Rotation
from admin_api.services.usage import reports
from admin_api.services.usage.models import KeyUsage, UsageQuery, UsageRow
from admin_api.web.parsing import validate

pages = Pages()

_EXPIRING_SOON_DAYS = 14
_DORMANT_DAYS = 30


@pages("GET", "/keys")
async def list_keys(ctx: PageContext) -> web.Response:
    filters = ctx.filters
    query = {
        **ctx.paging,
        **{name: filters.text(name) for name in ("status", "owner", "project")},
        "expiring_within_days": _EXPIRING_SOON_DAYS if filters["expiring"] else None,
        "unused_for_days": _DORMANT_DAYS if filters["dormant"] else None,
    }
    return ctx.render(
        "keys",
        filters,
        page=await reading.search(*ctx.service_args, validate(KeyQuery, query)),
        projects=await choices.projects(ctx),
        owners=await choices.owners(ctx),
        expiring_days=_EXPIRING_SOON_DAYS,
        dormant_days=_DORMANT_DAYS,
    )


@pages("GET POST", "/keys/{id}")
async def show_key(ctx: PageContext) -> web.Response:
    key = await reading.get(*ctx.service_args, ctx["id"])
    if ctx.is_post and (saved := await key_forms.save(ctx, key.id)) is not None:
        return saved
    month, scopes = await reports.of_key(*ctx.service_args, key.id), choices.scopes(ctx, key.scopes)
    return ctx.render(
        "key",
        ctx.form if ctx.is_post else key_forms.form_of(key, scopes),
        key=key,
        month=month,
        charts=daily_charts(
            reports.every_day(
                month.series, month.period_start.timestamp(), month.resets_at.timestamp() - 1
            ),
            month.currency,
        ),
        sources=await summaries.sources_of(*ctx.service_args, key.id),
        scopes=scopes,
        projects=list(dict.fromkeys([*await choices.projects(ctx), *filter(None, [key.project])])),
        end_users=await _top_end_users(ctx, key, month),
        page=await audit.of_key(*ctx.service_args, key.id, validate(Paging, ctx.paging)),
    )


async def _top_end_users(ctx: PageContext, key: KeyView, month: KeyUsage) -> list[UsageRow]:
    if not (key.end_user_limits or key.track_end_users):
        return []
    query = {"by": ["end_user"], "key": key.id, "since": month.period_start, "limit": 20}
    return (await reports.report(*ctx.service_args, validate(UsageQuery, query))).items


@pages("POST", "/keys/{id}/rotate")
async def rotate_key(ctx: PageContext) -> web.Response:
    spec = validate(Rotation, {"overlap": ctx.form.text("overlap")})
    key = ctx.unwrap(await issuing.rotate(*ctx.service_args, ctx["id"], spec))
    return ctx.redirect(f"/keys/{key.id}", f"Rotated {key.name}.", showing=(key, key.secret))


@pages("POST", "/keys/{id}/reveal")
async def reveal_key(ctx: PageContext) -> web.Response:
    revealed = await issuing.reveal(*ctx.service_args, ctx["id"])
    key = await reading.get(*ctx.service_args, ctx["id"])
    return ctx.redirect(
        f"/keys/{key.id}", "Revealed, and noted in the audit trail.", showing=(key, revealed.secret)
    )


@pages("POST", "/keys/{id}/disable")
async def disable_key(ctx: PageContext) -> web.Response:
    key = ctx.unwrap(await changes.disable(*ctx.service_args, ctx["id"]))
    return ctx.redirect(f"/keys/{key.id}", f"Disabled {key.name}.")


@pages("POST", "/keys/{id}/enable")
async def enable_key(ctx: PageContext) -> web.Response:
    key = ctx.unwrap(await changes.enable(*ctx.service_args, ctx["id"]))
    return ctx.redirect(f"/keys/{key.id}", f"Enabled {key.name}.")


@pages("POST", "/keys/{id}/revoke")
async def revoke_key(ctx: PageContext) -> web.Response:
    spec = Revocation(descendants=bool(ctx.form["descendants"]))
    key = ctx.unwrap(await changes.revoke(*ctx.service_args, ctx["id"], spec))
    # Back to the same page of the same search.
    return ctx.redirect(
        str(ctx.request.rel_url.with_path("/keys", keep_query=True)), f"Revoked {key.name}."
    )


@pages("POST", "/keys/{id}/delete")
async def delete_key(ctx: PageContext) -> web.Response:
    ctx.unwrap(await changes.delete(*ctx.service_args, ctx["id"]))
    return ctx.redirect("/keys", "Deleted the key.")
