"""What is asked about keys, and what is answered."""

from typing import Any, Self

from pydantic import model_validator

from admin_api.services import fields
from admin_api.services.fields import Moment, Name, Paging, Spec, View
from admin_api.store.rows import Row
from gateway.domain.keys import Environment, Status, status_at


class NewKey(Spec):
    name: Name
    owner: Name | None = None
    environment: Environment = "live"
    scopes: fields.Names | None = None
    models: fields.Names | None = None
    expires_in: fields.Lifetime | None = None
    expires_at: fields.Instant | None = None
    ip_allowlist: fields.Networks | None = None
    referrers: fields.Referrers | None = None
    limits: fields.LimitsSpec | None = None
    metadata: fields.Metadata | None = None

    @model_validator(mode="after")
    def _one_expiry(self) -> Self:
        if self.expires_in is not None and self.expires_at is not None:
            raise ValueError("give expires_in or expires_at, not both")
        return self

    def expiry(self, now: float) -> float | None:
        return self.expires_at if self.expires_in is None else now + self.expires_in


class KeyQuery(Paging):
    status: Status | None = None


class KeyView(View):
    id: str
    name: str
    owner: str
    owner_id: str
    project: str | None
    project_id: str | None
    environment: Environment
    status: Status
    prefix: str
    last4: str
    scopes: list[str]
    models: list[str]
    ip_allowlist: list[str]
    referrers: list[str]
    limits: dict[str, int]
    metadata: dict[str, Any]
    expires_at: Moment | None
    created_at: Moment
    last_used_at: Moment | None
    total_calls: int

    @classmethod
    def of(cls, row: Row, now: float) -> "KeyView":
        return KeyView(**{**row, "status": status_at(row["status"], row["expires_at"], now)})


class IssuedKey(KeyView):
    """The only answer that ever holds the secret."""

    secret: str


class ChangedKey(KeyView):
    propagated: bool
