"""Whether a key's terms stay within bounds: an admin's, or those of the key that is asking."""

from collections.abc import Callable, Mapping
from typing import Any

from admin_api.services.actors import Actor
from admin_api.services.refusals import denied
from gateway.domain.addresses import Networks
from gateway.domain.models import Models
from gateway.domain.referrers import Referrers
from gateway.domain.scopes import Scopes

Terms = Mapping[str, Any]


def _all_covered(kind: type[Models | Networks | Referrers]) -> Callable[[Any, Any], bool]:
    return lambda bound, asked: bool(asked) and all(map(kind(bound).covers, asked))


def _at_most(bound: float, asked: float | None) -> bool:
    return bool(asked) and round(asked or 0, 3) <= round(bound, 3)


_IS_WITHIN: dict[str, Callable[[Any, Any], bool]] = {
    "scopes": lambda bound, asked: Scopes(bound).covers(Scopes(asked)),
    "models": lambda bound, asked: "*" in bound or _all_covered(Models)(bound, asked),
    "ip_allowlist": _all_covered(Networks),
    "referrers": _all_covered(Referrers),
    "project_id": lambda bound, asked: bool(bound == asked),
    "expires_at": _at_most,
    "inactivity_days": _at_most,
    "limits": lambda bound, asked: all(_at_most(it, asked.get(name)) for name, it in bound.items()),
}
BOUNDED_BY_ADMINS = tuple(name for name in _IS_WITHIN if name != "project_id")


def check_admin_bounds(terms: Terms, bounds: Terms) -> None:
    if field := _first_wider(terms, bounds):
        raise denied(
            f"{field}: an admin set this, so it can be narrowed but not widened. Ask them.", field
        )


def check_within_caller(actor: Actor, terms: Terms) -> None:
    """A key can make, edit and rotate only keys that are no broader than itself."""
    if actor.key is None or actor.is_admin():
        return
    caller = actor.key.record
    bounds = {name: getattr(caller, name) for name in _IS_WITHIN if name != "inactivity_days"}
    field = _first_wider(terms, bounds)
    if field is None and caller.environment not in ("live", terms["environment"]):
        field = "environment"
    if field:
        field = field.removesuffix("_id")
        problem = "that is broader than the key which is asking. Narrow it, or log in instead."
        raise denied(f"{field}: {problem}", field)


def _first_wider(terms: Terms, bounds: Terms) -> str | None:
    for name, bound in bounds.items():
        # An empty list of scopes is a bound too: the ordinary ones.
        if (bound or name == "scopes") and not _IS_WITHIN[name](bound, terms[name]):
            return name
    return None
