"""What every service stands on: reads, and writes that are audited and reach every gateway."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import BaseModel
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.propagation import announce, confirmed
from admin_api.store import audit, changes, keys
from gateway.admission.keyring import Keyring
from gateway.backends.sql.database import Database, Work
from gateway.backends.sql.keys import SqlKeySource
from gateway.config.schema import Settings
from gateway.domain.changes import Change, ChangeKind
from gateway.domain.errors import Code, Refusal
from gateway.domain.ports import ChangeBus, Limiter
from gateway.domain.times import Clock

T = TypeVar("T")
Snapshot = BaseModel | dict[str, Any] | None

# Past this, naming each subject would push other changes out of the gateways' history.
_MOST_NAMED_CHANGES = 200


class Written(NamedTuple, Generic[T]):
    value: T
    propagated: bool


@dataclass
class Transaction:
    """An admin write. Only one runs at a time, so what it reads stays true until it commits."""

    connection: AsyncConnection
    actor: Actor
    now: float
    audit_rows: list[dict[str, Any]] = field(default_factory=list)
    changes: dict[tuple[ChangeKind, str], None] = field(default_factory=dict)

    def audit(
        self, action: str, target_id: str, before: Snapshot = None, after: Snapshot = None
    ) -> None:
        """With both snapshots, only what differs is kept, and no difference is no entry."""
        actor, old, new = self.actor, _plain(before), _plain(after)
        if old and new:
            differing = [name for name in new if new[name] != old.get(name)]
            if not differing:
                return
            old, new = ({name: it.get(name) for name in differing} for it in (old, new))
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

    def changed(self, kind: ChangeKind, *subjects: str) -> None:
        """Tell the gateways."""
        self.changes.update({(kind, subject): None for subject in subjects})


@dataclass
class Core:
    settings: Settings
    database: Database
    bus: ChangeBus
    keyring: Keyring
    clock: Clock
    limiter: Limiter | None  # the one that gateways use, where this process can reach it

    @cached_property
    def key_source(self) -> SqlKeySource:
        return SqlKeySource(self.database, self.keyring.fingerprint, self.clock)

    async def read(self, work: Work[T]) -> T:
        return await self.database.read(work, timeout=30)

    async def write(
        self,
        actor: Actor,
        work: Callable[[Transaction], Awaitable[T]],
        timeout: float | None = 30,
        wait: bool | None = None,
    ) -> Written[T]:
        """Commit the work with its audit rows and changes.

        Unless `wait` says, it then waits for the gateways if anything may have been narrowed.
        """

        async def transact(connection: AsyncConnection) -> tuple[T, list[Change]]:
            latest = await changes.lock(connection)
            if actor.key and latest > actor.key.record.as_of:
                await _check_still_active(connection, actor.key.record.id)
            transaction = Transaction(connection, actor, self.clock())
            value = await work(transaction)
            if transaction.audit_rows:
                await audit.append(connection, transaction.audit_rows)
            if numbered := _number(list(transaction.changes), latest):
                await changes.append(connection, numbered)
            return value, numbered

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

    async def rehearse(
        self, actor: Actor, work: Callable[[Transaction], Awaitable[T]]
    ) -> Transaction:
        """Do the work and undo it. The result tells what it would have done."""

        async def transact(connection: AsyncConnection) -> Transaction:
            await changes.lock(connection)
            transaction = Transaction(connection, actor, self.clock())
            async with connection.begin_nested() as savepoint:
                await work(transaction)
                await savepoint.rollback()
            return transaction

        return await self.database.write(transact, 30)


async def _check_still_active(connection: AsyncConnection, key_id: str) -> None:
    """Or a key that is being revoked could make one more on its way out."""
    row = await keys.find(connection, id=key_id)
    if row is None or row["status"] != "active":
        raise Refusal(Code.INVALID_KEY, "This API key was stopped a moment ago. Use another.")


def _number(pending: list[tuple[ChangeKind, str]], latest: int) -> list[Change]:
    if len(pending) > _MOST_NAMED_CHANGES:
        pending = [("everything", "")]
    return [Change(number, *change) for number, change in enumerate(pending, latest + 1)]


def _plain(snapshot: Snapshot) -> dict[str, Any] | None:
    return snapshot.model_dump(mode="json") if isinstance(snapshot, BaseModel) else snapshot
