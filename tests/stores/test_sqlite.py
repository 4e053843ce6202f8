"""SQLite as it is on other machines, and beside other programs."""

import asyncio
import hashlib
import sqlite3
from contextlib import asynccontextmanager, closing

import pytest

from tests.support.processes import run_keyturn
from tests.support.stack import PASSWORD
from tests.support.visitor import Visitor
from tests.support.waiting import eventually


@asynccontextmanager
async def write_lock(stores):
    file = stores["data_dir"] / "keyturn.db"
    with closing(sqlite3.connect(file, check_same_thread=False)) as other:
        # In a thread: a write that Keyturn has begun needs this event loop to finish.
        await asyncio.to_thread(other.execute, "BEGIN IMMEDIATE")
        yield


async def test_a_sqlite_that_is_too_old_ends_the_start_and_names_the_version(spawn, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import sqlite3\nsqlite3.sqlite_version_info, sqlite3.sqlite_version = (3, 34, 0), '3.34.0'"
    )
    old = spawn("up", "--demo", env={"PYTHONPATH": tmp_path})
    assert await asyncio.to_thread(old.process.wait, 30) == 1
    assert "SQLite 3.35 or later, and this is 3.34.0" in old.output


@pytest.mark.parametrize("damage", [b"Not a database. " * 100, None])
@pytest.mark.slow
async def test_a_file_that_is_not_ours_gets_one_message(tmp_path, store_variables, stores, damage):
    file = stores["data_dir"] / "keyturn.db"
    if damage:
        file.write_bytes(damage)
    else:
        with closing(sqlite3.connect(file)) as other:
            other.execute("DROP TABLE change_counter")
    done = await run_keyturn(tmp_path, "migrate", env=store_variables)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert str(file) in done.stderr.splitlines()[-1]


@pytest.mark.slow
async def test_reading_goes_on_while_another_program_holds_the_write_lock(stack, stores, clock):
    await stack.ok("PATCH", "/users/admin", {"password": PASSWORD})
    visitor = await Visitor(stack).log_in("admin")
    imported = {"name": "x", "sha256": hashlib.sha256(b"sk-imported").hexdigest()}
    await stack.ok("POST", "/keys/import", {"keys": [imported]})
    busy, nearly_idle = await stack.new_key(), await stack.new_key(inactivity_days=1)
    unseen = [await stack.new_key() for _ in range(12)]
    clock.advance(20 * 3600)  # so that each use wants to be noted
    visitor = await Visitor(stack).log_in("admin")
    async with write_lock(stores):
        assert await stack.verdict(busy) == 200
        writes = asyncio.gather(*(stack.admin("POST", "/keys", {"name": "x"}) for _ in range(12)))
        for key in ("sk-imported", nearly_idle, *unseen):
            assert await stack.verdict(key) == 200
            assert (await stack.ok("GET", "/keys"))["total"] == 16
        assert (await visitor.send("GET", "/roles/user")).status == 200
        assert not writes.done()
    assert {result.status for result in await writes} == {201}

    async def is_noted():
        return (await stack.ok("GET", "/settings"))["keys_on_imported_digests"] == 0

    await eventually(is_noted)


@pytest.mark.slow
async def test_a_write_that_times_out_does_not_stop_first_uses(stack, stores):
    busy, unseen = await stack.new_key(), [await stack.new_key() for _ in range(24)]
    async with write_lock(stores):
        assert await stack.verdict(busy) == 200
        for key in unseen:  # past the timeouts of the lease and of the usage
            assert await stack.verdict(key) == 200
            await asyncio.sleep(0.5)
        assert await stack.metric("keyturn_backend_up", backend="sql") == 0
        assert await stack.is_ready()
    await eventually(lambda: stack.metric("keyturn_backend_up", backend="sql"))
