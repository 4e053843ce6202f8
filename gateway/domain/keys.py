"""Keys as they are stored: their secrets, their status and the record that a lookup finds."""

import secrets
import string
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from gateway.domain.limits import Spent

Environment = Literal["live", "test", "staging", "dev"]
ENVIRONMENTS: tuple[Environment, ...] = get_args(Environment)
Status = Literal["active", "disabled", "expired", "revoked"]

ADMIN_USER = "admin"
DEFAULT_OWNER = "default"
LONGEST_SECRET = 512

# Letters and digits only, so that a double click selects the whole secret.
_ALPHABET = string.ascii_letters + string.digits


def random_text(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def new_secret(environment: Environment) -> str:
    return f"gw_{environment}_{random_text(40)}"


def new_id(kind: str) -> str:
    return f"{kind}_{secrets.token_hex(8)}"


def prefix_of(secret: str) -> str:
    """The part that names the environment. Empty for a secret of another shape."""
    prefixes = (f"gw_{environment}_" for environment in ENVIRONMENTS)
    return next((prefix for prefix in prefixes if secret.startswith(prefix)), "")


def status_at(stored: Status, expires_at: float | None, now: float) -> Status:
    if stored != "revoked" and expires_at is not None and expires_at <= now:
        return "expired"
    return stored


@dataclass(frozen=True, slots=True, kw_only=True)
class Holder:
    """What a key and an owner both have. An empty rule restricts nothing."""

    id: str
    created_at: float
    scopes: Sequence[str] = ()
    models: Sequence[str] = ()
    ip_allowlist: Sequence[str] = ()
    limits: Mapping[str, int] = field(default_factory=dict)
    spent: Spent = field(default_factory=Spent)


@dataclass(frozen=True, slots=True, kw_only=True)
class OwnerRecord(Holder):
    username: str
    email: str | None = None
    disabled: bool = False
    roles: Sequence[str] = ()
    permissions: Sequence[str] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class KeyRecord(Holder):
    """All that admission needs to know of one secret. It does not hold the secret."""

    owner: OwnerRecord
    environment: Environment = "live"
    status: Status = "active"
    referrers: Sequence[str] = ()
    project_id: str | None = None
    project: str | None = None
    expires_at: float | None = None  # of the key or of this secret, whichever is sooner
    read_at: float = 0.0
    as_of: int = 0  # reflects every change up to this number
