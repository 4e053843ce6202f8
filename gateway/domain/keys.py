"""Keys as they are stored: their secrets, their status and the record that a lookup finds."""

import math
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, get_args

from gateway.domain.allowances import Allowance
from gateway.domain.limits import Budget, Limits, PrincipalKind, Spent, StoredLimits
from gateway.domain.periods import FIRST
from gateway.domain.rule_fields import NORMAL, RuleValues, with_unset
from gateway.domain.times import DAY

Environment = Literal["live", "test", "staging", "dev"]
ENVIRONMENTS: tuple[Environment, ...] = get_args(Environment)
Status = Literal["active", "disabled", "expired", "revoked"]

ADMIN_USER = "admin"
DEFAULT_OWNER = "default"
LONGEST_SECRET = 8192  # with room for a token


def new_id(kind: str) -> str:
    return f"{kind}_{secrets.token_hex(8)}"


def token_ids_from(expires_at: float) -> str:
    """Child tokens' ids sort by expiry, so those that expire earlier are less than this."""
    return f"token_{int(expires_at):09x}"


def new_token_id(expires_at: float) -> str:
    return token_ids_from(expires_at) + secrets.token_hex(7)


class OutputCap(NamedTuple):
    tokens: int
    holder: PrincipalKind


class Digests(NamedTuple):
    """The digests under which one secret may be stored."""

    current: bytes
    older: Sequence[bytes] = ()  # until its next use, likeliest first
    imported: bytes | None = None  # what an import of its SHA-256 would store today

    @property
    def every(self) -> list[bytes]:
        return [self.current, *self.older]


def idle_until(active_at: float, inactivity_days: int | None) -> float:
    """When a key expires unless it is used."""
    return active_at + inactivity_days * DAY if inactivity_days else math.inf


def status_at(stored: Status, ends_at: float, now: float) -> Status:
    return "expired" if stored != "revoked" and ends_at <= now else stored


@dataclass(frozen=True, slots=True, kw_only=True)
class Principal:
    """A key, a user or a project: anything whose rules bind a call."""

    id: str
    created_at: float
    rules: RuleValues = field(default_factory=dict)  # only those that are set
    spent: Mapping[str, Spent] = field(default_factory=dict)  # in each period that has a quota
    has_calendar_months: bool = False

    @property
    def month_anchor(self) -> float:
        return FIRST if self.has_calendar_months else self.created_at

    @property
    def scopes(self) -> Sequence[str]:
        return self.rules.get("scopes") or ()

    @property
    def limits(self) -> StoredLimits:
        return self.rules.get("limits") or {}

    @property
    def model_limits(self) -> Mapping[str, StoredLimits]:
        return self.rules.get("model_limits") or {}

    def budgets(self, kind: PrincipalKind) -> list[Budget]:
        """One for its limits, if it has any, and one for each entry of its `model_limits`."""
        return [
            Budget(kind, self.id, Limits.of(limits), self.month_anchor, self.spent, model)
            for model, limits in {"": self.limits, **self.model_limits}.items()
            if limits
        ]

    def all_rules(self) -> dict[str, Any]:
        """Returns every rule, empty if it is not set. Users and projects have the same shape."""
        return with_unset(self.rules, "user", "project")


@dataclass(frozen=True, slots=True, kw_only=True)
class OwnerRecord(Principal):
    """A user. Its `rules` include those that come from roles."""

    username: str
    email: str | None = None
    disabled: bool = False
    keys_stop_at: float | None = None  # unless they sign in through the provider again
    roles: Sequence[str] = ()
    permissions: Sequence[str] = ()
    allowances: Sequence[Allowance] = ()  # the rules that a role can set, each with its source

    def priority_in(self, project: Principal | None) -> str:
        """The priority that a key of theirs inherits: the user's own, the project's or a role's."""
        of_roles = any(each.rule == "priority" and each.roles for each in self.allowances)
        own, of_project = self.rules.get("priority"), project and project.rules.get("priority")
        return (of_project or own if of_roles else own or of_project) or NORMAL


@dataclass(frozen=True, slots=True, kw_only=True)
class TokenRecord(Principal):
    """A child token. Its months are those of its parent key."""

    expires_at: int
    end_user: str | None = None

    def budgets(self, kind: PrincipalKind) -> list[Budget]:
        terms = Limits.of(self.limits), self.month_anchor, self.spent
        return [Budget(kind, self.id, *terms, ends_at=self.expires_at)] if self.limits else []


@dataclass(frozen=True, slots=True, kw_only=True)
class KeyRecord(Principal):
    """All that admission needs to know of one secret. It does not hold the secret."""

    owner: OwnerRecord
    name: str = ""
    environment: Environment = "live"
    status: Status = "active"
    project_id: str | None = None
    project: str | None = None
    project_rules: Principal | None = None  # if it has any
    token: TokenRecord | None = None  # the child token that stands for it in this call
    is_login: bool = False  # of a terminal
    track_end_users: bool = False
    expires_at: float | None = None  # of the key or of this secret, whichever is sooner
    active_at: float = 0.0  # its last use, or when `inactivity_days` was set
    read_at: float = 0.0
    as_of: int = 0  # reflects every change up to this number

    def all_rules(self) -> dict[str, Any]:
        return with_unset(self.rules, "key")

    @property
    def end_user_limits(self) -> StoredLimits:
        return self.rules.get("end_user_limits") or {}

    @property
    def has_limits(self) -> bool:
        return bool(self.limits or self.model_limits)

    @property
    def priority(self) -> str:
        return self.rules.get("priority") or self.owner.priority_in(self.project_rules)

    @property
    def output_cap(self) -> OutputCap | None:
        caps = (
            OutputCap(tokens, kind)
            for kind, principal in self.principals.items()
            if (tokens := principal.rules.get("max_output_tokens"))
        )
        return min(caps, default=None)

    @property
    def inactivity_days(self) -> int | None:
        return self.rules.get("inactivity_days")

    @property
    def idle_until(self) -> float:
        return idle_until(self.active_at, self.inactivity_days)

    @property
    def principals(self) -> dict[PrincipalKind, Principal]:
        """The key, its owner, any child token and, if it has rules, its project."""
        every: dict[PrincipalKind, Principal | None] = {
            "key": self,
            "owner": self.owner,
            "token": self.token,
            "project": self.project_rules,
        }
        return {kind: principal for kind, principal in every.items() if principal}

    @property
    def caller(self) -> str:
        """The owner's id, but the key's for the shared owner, whose keys are different people's."""
        return self.id if self.owner.username == DEFAULT_OWNER else self.owner.id
