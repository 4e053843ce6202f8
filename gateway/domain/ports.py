"""The interfaces of the gateway's stores. Every awaited method may raise `StoreUnavailable`."""

from collections.abc import Awaitable, Collection, Sequence
from typing import NamedTuple, Protocol

from gateway.domain.calls import CallRecord, UsageBatch
from gateway.domain.changes import Change
from gateway.domain.history import RunningCall, Source
from gateway.domain.identities import Claims, Identity
from gateway.domain.keys import Digests, KeyRecord, TokenRecord
from gateway.domain.limits import Reservation, Spent, Verdict
from gateway.domain.upstreams import UpstreamReport


class Installation(NamedTuple):
    """The identity of an installation, as its database stores it."""

    id: str
    fingerprint: str  # of the master secret that its data was made under


class StoreHealth(Protocol):
    @property
    def up(self) -> bool | None:
        """Whether the store responds. None before the first request to it."""


class KeySource(Protocol):
    async def find(self, digests: Digests) -> KeyRecord | None:
        """A secret that is found under an older digest is stored under the current one."""

    async def stored(self, digests: Sequence[bytes]) -> set[bytes]:
        """Returns those of the digests that belong to a key."""

    async def mark_active(self, key_id: str, now: float) -> bool:
        """Records a use at once. Returns False if the key had expired from inactivity."""


class IdentitySource(Protocol):
    async def identities(self) -> Sequence[Identity]: ...


class Issuer(Protocol):
    url: str
    audience: str
    generation: int  # increases when it withdraws a key

    async def verified(self, token: bytes) -> Claims:
        """Raises a refusal unless its signature, issuer, audience and times are right."""


class SharedKeyCache(Protocol):
    async def find(self, digest: bytes) -> KeyRecord | None: ...

    async def put(self, digest: bytes, record: KeyRecord) -> None: ...


class LimitReader(Protocol):
    def peek(self, reservation: Reservation) -> Awaitable[Verdict]:
        """Returns the verdict that `reserve` would give, and charges nothing."""


class Limiter(LimitReader, Protocol):
    def reserve(self, reservation: Reservation) -> Awaitable[Verdict]:
        """Check every limit, and charge all of them or none."""

    def renew(self, reservation: Reservation) -> None:
        """Extend the lease of a call that is still running."""

    def settle(self, reservation: Reservation, tokens: int, cost: int = 0) -> None:
        """End the lease and charge what was used. Takes effect before any later `reserve`."""

    def refund(self, reservation: Reservation, age_ms: int) -> None:
        """Undo a `reserve` made `age_ms` ago, for a call that reached no server."""


class ChangeLog(Protocol):
    async def read_after(self, number: int) -> tuple[int, Sequence[Change]]:
        """The latest number, and the retained changes that follow `number`."""

    async def check_in(self, gateway_id: str, applied: int, lease: float) -> None:
        """Confirm changes up to `applied`, and be waited for during the next `lease` seconds."""

    async def report(self, gateway_id: str, upstreams: Sequence[UpstreamReport]) -> None: ...

    async def sign_off(self, gateway_id: str) -> None: ...


class ChangeBus(Protocol):
    """A fast path beside the change log. It may lose any message."""

    async def announce(self, number: int) -> None: ...

    async def witness(self, number: int) -> None:
        """Note a number read from the log, in case its announcement was lost. Wakes no one."""

    async def wait(self, timeout: float) -> None:
        """Return when a change is announced, or after the timeout."""

    async def vouch(self, gateway_id: str, applied: int, lease: float) -> bool:
        """Renews the lease of a gateway cut off from SQL, if it has missed no change."""

    async def vouched_for(self) -> set[str]: ...


class StoredSigningKey(NamedTuple):
    kid: str
    algorithm: str
    encrypted_pem: str
    signs_from: float
    retires_at: float | None


class SigningKeySource(Protocol):
    async def load(self) -> Sequence[StoredSigningKey]: ...


class OwnedResource(NamedTuple):
    """An id that a server gave out: of a stored response, or of a session."""

    id: str
    holder_id: str
    upstream: str
    server: str


class ResourceRecords(Protocol):
    async def add(self, resource: OwnedResource) -> None:
        """An id keeps its first owner. An owner's oldest records make way for new ones."""

    async def find(self, ids: Collection[str]) -> dict[str, OwnedResource]: ...


class Ledger(Protocol):
    async def totals(self, key_id: str, since: float) -> dict[str, int]: ...

    async def end_users_of(self, key_id: str, after: int | None, limit: int) -> Sequence[str]:
        """The names that a key has used in the months that start after then, or else ever."""

    async def spent_by(self, key: KeyRecord, end_user: str, now: float) -> dict[str, Spent]: ...

    async def spent_by_token(self, token: TokenRecord, now: float) -> dict[str, Spent]: ...

    async def total_of_token(self, token_id: str) -> Spent: ...


class UsageStore(Protocol):
    async def write(self, batch: UsageBatch) -> None: ...


class HistoryStore(Protocol):
    async def add_calls(self, records: Sequence[CallRecord]) -> None:
        """A call that is already on record is left as it is."""

    async def add_sources(self, sources: Sequence[Source]) -> None: ...


class RunningCalls(Protocol):
    """One gateway's part of the list of running calls."""

    async def update(self, gone: Sequence[str] | None, new: Sequence[RunningCall]) -> None:
        """Removes the calls with these ids, or all. Adds the new, and marks the list as current."""
