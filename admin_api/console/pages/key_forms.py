"""The form that creates a key, and the one that edits it."""

import json
from typing import Any

from aiohttp import web

from admin_api.console.forms import Form
from admin_api.console.pages import choices
from admin_api.console.visit import Pages, Visit
from admin_api.services.keys import changes, issuing
from admin_api.services.keys.models import KeyEdit, KeyView, NewKey
from admin_api.services.people import identity
from admin_api.services.refusals import invalid
from admin_api.web.parsing import validate
from gateway.domain.keys import ENVIRONMENTS
from gateway.domain.times import parse_duration

pages = Pages()

_LIFETIMES = ("30 days", "90 days", "180 days", "1 year")
_LISTS = ("models", "ip_allowlist", "referrers")


@pages("GET POST", "/keys/new")
async def create_key(visit: Visit) -> web.Response:
    form = visit.form
    lifetimes = _lifetimes((await identity.describe(*visit.on)).policy.max_key_lifetime)
    if visit.is_post:
        with form.catching(scopes=_scope_field(form)):
            placed = {
                it: form.text(it) for it in ("owner", "project", "environment") if form.text(it)
            }
            # Under a maximum, the list starts at a lifetime that nobody chose.
            if form.text("expires_at") and form["expires_in"] not in ("", lifetimes[0][0]):
                raise invalid("expires_at", "give this or Expires In, not both.")
            expiry = {} if form.text("expires_at") else {"expires_in": form.text("expires_in")}
            key = await issuing.create(
                *visit.on, validate(NewKey, {"name": "", **_terms(form), **placed, **expiry})
            )
            return visit.go("/keys", f"Created {key.name}.", showing=(key, key.secret))
    return visit.page(
        "key_new",
        scopes=choices.scopes(visit, []),
        lifetimes=lifetimes,
        environments=ENVIRONMENTS,
        projects=await choices.projects(visit),
        owners=await choices.owners(visit),
    )


async def save(visit: Visit, key_id: str) -> web.Response | None:
    """None if the form has to be shown again."""
    with visit.form.catching(expires_in="expires_at", scopes=_scope_field(visit.form)):
        key = visit.done(
            await changes.edit(*visit.on, key_id, validate(KeyEdit, _terms(visit.form)))
        )
        return visit.go(f"/keys/{key.id}", f"Saved {key.name}.")
    return None


def form_of(key: KeyView, boxes: list[choices.ScopeChoice]) -> Form:
    has_box = {it.name for it in boxes}
    return Form.showing(
        {
            **key.limits,
            **{name: "\n".join(getattr(key, name)) for name in _LISTS},
            "name": key.name,
            "scopes": [it for it in key.scopes if it in has_box],
            "more_scopes": " ".join(it for it in key.scopes if it not in has_box),
            "expires_at": key.expires_at and f"{key.expires_at:%Y-%m-%dT%H:%M}",
            "inactivity_days": key.inactivity_days,
            "metadata": json.dumps(key.metadata, ensure_ascii=False) if key.metadata else None,
        }
    )


def _terms(form: Form) -> dict[str, Any]:
    terms = {
        **{name: form.entries(name) for name in _LISTS},
        "name": form["name"],
        "expires_at": form.text("expires_at"),
        "inactivity_days": form.number("inactivity_days"),
        "metadata": form.json("metadata"),
    }
    terms = {name: it for name, it in terms.items() if form.changed(name)}
    if form.changed("scopes", "more_scopes"):
        terms["scopes"] = form.all("scopes") + form.entries("more_scopes")
    return {**terms, "limits": limits} if (limits := form.limits()) else terms


def _scope_field(form: Form) -> str:
    return "more_scopes" if form.text("more_scopes") else "scopes"


def _lifetimes(cap: str | None) -> list[tuple[str, str]]:
    if cap is None:
        return [("", "Never"), *((it, it) for it in _LIFETIMES)]
    shorter = [(it, it) for it in _LIFETIMES if parse_duration(it) < parse_duration(cap)]
    days = (
        cap.removesuffix("d") + (" day" if cap == "1d" else " days") if cap.endswith("d") else cap
    )
    return [*shorter, ("", f"{days} (the maximum)")]
