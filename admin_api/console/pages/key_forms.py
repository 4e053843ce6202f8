"""The form that creates a key, and the one that edits it."""

import json
from typing import Any, TypeVar

from aiohttp import web

from admin_api.console.forms import Form, rule_inputs
from admin_api.console.page_context import PageContext, Pages
from admin_api.console.pages import choices
from admin_api.services.keys import changes, eligibility, issuing, scope_rules
from admin_api.services.keys.models import KeyEdit, KeyView, NewKey
from admin_api.services.people import identity
from admin_api.services.refusals import denied, invalid
from admin_api.web.parsing import validate
from gateway.domain.keys import ENVIRONMENTS
from gateway.domain.scopes import PRIVILEGED, split_scope
from gateway.domain.times import parse_duration

M = TypeVar("M", bound=KeyEdit)

pages = Pages()

_LIFETIMES = ("30 days", "90 days", "180 days", "1 year")


@pages("GET POST", "/keys/new")
async def create_key(ctx: PageContext) -> web.Response:
    if not ctx.may_create_keys:
        raise denied("Your roles do not let you hold keys. Ask an admin.")
    form = ctx.form
    lifetimes = _lifetimes((await identity.describe(*ctx.service_args)).policy.max_key_lifetime)
    if ctx.is_post:
        with form.catching():
            # Under a maximum, the list starts at a lifetime that nobody chose.
            if form.text("expires_at") and form["expires_in"] not in ("", lifetimes[0][0]):
                raise invalid("expires_at", "give this or Expires In, not both.")
        expiry = {} if form.text("expires_at") else {"expires_in": form.text("expires_in")}
        fields = {"name": "", **_terms(form), **_place(ctx), **expiry}
        if spec := _checked(ctx, NewKey, fields):
            with form.catching(scopes=_scope_field(form), identity="claims"):
                key = await issuing.create(*ctx.service_args, spec)
                showing = (key, key.secret) if key.secret else None
                return ctx.redirect("/keys", f"Created {key.name}.", showing=showing)
    return ctx.render(
        "key_new",
        scopes=choices.scopes(ctx, []),
        lifetimes=lifetimes,
        environments=ENVIRONMENTS,
        projects=await choices.projects(ctx),
        owners=await choices.owners(ctx),
    )


async def save(ctx: PageContext, key_id: str) -> web.Response | None:
    """Saves an edit of a key. Returns None if the form has to be shown again."""
    form = ctx.form

    def revise(current: KeyView) -> dict[str, Any]:
        return form.reconciled(form_of(current, choices.scopes(ctx, current.scopes)))

    owner = {"owner": form.text("owner")} if form.changed("owner") else {}
    if spec := _checked(ctx, KeyEdit, _terms(form) | owner):
        with form.catching(expires_in="expires_at", scopes=_scope_field(form), identity="claims"):
            key = ctx.unwrap(await changes.edit(*ctx.service_args, key_id, spec, revise))
            return ctx.redirect(f"/keys/{key.id}", f"Saved {key.name}.")
    return None


def form_of(key: KeyView, boxes: list[choices.ScopeChoice]) -> Form:
    has_box, identity = {box.name for box in boxes}, key.identity or {}
    return Form.showing(
        {
            **rule_inputs("key", key),
            "track_end_users": "on" if key.track_end_users else None,
            "project": key.project,
            "issuer": identity.get("issuer"),
            "claims": "\n".join(map("=".join, identity.get("claims", {}).items())),
            "name": key.name,
            "owner": key.owner,
            "scopes": [scope for scope in key.scopes if scope in has_box],
            "more_scopes": " ".join(scope for scope in key.scopes if scope not in has_box),
            "expires_at": key.expires_at and f"{key.expires_at:%Y-%m-%dT%H:%M}",
            "metadata": json.dumps(key.metadata, ensure_ascii=False) if key.metadata else None,
        }
    )


def _terms(form: Form) -> dict[str, Any]:
    terms = {
        "name": form["name"],
        "project": form.text("project"),
        "track_end_users": bool(form["track_end_users"]),
        "expires_at": form.text("expires_at"),
        "metadata": form.json("metadata") if form.changed("metadata") else None,
    }
    terms = {name: value for name, value in terms.items() if form.changed(name)}
    with form.catching():
        terms |= form.rules("key")
    if form.changed("scopes", "more_scopes"):  # boxes, and a line for the rest
        terms["scopes"] = form.all("scopes") + form.entries("more_scopes")
    if form.changed("issuer", "claims") and (form.text("issuer") or form.text("claims")):
        pairs = [line.partition("=")[::2] for line in form["claims"].splitlines() if line.strip()]
        claims = {name.strip(): pattern.strip() for name, pattern in pairs}
        terms["identity"] = {"issuer": form["issuer"], "claims": claims}
    return terms


def _place(ctx: PageContext) -> dict[str, Any]:
    form = ctx.form
    place = {name: form.text(name) for name in ("owner", "environment") if form.text(name)}
    scopes = {split_scope(scope)[0] for scope in form.all("scopes") + form.entries("more_scopes")}
    # The owner that an admin's key gets by default may hold none of these.
    return {"owner": ctx.actor.user_id, **place} if scopes & PRIVILEGED else place


def _checked(ctx: PageContext, model: type[M], fields: dict[str, Any]) -> M | None:
    """Validates the form and marks every error, where a service would stop at the first."""
    form, spec = ctx.form, None
    with form.catching(scopes=_scope_field(form), identity="claims"):
        spec = validate(model, fields)
    with form.catching(scopes=_scope_field(form)):
        scope_rules.check_known(fields.get("scopes", ()), ctx.core.settings)
    with form.catching():
        expiry = validate(KeyEdit, {"expires_at": fields.get("expires_at")}).expires_at
        eligibility.check_not_past(expiry, ctx.core.clock())
    return None if form.errors else spec


def _scope_field(form: Form) -> str:
    return "more_scopes" if form.text("more_scopes") else "scopes"


def _lifetimes(cap: str | None) -> list[tuple[str, str]]:
    if cap is None:
        return [("", "Never"), *((lifetime, lifetime) for lifetime in _LIFETIMES)]
    shorter = [
        (lifetime, lifetime)
        for lifetime in _LIFETIMES
        if parse_duration(lifetime) < parse_duration(cap)
    ]
    days = (
        cap.removesuffix("d") + (" day" if cap == "1d" else " days") if cap.endswith("d") else cap
    )
    return [*shorter, ("", f"{days} (the maximum)")]
