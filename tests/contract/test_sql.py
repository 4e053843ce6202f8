"""One suite for both databases."""

import asyncio
import time

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select, text

from gateway.backends.sql import tables
from gateway.backends.sql.database import open_database
from gateway.backends.sql.schema import LATEST_REVISION, migrate
from gateway.backends.sql.usage import SqlUsageStore
from gateway.config.schema import Settings
from gateway.domain.calls import Tally, UsageBatch
from gateway.domain.errors import SetupError, StoreUnavailable
from tests.support.stack import both_modes

pytestmark = both_modes


@pytest.fixture
async def database(stores):
    database = open_database(Settings(**stores))
    yield database
    await database.close()


async def rows(database, query):
    return (await database.read(lambda connection: connection.execute(query))).all()


@pytest.mark.filterwarnings("ignore:.*expression-based index")  # only PostgreSQL reflects one
async def test_the_migrations_build_the_tables_that_the_code_expects(database):
    def differences(connection):
        context = MigrationContext.configure(connection, opts={"version_table": "keyturn_version"})
        return compare_metadata(context, tables.metadata), context.get_current_revision()

    assert await database.read(lambda connection: connection.run_sync(differences)) == (
        [],
        LATEST_REVISION,
    )


async def test_a_newer_schema_is_left_alone(database):
    await database.write(
        lambda connection: connection.execute(
            text("UPDATE keyturn_version SET version_num = '9999'")
        )
    )
    with pytest.raises(SetupError, match="newer Keyturn"):
        await database.write(migrate)


async def test_a_batch_of_usage_counts_once_however_often_it_is_sent(database):
    store, hour = SqlUsageStore(database, time.time), 1_800_000_000
    [(key_id,)] = await rows(database, select(tables.keys.c.id))
    slot = key_id, hour, "", "owner", None, "default", "", ""

    def batch(writer, number, used_at):
        tally = Tally(requests=3, refusals_by_code={"rate_limited": 2}, last_used_at=used_at)
        return UsageBatch(writer, number, {slot: tally})

    await asyncio.gather(*(store.write(batch("a", 1, hour + 9)) for _ in range(3)))
    await store.write(batch("b", 1, hour + 5))
    assert await rows(database, select(tables.usage.c["requests", "refusals"])) == [(6, 4)]
    assert await rows(database, select(tables.usage_refusals.c["code", "refusals"])) == [
        ("rate_limited", 4)
    ]
    assert await rows(database, select(tables.keys.c["total_calls", "last_used_at"])) == [
        (6, hour + 9)
    ]


async def test_work_that_misses_its_deadline_is_an_outage_and_is_rolled_back(database):
    async def slow(connection):
        await connection.execute(tables.settings.insert().values(name="late"))
        await asyncio.Event().wait()

    with pytest.raises(StoreUnavailable):
        await database.write(slow, timeout=0.2)
    await database.write(
        lambda connection: connection.execute(tables.settings.insert().values(name="late"))
    )
    assert database.health.up
