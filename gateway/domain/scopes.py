"""Scopes: what a key may call, and what its owner needs for the privileged ones."""

from collections.abc import Collection, Iterable
from typing import Literal

Action = Literal["read", "write"]
ACTIONS: tuple[Action, ...] = ("read", "write")

UNLISTED = "other"
ADMIN = "admin"
OWN_KEYS = "api_keys"
PRIVILEGED_UPSTREAM = ("manage", "operator", "stored")
PRIVILEGED = frozenset({ADMIN, OWN_KEYS, *PRIVILEGED_UPSTREAM})
ORDINARY_SCOPES = ("read:*", "write:*")


def split_scope(scope: str) -> tuple[str, tuple[Action, ...]]:
    """`read:models` is (`models`, read); a bare name has both actions."""
    for action in ACTIONS:
        if scope.startswith(action + ":"):
            return scope.removeprefix(action + ":"), (action,)
    return scope, ACTIONS


def permission_for(name: str, action: Action) -> str | None:
    """The permission that an owner needs before their keys can use a scope."""
    if name == ADMIN:
        return "admin/read" if action == "read" else "admin"
    return f"upstream/{name}" if name in PRIVILEGED_UPSTREAM else None


def owner_may_use(name: str, action: Action, permissions: Collection[str], shared: bool) -> bool:
    if name == OWN_KEYS:
        return not shared
    needed = permission_for(name, action)
    return needed is None or needed in permissions or (name == ADMIN and "admin" in permissions)


class Scopes:
    """A compiled list of scopes. An empty list is every ordinary scope."""

    __slots__ = ("_everything", "_granted")

    def __init__(self, scopes: Iterable[str]) -> None:
        listed = list(scopes) or ORDINARY_SCOPES
        self._everything = "*" in listed
        self._granted = frozenset(
            (name, action) for name, actions in map(split_scope, listed) for action in actions
        )

    def covers(self, scope: str) -> bool:
        if scope == "*":
            return self._everything
        name, actions = split_scope(scope)
        return all(self.allows(name, action) for action in actions)

    def allows(self, name: str, action: Action) -> bool:
        return (
            self._everything
            or (name, action) in self._granted
            or (name not in PRIVILEGED and ("*", action) in self._granted)
        )
