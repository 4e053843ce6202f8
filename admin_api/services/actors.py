"""The authenticated caller of the admin app, and what it may do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gateway.domain.addresses import Address
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.rules import Client, Key
from gateway.domain.scopes import ADMIN, OWN_KEYS, Action, owner_may_use


@dataclass(frozen=True, slots=True)
class Actor:
    """A user, by login or through a key; or, with no user, whoever holds the master secret."""

    name: str
    user: OwnerRecord | None = None
    key: Key | None = None
    login_id: str | None = None
    address: Address | None = None
    waives_admin_rights: bool = False
    # How the key was presented, so that it can be checked again.
    digests: Sequence[bytes] = ()
    client: Client | None = None

    @property
    def user_id(self) -> str | None:
        return self.user.id if self.user else None

    @property
    def bounding_key(self) -> KeyRecord | None:
        """The key that nothing made, edited or rotated by this actor may be broader than."""
        return self.key.record if self.key and not self.is_admin() else None

    def may(self, scope: str, action: Action) -> bool:
        if self.key is not None:
            return self.key.allows(scope, action)
        return self.user is None or owner_may_use(
            scope, action, self.user.permissions, shared=False
        )

    def is_admin(self, action: Action = "write") -> bool:
        return not self.waives_admin_rights and self.may(ADMIN, action)

    def as_owner(self) -> "Actor":
        """Returns the actor without admin rights, for an API about the caller's own keys."""
        if self.user is None:
            raise Refusal(Code.PERMISSION_DENIED, "This is for a user's own keys. Call as a user.")
        return replace(self, waives_admin_rights=True)

    def require_admin(self, action: Action) -> None:
        if not self.is_admin(action):
            raise self._denial(ADMIN, action)

    def confined_to(self, action: Action) -> str | None:
        """The one owner whose keys this actor may touch, or None for all owners."""
        if self.is_admin(action):
            return None
        if not self.may(OWN_KEYS, action):
            raise self._denial(f"{ADMIN}' or '{OWN_KEYS}", action)
        return self.user_id

    def _denial(self, scope: str, action: Action) -> Refusal:
        if self.key is None:
            return Refusal(Code.PERMISSION_DENIED, "This needs admin rights. Ask an admin.")
        message = f"This needs a key that may {action} under the scope '{scope}'. Use one."
        return Refusal(Code.SCOPE_DENIED, message)


SYSTEM = Actor("system")
