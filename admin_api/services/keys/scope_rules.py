"""Which scopes may be named on a key."""

from collections.abc import Collection, Iterable

from gateway.config.schema import Settings
from gateway.config.shape import suggestion
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import DEFAULT_OWNER, KeyRecord, OwnerRecord
from gateway.domain.rules import Key
from gateway.domain.scopes import PRIVILEGED, Scopes, owner_may_use, permission_for, split_scope
from gateway.llm.presets import known_scopes


def check(scopes: Collection[str], owner: OwnerRecord, settings: Settings) -> None:
    check_known(scopes, settings)
    _check_usable(scopes, owner)


def check_known(scopes: Iterable[str], settings: Settings) -> None:
    known = known_scopes(settings)
    for scope in scopes:
        name, _ = split_scope(scope)
        if name != "*" and name not in known:
            shown = f" '{scope}'" if len(scope) < 24 else ""  # a longer one could be a secret
            hint = suggestion(name, known) or "."
            message = (
                f"scopes: unknown scope{shown}{hint} The scopes are {', '.join(sorted(known))}."
            )
            raise Refusal(Code.BAD_REQUEST, message, param="scopes")


def _check_usable(scopes: Iterable[str], owner: OwnerRecord) -> None:
    """Refuses a named scope that the owner cannot use. A wildcard needs no check."""
    ceiling, shared = Scopes(owner.scopes or ["*"]), owner.username == DEFAULT_OWNER
    for name, actions in map(split_scope, scopes):
        for action in reversed(actions if name != "*" else ()):
            if not owner_may_use(name, action, owner.permissions, shared):
                needed = permission_for(name, action)
                cure = "Give the key another owner"
                if needed:
                    cure += f", or give this one a role with the permission '{needed}'"
            elif not ceiling.allows(name, action):
                cure = f"Add '{action}:{name}' to that user's scopes"
            else:
                continue
            message = f"scopes: the owner '{owner.username}' cannot use '{name}'. {cure}."
            raise Refusal(Code.BAD_REQUEST, message, param="scopes")


def privileged_for(owner: OwnerRecord) -> list[str]:
    """All the privileged scopes that this owner's keys can have."""
    wildcard = Key(KeyRecord(id="", created_at=0, rules={"scopes": ["*"]}, owner=owner))
    return list(wildcard.granted(sorted(PRIVILEGED)))
