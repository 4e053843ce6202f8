"""The base of every service: reads, and writes that are audited and sent to every gateway."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import BaseModel
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.propagation import announce, confirmed
from admin_api.store import audit, changes, events, logins
from admin_api.store.rows import Row
from gateway.auth.keyring import Keyring
from gateway.backends.sql.database import Database, Work
from gateway.backends.sql.keys import SqlKeySource, find_secrets, read_owner, read_record
from gateway.config.schema import Settings, WebhookSettings
from gateway.domain.changes import Change, ChangeKind
from gateway.domain.errors import Code, Refusal
from gateway.domain.events import EventType
from gateway.domain.keys import OwnerRecord, new_id
from gateway.domain.ports import ChangeBus, LimitReader
from gateway.domain.rules import Key
from gateway.domain.times import Clock

T = TypeVar("T")
Snapshot = BaseModel | dict[str, Any] | None

# Past this, naming each subject would push other changes out of the gateways' history.
_MAX_NAMED_CHANGES = 200
# Of each kind. Both together are well under the pool's size, so a revocation has a connection.
_SLOW_READS_AT_ONCE = 3
_READ_SECONDS, _EXPORT_SECONDS = 30, 300


class Written(NamedTuple, Generic[T]):
    value: T
    propagated: bool


@dataclass
class Transaction:
    """An admin write. Only one runs at a time, so what it reads stays true until it commits."""

    connection: AsyncConnection
    actor: Actor
    now: float
    webhooks: Sequence[WebhookSettings] = ()
    deliveries: list[dict[str, Any]] = field(default_factory=list)
    audit_rows: list[dict[str, Any]] = field(default_factory=list)
    expired_keys: list[Row] = field(default_factory=list)  # for a dry run to list
    changes: dict[tuple[ChangeKind, str], None] = field(default_factory=dict)

    def audit(
        self, action: str, target_id: str, before: Snapshot = None, after: Snapshot = None
    ) -> None:
        """Adds an audit entry. Given both snapshots, it keeps only their differences, if any."""
        actor, old, new = self.actor, _plain(before), _plain(after)
        if old and new:
            differing = [name for name in new if new[name] != old.get(name)]
            if not differing:
                return
            old, new = ({name: snapshot.get(name) for name in differing} for snapshot in (old, new))
        self.audit_rows.append(
            {
                "at": self.now,
                "actor_id": actor.user_id,
                "actor": actor.name,
                "actor_key_id": actor.key.record.id if actor.key else None,
                "address": str(actor.address) if actor.address else None,
                "action": action,
                "target_id": target_id,
                "before": old,
                "after": new,
            }
        )

    def is_wanted(self, event: EventType) -> bool:
        return any(webhook.wants(event) for webhook in self.webhooks)

    def emit(self, event: EventType, data: dict[str, Any]) -> None:
        """Queues an event for the webhooks, to be sent if this transaction commits."""
        row: dict[str, Any] = {"id": new_id("msg"), "type": event, "data": data}
        row |= {"created_at": self.now, "due_at": self.now}
        self.deliveries += [
            {**row, "webhook": webhook.id} for webhook in self.webhooks if webhook.wants(event)
        ]

    def changed(self, kind: ChangeKind, *subjects: str) -> None:
        """Adds a record to the change log, so that gateways drop their cached copies."""
        self.changes.update({(kind, subject): None for subject in subjects})


def _slow_read_slots() -> asyncio.Semaphore:
    return asyncio.Semaphore(_SLOW_READS_AT_ONCE)


@dataclass
class Core:
    settings: Settings
    database: Database
    bus: ChangeBus
    keyring: Keyring
    clock: Clock
    limiter: LimitReader | None  # the one that gateways use, where this process can reach it
    # Users queue among themselves, so that a revocation waits for at most one of their writes.
    _user_write_slot: asyncio.Lock = field(default_factory=asyncio.Lock, init=False)
    _report_slots: asyncio.Semaphore = field(default_factory=_slow_read_slots, init=False)
    _search_slots: asyncio.Semaphore = field(default_factory=_slow_read_slots, init=False)

    @cached_property
    def key_source(self) -> SqlKeySource:
        return SqlKeySource(self.database, self.keyring.fingerprint, self.clock)

    async def read(self, work: Work[T]) -> T:
        return await self.database.read(work, _READ_SECONDS)

    async def report(self, work: Work[T], *, is_export: bool = False) -> T:
        """Runs a read of usage, the history or the audit trail, which may be slow."""
        return await self._in_turn(self._report_slots, work, is_export)

    async def search(self, work: Work[T]) -> T:
        """Runs a search for keys. It waits for no report, as a revocation may begin with one."""
        return await self._in_turn(self._search_slots, work, is_export=False)

    async def _in_turn(self, slots: asyncio.Semaphore, work: Work[T], is_export: bool) -> T:
        """A read that is merely slow does not count as an outage."""
        seconds = _EXPORT_SECONDS if is_export else _READ_SECONDS
        try:
            async with asyncio.timeout(seconds), slots:
                # Work with no timeout is never repeated, and an export has written rows by then.
                return await self.database.read(work, None if is_export else 2 * seconds)
        except TimeoutError:
            message = "This took too long. Ask for a shorter period, or narrow it."
            raise Refusal(Code.OVERLOADED, message) from None

    async def write(
        self,
        actor: Actor,
        work: Callable[[Transaction], Awaitable[T]],
        timeout: float | None = 30,
        wait: bool | None = None,
    ) -> Written[T]:
        """Commit the work with its audit rows, events and changes.

        Unless `wait` says, it then waits for the gateways if anything may have been narrowed.
        """

        async def transact(connection: AsyncConnection) -> tuple[T, list[Change]]:
            latest = await changes.lock(connection)
            now = self.clock()
            current = await _as_now(connection, actor, latest, now)
            transaction = Transaction(connection, current, now, self.settings.webhooks)
            value = await work(transaction)
            if transaction.audit_rows:
                await audit.append(connection, transaction.audit_rows)
            if transaction.deliveries:
                await events.add(connection, transaction.deliveries)
            if numbered := _number(list(transaction.changes), latest):
                await changes.append(connection, numbered)
            return value, numbered

        async with nullcontext() if actor.is_admin() else self._user_write_slot:
            value, numbered = await self.database.write(transact, timeout)
        if not numbered:
            return Written(value, True)
        number = numbered[-1].number
        if wait or (wait is None and any(change.kind != "created" for change in numbered)):
            return Written(value, await self.confirmed(number))
        await announce(self.bus, number)
        return Written(value, True)

    async def confirmed(self, number: int) -> bool:
        announced = await announce(self.bus, number)
        return await confirmed(self.database, self.bus, self.settings, number, announced)

    async def dry_run(
        self, actor: Actor, work: Callable[[Transaction], Awaitable[T]]
    ) -> Transaction:
        """Runs the work and rolls it back. The transaction shows what it would have done."""

        async def transact(connection: AsyncConnection) -> Transaction:
            await changes.lock(connection)
            transaction = Transaction(connection, actor, self.clock())
            async with connection.begin_nested() as savepoint:
                await work(transaction)
                await savepoint.rollback()
            return transaction

        return await self.database.write(transact, 30)


async def _as_now(connection: AsyncConnection, actor: Actor, latest: int, now: float) -> Actor:
    """Reads the actor again in the write lock, so that a right lost meanwhile is not used."""
    if actor.key and actor.client and latest > actor.key.record.as_of:
        record = await read_record(
            connection, await find_secrets(connection, [*actor.digests]), now
        )
        if record is None:
            raise Refusal(Code.INVALID_KEY, "This API key was stopped a moment ago. Use another.")
        (key := Key(record)).check_usable(actor.client, now)
        current = replace(actor, key=key, user=record.owner)
    elif actor.login_id:
        current = replace(actor, user=await logged_in_user(connection, actor.login_id, now))
    else:
        return actor
    if actor.is_admin():
        current.require_admin("write")
    return current


async def logged_in_user(connection: AsyncConnection, login_id: str, now: float) -> OwnerRecord:
    user_id = await logins.user_of(connection, login_id, now)
    user = await read_owner(connection, user_id, now) if user_id else None
    if user is None or user.disabled:
        raise Refusal(Code.INVALID_LOGIN, "This login has ended. Log in again.")
    return user


def _number(pending: list[tuple[ChangeKind, str]], latest: int) -> list[Change]:
    if len(pending) > _MAX_NAMED_CHANGES:
        pending = [("everything", "")]
    return [Change(number, *change) for number, change in enumerate(pending, latest + 1)]


def _plain(snapshot: Snapshot) -> dict[str, Any] | None:
    return snapshot.model_dump(mode="json") if isinstance(snapshot, BaseModel) else snapshot
