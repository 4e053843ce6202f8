"""Whether a key's terms stay within bounds: an admin's, or those of the key that is asking."""

from collections.abc import Callable, Mapping
from typing import Any

from admin_api.services.actors import Actor
from admin_api.services.refusals import denied
from gateway.domain.addresses import Networks
from gateway.domain.models import ANY_MODEL, Models
from gateway.domain.patterns import ANYTHING, Patterns
from gateway.domain.referrers import Referrers
from gateway.domain.scopes import Scopes

Terms = Mapping[str, Any]


def _all_covered(
    kind: type[Models | Patterns | Networks | Referrers],
) -> Callable[[Any, Any], bool]:
    return lambda bound, asked: bool(asked) and all(map(kind(bound).covers, asked))


def _at_most(bound: float, asked: float | None) -> bool:
    return bool(asked) and round(asked or 0, 3) <= round(bound, 3)


def _limits_within(bound: Terms, asked: Terms) -> bool:
    return all(name in asked and asked[name] <= limit for name, limit in bound.items())


# Every rule of a key has its row here, and so binds both its owner and the keys that it makes.
_IS_WITHIN: dict[str, Callable[[Any, Any], bool]] = {
    "scopes": lambda bound, asked: Scopes(bound).covers(Scopes(asked)),
    "models": lambda bound, asked: _all_covered(Models)(bound, asked or [ANY_MODEL]),
    "tools": lambda bound, asked: _all_covered(Patterns)(bound, asked or [ANYTHING]),
    "ip_allowlist": _all_covered(Networks),
    "referrers": _all_covered(Referrers),
    "project_id": lambda bound, asked: bool(bound == asked),
    "expires_at": _at_most,
    "inactivity_days": _at_most,
    "limits": _limits_within,
    "end_user_limits": _limits_within,
    "environment": lambda bound, asked: bound in ("live", asked),
}


def bounds_after(actor: Actor, written: Terms, earlier: Terms) -> dict[str, Any]:
    """What an admin writes becomes the widest that the owner may make it."""
    named = {name: it for name, it in written.items() if name in _IS_WITHIN and actor.is_admin()}
    return {name: it for name, it in {**earlier, **named}.items() if _is_a_bound(name, it)}


def check_admin_bounds(terms: Terms, bounds: Terms) -> None:
    """`terms` may be only those that are changing."""
    if field := _first_wider(terms, {name: bounds[name] for name in bounds if name in terms}):
        raise denied(
            f"{field}: an admin set this, so it can be narrowed but not widened. Ask them.", field
        )


def check_within_caller(actor: Actor, terms: Terms) -> None:
    """A key can make, edit and rotate only keys that are no broader than itself."""
    caller = actor.bounding_key
    if caller and (field := _first_wider(terms, {it: getattr(caller, it) for it in _IS_WITHIN})):
        field = field.removesuffix("_id")
        problem = "that is broader than the key which is asking. Narrow it, or log in instead."
        raise denied(f"{field}: {problem}", field)


def _first_wider(terms: Terms, bounds: Terms) -> str | None:
    for name, bound in bounds.items():
        if _is_a_bound(name, bound) and not _IS_WITHIN[name](bound, terms[name]):
            return name
    return None


def _is_a_bound(name: str, value: Any) -> bool:
    return bool(value) or name == "scopes"  # an empty list of scopes is the ordinary ones
