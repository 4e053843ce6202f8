"""The list of keys, and a key's page."""

from aiohttp import web

from admin_api.console.charts import daily_charts
from admin_api.console.pages import choices, key_forms
from admin_api.console.visit import Pages, Visit
from admin_api.services.fields import Paging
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
async def list_keys(visit: Visit) -> web.Response:
    filters = visit.filters
    query = {
        **visit.paging,
        **{name: filters.text(name) for name in ("status", "owner", "project")},
        "expiring_within_days": _EXPIRING_SOON_DAYS if filters["expiring"] else None,
        "unused_for_days": _DORMANT_DAYS if filters["dormant"] else None,
    }
    return visit.page(
        "keys",
        filters,
        page=await reading.search(*visit.on, validate(KeyQuery, query)),
        projects=await choices.projects(visit),
        owners=await choices.owners(visit),
        expiring_days=_EXPIRING_SOON_DAYS,
        dormant_days=_DORMANT_DAYS,
    )


@pages("GET POST", "/keys/{id}")
async def show_key(visit: Visit) -> web.Response:
    key = await reading.get(*visit.on, visit["id"])
    if visit.is_post and (saved := await key_forms.save(visit, key.id)) is not None:
        return saved
    month, scopes = await reports.of_key(*visit.on, key.id), choices.scopes(visit, key.scopes)
    return visit.page(
        "key",
        visit.form if visit.is_post else key_forms.form_of(key, scopes),
        key=key,
        month=month,
        charts=daily_charts(
            reports.every_day(
                month.series, month.period_start.timestamp(), month.resets_at.timestamp() - 1
            ),
            month.currency,
        ),
        scopes=scopes,
        projects=list(
            dict.fromkeys([*await choices.projects(visit), *filter(None, [key.project])])
        ),
        end_users=await _top_end_users(visit, key, month),
        page=await audit.of_key(*visit.on, key.id, validate(Paging, visit.paging)),
    )


async def _top_end_users(visit: Visit, key: KeyView, month: KeyUsage) -> list[UsageRow]:
    if not (key.end_user_limits or key.track_end_users):
        return []
    query = {"by": ["end_user"], "key": key.id, "since": month.period_start, "limit": 20}
    return (await reports.report(*visit.on, validate(UsageQuery, query))).items


@pages("POST", "/keys/{id}/rotate")
async def rotate_key(visit: Visit) -> web.Response:
    spec = validate(Rotation, {"overlap": visit.form.text("overlap")})
    key = visit.done(await issuing.rotate(*visit.on, visit["id"], spec))
    return visit.go(f"/keys/{key.id}", f"Rotated {key.name}.", showing=(key, key.secret))


@pages("POST", "/keys/{id}/reveal")
async def reveal_key(visit: Visit) -> web.Response:
    revealed = await issuing.reveal(*visit.on, visit["id"])
    key = await reading.get(*visit.on, visit["id"])
    return visit.go(
        f"/keys/{key.id}", "Revealed, and noted in the audit trail.", showing=(key, revealed.secret)
    )


@pages("POST", "/keys/{id}/disable")
async def disable_key(visit: Visit) -> web.Response:
    key = visit.done(await changes.disable(*visit.on, visit["id"]))
    return visit.go(f"/keys/{key.id}", f"Disabled {key.name}.")


@pages("POST", "/keys/{id}/enable")
async def enable_key(visit: Visit) -> web.Response:
    key = visit.done(await changes.enable(*visit.on, visit["id"]))
    return visit.go(f"/keys/{key.id}", f"Enabled {key.name}.")


@pages("POST", "/keys/{id}/revoke")
async def revoke_key(visit: Visit) -> web.Response:
    spec = Revocation(descendants=bool(visit.form["descendants"]))
    key = visit.done(await changes.revoke(*visit.on, visit["id"], spec))
    # Back to the same page of the same search.
    return visit.go(
        str(visit.request.rel_url.with_path("/keys", keep_query=True)), f"Revoked {key.name}."
    )


@pages("POST", "/keys/{id}/delete")
async def delete_key(visit: Visit) -> web.Response:
    visit.done(await changes.delete(*visit.on, visit["id"]))
    return visit.go("/keys", "Deleted the key.")
