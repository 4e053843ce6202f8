"""The request and response models for keys."""

import math
import re
from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from admin_api.services import fields
from admin_api.services.fields import Editable, Moment, Name, Paging, Spec, View
from admin_api.services.rule_models import accepts_rules, rule_columns, shows_rules
from admin_api.store.rows import Row
from gateway.config.values import matching
from gateway.domain.keys import Environment, Status, idle_until, status_at
from gateway.domain.rule_fields import with_unset
from gateway.domain.scopes import ADMIN, Scopes, owner_may_use
from gateway.domain.times import rfc3339

Prefix = Annotated[
    Literal["gw_", "ak_live_"], Field(description="For scripts that expect this shape")
]
_DayCount = Annotated[float, Field(ge=0, le=36500)]


class IdentitySpec(Spec):
    """A JWT of this issuer stands for the key, if all of these claims match."""

    issuer: Name = Field(description="Its name under `trusted_issuers`")
    claims: dict[Name, Annotated[str, matching(r"[^\x00-\x1f]{1,1024}", "text or a pattern")]] = (
        Field(max_length=32)
    )

    @field_validator("claims")
    @classmethod
    def _names_somebody(cls, claims: dict[str, str]) -> dict[str, str]:
        if not any(
            re.search(r"[^\W_]", pattern)
            for name, pattern in claims.items()
            if name not in ("iss", "aud")
        ):
            raise ValueError("at least one besides iss and aud must hold more than *")
        return claims


@accepts_rules("key")
class KeyEdit(Spec):
    """Only what is named changes, and null clears it."""

    name: Name | None = None
    expires_in: fields.Lifetime | None = None
    expires_at: fields.Instant | None = None
    track_end_users: fields.Flag | None = Field(None, description="Record them, with no limits")
    identity: IdentitySpec | None = Field(None, description="In place of a secret. For admins")
    owner: Name | None = Field(None, description="An admin can hand a key to another")
    project: Name | None = None
    metadata: fields.Metadata | None = None
    unique_name: fields.Flag = Field(
        False, description="Refuse a name that a live key of its owner has"
    )

    if TYPE_CHECKING:  # the rules that code reads by name
        scopes: list[str] | None = None
        inactivity_days: int | None = None

    @model_validator(mode="after")
    def _one_expiry(self) -> Self:
        if self.expires_in is not None and self.expires_at is not None:
            raise ValueError("give expires_in or expires_at, not both")
        return self

    @property
    def expiry_field(self) -> str:
        return "expires_in" if self.expires_in is not None else "expires_at"

    def columns(self, earlier: Row, now: float, *, only_named: bool) -> dict[str, Any]:
        """Returns the key's columns, except the project. Limits are merged into `earlier`'s."""
        columns = {
            **with_unset(rule_columns("key", self, earlier), "key"),
            "expires_at": self.expires_at if self.expires_in is None else now + self.expires_in,
            "track_end_users": bool(self.track_end_users),
            "identity": self.identity.model_dump() if self.identity else {},
            "metadata": self.metadata or {},
            **({"name": self.name} if self.name else {}),
        }
        named = {field.replace("expires_in", "expires_at") for field in self.model_fields_set}
        return {name: value for name, value in columns.items() if name in named or not only_named}


class NewKey(KeyEdit):
    """With no owner, an admin's key goes to the user `default`, and anyone else's to them."""

    name: Name
    environment: Environment = "live"
    prefix: Prefix | None = None

    @model_validator(mode="after")
    def _prefix_tells_no_lie(self) -> Self:
        if self.prefix and self.environment != "live":
            raise ValueError("only a live key can have another prefix")
        return self


class ExistingKey(NewKey):
    """A key from another system, by its secret or by the SHA-256 of its secret."""

    secret: (
        Annotated[str, matching(r"[!-~]{8,512}", "8 to 512 ASCII characters with no space")] | None
    ) = None
    sha256: Annotated[str, matching(r"[0-9A-Fa-f]{64}", "64 hexadecimal digits")] | None = None

    owner_if_known: Name | None = Field(None, description="The owner, if there is such a user")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.secret is None) == (self.sha256 is None):
            raise ValueError("give either secret or sha256")
        if self.identity:
            raise ValueError("a key with a secret cannot have an identity")
        return self


class KeyImport(Spec):
    keys: Annotated[list[ExistingKey], Field(min_length=1, max_length=20_000)]
    skip_existing: fields.Flag = False
    dry_run: fields.Flag = Field(False, description="Check and count, and change nothing")


class Rotation(Spec):
    overlap: fields.Duration | None = Field(None, description="How long the old secret still works")
    prefix: Prefix | None = None


class Revocation(Spec):
    descendants: fields.Flag = Field(False, description="Also the keys that it made, and theirs")
    expire: fields.Flag = Field(False, description="Also bring `expires_at` forward to now")


class Leak(Spec):
    secret: Annotated[str, matching(r"[!-~]{1,512}", "a key's secret")]


class KeyQuery(Paging):
    name: Name | None = None
    status: Status | None = None
    environment: Environment | None = None
    owner: Name | None = None
    project: Name | None = None
    expiring_within_days: _DayCount | None = None
    unused_for_days: _DayCount | None = None
    quota_share: (
        Annotated[float, Field(ge=0, le=1, description="Used at least this share")] | None
    ) = None


@shows_rules("key")
class KeyView(Editable):
    volatile: ClassVar[set[str]] = {"last_used_at", "total_calls", "propagated"}

    id: str
    number: int
    name: str
    owner: str
    owner_id: str
    owner_email: str | None
    project: str | None
    project_id: str | None
    environment: Environment
    status: Status
    status_reason: str | None
    prefix: str
    last4: str
    track_end_users: bool = False
    identity: dict[str, Any] | None = None
    is_login: bool = Field(False, description="Whether it is a terminal's login")
    metadata: dict[str, Any]
    has_admin_rights: bool
    set_by_admin: list[str] = Field(description="The fields that its owner cannot widen")
    admin_bounds: dict[str, Any] = Field(description="The widest that its owner may make each")
    revealable: bool
    expires_at: Moment | None
    created_at: Moment
    created_by: str
    parent_id: str | None = Field(description="The key that made this one")
    rotated_at: Moment = Field(description="When its current secret was made")
    overlap_ends_at: Moment | None = Field(description="Until when an earlier secret still works")
    last_used_at: Moment | None
    total_calls: int

    if TYPE_CHECKING:  # the rules that code reads by name
        scopes: list[str]
        models: list[str]
        referrers: list[str]
        inactivity_days: int | None
        limits: dict[str, int | float]
        end_user_limits: dict[str, int | float]

    @classmethod
    def of(cls, row: Row, owner_permissions: Collection[str], now: float) -> "KeyView":
        idle_at, dated = idle_until(row["active_at"], row["inactivity_days"]), row["expires_at"]
        status, reason = (
            status_at(row["status"], min(dated or math.inf, idle_at), now),
            row["status_reason"],
        )
        away = now - (row["signed_in_at"] or now)
        if status != row["status"]:
            reason = "inactivity" if idle_at <= min(now, dated or math.inf) else "date"
        elif status == "active" and row["owner_disabled"]:
            reason = "owner_disabled"
        elif status == "active" and (
            row["was_turned_away"] or 0 < (row["max_sign_in_age"] or 0) <= away
        ):
            reason = "owner_not_signed_in"
        overlap = row["overlap_ends_at"] or 0
        scopes = Scopes(row["scopes"]), Scopes(row["owner_scopes"] or ["*"])
        derived = {
            "identity": row["identity"] or None,
            "status": status,
            "status_reason": reason,
            "overlap_ends_at": overlap if overlap > now and status == "active" else None,
            "set_by_admin": sorted(row["admin_bounds"]),
            "admin_bounds": {
                name: rfc3339(bound, "microseconds") if name == "expires_at" else bound
                for name, bound in row["admin_bounds"].items()
            },
            "has_admin_rights": not row["identity"]
            and any(
                owner_may_use(ADMIN, action, owner_permissions, shared=False)
                and all(granted.allows(ADMIN, action) for granted in scopes)
                for action in ("read", "write")
            ),
        }
        return KeyView(**{**row, **derived})


class ChangedKey(KeyView):
    propagated: bool


class IssuedKey(KeyView):
    """The only response that holds the secret, which is empty for a key with an identity."""

    secret: str


class RotatedKey(IssuedKey):
    propagated: bool


class RevealedSecret(View):
    secret: str


class ImportReport(View):
    imported: int
    skipped: int
