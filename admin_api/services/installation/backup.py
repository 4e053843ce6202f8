"""Export and import of a whole installation."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from sqlalchemy import Table
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.installation import backup_format, bootstrap
from admin_api.services.installation.backup_format import END, Header
from admin_api.services.people import access
from admin_api.store import backup
from gateway.backends.sql.schema import migrate, read_installation
from gateway.domain.errors import SetupError
from gateway.domain.ports import Installation
from gateway.domain.times import rfc3339

Progress = Callable[[int, int], None]  # rows done, and in all

_BATCH = 1000


class BadExport(Exception):
    pass


async def export(core: Core, write: Callable[[bytes], object], progress: Progress) -> int:
    async def read(connection: AsyncConnection) -> int:
        installation = await read_installation(connection)
        if installation is None:
            raise SetupError(
                "There is nothing to export: the database is new, or needs `keyturn migrate`."
            )
        core.keyring.check_opens(installation)
        total, done = await backup.count_all(connection), 0
        header = Header(
            rows=total, fingerprint=installation.fingerprint, exported_at=rfc3339(core.clock())
        )
        write(backup_format.encode(header.model_dump()))
        async for table, row in backup.read_all(connection):
            write(backup_format.encode_row(table, row))
            progress(done := done + 1, total)
        write(backup_format.encode(END))
        return total

    return await core.database.snapshot(read)


async def restore(core: Core, lines: Iterable[str], progress: Progress, *, replace: bool) -> int:
    """Restores an export in one transaction, so that a bad file changes nothing."""

    async def work(tx: Transaction) -> int:
        reader = _Reader(lines)
        header = reader.header()  # first, so that --replace is not advised for a file of keys
        present = await read_installation(tx.connection)
        if present and not replace:
            raise SetupError(
                "This database is in use already. To overwrite all that is in it, add --replace."
            )
        core.keyring.check_opens(Installation("", header.fingerprint))
        await backup.clear(tx.connection)
        await _load(tx.connection, reader, header.rows, progress)
        # Not the exporter's id: its records in a shared Redis have another log's change numbers.
        installation = (present or bootstrap.new_installation(core))._replace(
            fingerprint=header.fingerprint
        )
        await bootstrap.adopt_master_secret(core, tx, installation)
        await access.reconcile(tx, [])
        tx.audit(
            "backup.import", "settings", after=header.model_dump(include={"rows", "exported_at"})
        )
        tx.changed("everything", "")
        return header.rows

    await core.database.write(migrate, timeout=None)
    return (await core.write(Actor("import"), work, timeout=None)).value


class _Reader:
    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = ((number, line) for number, line in enumerate(lines, 1) if line.strip())

    def header(self) -> Header:
        for number, line in self._lines:
            try:
                return backup_format.decode_header(line)
            except ValueError as error:
                raise BadExport(f"line {number}: {error}") from None
        raise BadExport("the file is empty")

    def rows(self) -> Iterator[tuple[int, Table, dict[str, Any]]]:
        number, ended = 1, False
        for number, line in self._lines:
            try:
                if ended:
                    raise ValueError("there is more after the export's last line")
                document = backup_format.decode(line)
                if not (ended := document == END):
                    yield number, *backup_format.decode_row(document)
            except ValueError as error:
                raise BadExport(f"line {number}: {error}") from None
        if not ended:
            raise BadExport(
                f"line {number}: the file stops before the export's end, so it was cut short"
            )


async def _load(
    connection: AsyncConnection, reader: _Reader, total: int, progress: Progress
) -> None:
    batch: list[tuple[int, Table, dict[str, Any]]] = []
    done = 0

    async def flush() -> None:
        try:
            if batch:
                await backup.insert_all(connection, batch[0][1], [row for *_, row in batch])
        except backup.RejectedRow as rejected:
            cause = "the row repeats another, refers to a missing one, or has a forbidden value"
            raise BadExport(f"line {batch[rejected.index][0]}: {cause}") from None
        batch.clear()

    for entry in reader.rows():
        if batch and (entry[1] is not batch[0][1] or len(batch) >= _BATCH):
            await flush()
        batch.append(entry)
        progress(done := done + 1, total)
    await flush()
    if done != total:
        raise BadExport(f"line 1: it announces {total} rows, but the file has {done}")
    await backup.continue_numbering(connection)
