"""Checks that a key stays within its bounds: an admin's, or those of the calling key."""

from collections.abc import Callable, Mapping
from typing import Any

from admin_api.services.actors import Actor
from admin_api.services.core import Transaction
from admin_api.services.refusals import denied
from gateway.backends.sql.keys import read_owner, read_project
from gateway.domain.rule_fields import PRIORITY, rules_on

Terms = Mapping[str, Any]

_RULES = {rule.name: rule for rule in rules_on("key")}
# The other fields that bind both a key's owner and the keys that it makes. Each takes the bound
# and the new value.
_OTHER_BOUNDS: dict[str, Callable[[Any, Any], bool]] = {
    "project_id": lambda bound, value: bound == value,
    "expires_at": lambda bound, value: bool(value) and round(value, 3) <= round(bound, 3),
    "environment": lambda bound, value: bound in ("live", value),
}
_IS_WITHIN = {name: rule.is_within for name, rule in _RULES.items()} | _OTHER_BOUNDS


def bounds_after(actor: Actor, written: Terms, earlier: Terms) -> dict[str, Any]:
    """Returns the key's new bounds. What an admin sets is the widest that its owner may set."""
    named = {
        name: value for name, value in written.items() if name in _IS_WITHIN and actor.is_admin()
    }
    return {name: value for name, value in {**earlier, **named}.items() if _is_a_bound(name, value)}


def check_admin_bounds(terms: Terms, bounds: Terms) -> None:
    """Refuses terms that are wider than an admin's bounds. Pass only those that change."""
    if field := _first_wider(terms, {name: bounds[name] for name in bounds if name in terms}):
        raise denied(
            f"{field}: an admin set this, so it can be narrowed but not widened. Ask them.", field
        )


def check_within_caller(actor: Actor, terms: Terms) -> None:
    """A key can make, edit and rotate only keys that are no broader than itself."""
    if (caller := actor.bounding_key) is None:
        return
    others = {name: getattr(caller, name) for name in _OTHER_BOUNDS}
    if field := _first_wider(terms, {**caller.all_rules(), **others}):
        field = field.removesuffix("_id")
        problem = "that is broader than the key which is asking. Narrow it, or log in instead."
        raise denied(f"{field}: {problem}", field)


async def check_priority(tx: Transaction, key: Terms, priority: str | None) -> None:
    """Refuses, from anyone but an admin, a priority above what the key would inherit."""
    if priority is None or tx.actor.is_admin():
        return
    connection, project_id = tx.connection, key["project_id"]
    owner = await read_owner(connection, key["owner_id"], tx.now)
    assert owner is not None
    project = project_id and await read_project(connection, project_id, False, tx.now)
    if not PRIORITY.is_within(inherited := owner.priority_in(project), priority):
        raise denied(f"priority: only an admin can raise it above {inherited}.", "priority")


def _first_wider(terms: Terms, bounds: Terms) -> str | None:
    for name, bound in bounds.items():
        if _is_a_bound(name, bound) and not _IS_WITHIN[name](bound, terms[name]):
            return name
    return None


def _is_a_bound(name: str, value: Any) -> bool:
    return _RULES[name].restricts(value) if name in _RULES else bool(value)
