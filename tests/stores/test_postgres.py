"""PostgreSQL as operators have it: behind an address that moves, and with settings of its own."""

import asyncio
import re
import socket

import asyncpg
import psutil
import pytest

from tests.support.processes import run_keyturn
from tests.support.servers import Postgres, scratch_folder
from tests.support.stack import ADMIN_KEY, MASTER_SECRET
from tests.support.waiting import eventually


@pytest.fixture
def mode():
    return "fleet"


@pytest.fixture
def name(stores):
    return stores["database_url"].rpartition("/")[2]


def through(board, database):
    return f"postgresql://keyturn@127.0.0.1:{board.port}/{database}?sslmode=disable"


async def takes_writes(stack):
    responses = [await stack.admin("POST", "/keys", {"name": "x"}) for _ in range(12)]
    return {result.status for result in responses} == {201}


async def warm_the_pool(stack):
    await asyncio.gather(*(stack.ok("GET", "/keys") for _ in range(10)))


@pytest.fixture
async def pair(postgres_bin):
    with (
        scratch_folder() as first,
        Postgres(first, postgres_bin) as primary,
        scratch_folder() as second,
        Postgres(second, postgres_bin, primary) as standby,
    ):
        yield primary, standby


async def lead_to_standby(board, primary, standby):
    board.target = standby.port
    await primary.execute(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
    )


@pytest.mark.slow
async def test_writes_work_again_after_the_address_led_to_a_standby(pair, switchboard, start):
    board = await switchboard(pair[0].port)
    stack = await start(database_url=through(board, "postgres"), admin_key=ADMIN_KEY)
    await lead_to_standby(board, *pair)
    for _ in range(3):
        refused = await asyncio.gather(
            *(stack.admin("POST", "/keys", {"name": "x"}) for _ in range(10))
        )
    assert {result.verdict for result in refused} == {"store_unavailable"}
    board.target = pair[0].port
    await eventually(lambda: takes_writes(stack), timeout=10)
    key = await stack.new_key()
    await eventually(lambda: stack.metric("keyturn_backend_up", backend="sql"))
    assert await stack.verdict(key) == 200


@pytest.mark.slow
async def test_a_standby_that_lags_revives_no_key_but_can_be_exported(
    start, pair, switchboard, tmp_path
):
    primary, standby = pair
    board = await switchboard(primary.port)
    stack = await start(database_url=through(board, "postgres"), admin_key=ADMIN_KEY)
    key = await stack.new_key()
    variables = {"KEYTURN_SECRET": MASTER_SECRET, "KEYTURN_DATABASE_URL": standby.url()}

    async def is_exported():
        return key["id"] in (await run_keyturn(tmp_path, "export", "-", env=variables)).stdout

    await eventually(is_exported)
    await standby.execute("SELECT pg_wal_replay_pause()")
    assert (await stack.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"]
    await lead_to_standby(board, primary, standby)
    verdicts = set()
    for _ in range(30):
        verdicts.add(await stack.verdict(key))
        await asyncio.sleep(0.1)
    assert verdicts <= {"key_revoked", "store_unavailable"}
    assert "standby" in (await run_keyturn(tmp_path, "check", env=variables)).stdout


async def test_connections_made_while_it_was_read_only_are_not_kept(start, postgres, name):
    stack = await start()
    await postgres.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    await postgres.execute(
        f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'"
    )
    await warm_the_pool(stack)
    assert (await stack.admin("POST", "/keys", {"name": "x"})).verdict == "store_unavailable"
    await warm_the_pool(stack)
    await postgres.execute(f"ALTER DATABASE {name} RESET default_transaction_read_only")
    assert await takes_writes(stack)


@pytest.mark.slow
async def test_connections_to_a_server_that_vanished_are_dropped_together(
    start, postgres, name, switchboard
):
    board = await switchboard(postgres.port)
    stack = await start(database_url=through(board, name))
    await warm_the_pool(stack)
    board.silence_open_links()
    await eventually(lambda: takes_writes(stack), timeout=15)


def after_the_usage_write(sent):
    at = sent.find(b"UPDATE keys SET active_at")
    commit = sent.find(b"COMMIT", at) if at >= 0 else -1
    return commit - 5 if commit >= 0 else None


def before_its_last_message(sent):
    """The server is then inside a statement, where its own timeout for silence does not run."""
    at = sent.find(b"UPDATE keys SET active_at")
    execute = re.compile(rb"E\0\0\0\t\0....S\0\0\0\x04", re.DOTALL).search(sent, max(at, 0))
    return execute.end() - 5 if at >= 0 and execute else None


@pytest.mark.slow
@pytest.mark.parametrize("place", [after_the_usage_write, before_its_last_message])
async def test_a_gateway_that_dies_in_a_usage_write_does_not_block_a_revocation(
    start, spawn, store_variables, upstream, postgres, name, switchboard, place
):
    board, stack = await switchboard(postgres.port), await start()
    variables = {**store_variables, "KEYTURN_DATABASE_URL": through(board, name)}
    doomed = await spawn("gateway", "--upstream", upstream.url, env=variables).ready()
    key, board.goes_silent_at = await stack.new_key(), place
    assert await doomed.verdict(key) == 200, doomed.output
    await asyncio.wait_for(board.went_silent.wait(), 20)
    doomed.kill()
    assert (await stack.ok("POST", f"/keys/{key['id']}/revoke"))["status"] == "revoked"
    assert await stack.verdict(key) == "key_revoked"


@pytest.mark.slow
async def test_a_dead_admin_app_does_not_block_the_others(stack, stores, key):
    silent = await asyncpg.connect(stores["database_url"])
    await silent.execute("BEGIN; UPDATE change_counter SET id = 1")
    writes = [stack.admin("POST", f"/keys/{key['id']}/revoke") for _ in range(12)]
    writing = asyncio.gather(*writes)
    await asyncio.sleep(0.5)
    assert (await stack.ok("GET", "/keys"))["total"] == 2  # writers leave connections for readers
    assert not writing.done()
    assert {result.status for result in await writing} == {200}
    silent.terminate()


@pytest.mark.parametrize(
    "setting",
    [
        "default_transaction_isolation = 'repeatable read'",
        "default_transaction_isolation = 'serializable'",
        "lock_timeout = '1ms'",
        "timezone = 'Pacific/Kiritimati'",
    ],
)
async def test_the_servers_defaults_do_not_matter(start, postgres, name, setting):
    await postgres.execute(f"ALTER DATABASE {name} SET {setting}")
    stack = await start()
    keys = await asyncio.gather(*(stack.new_key() for _ in range(8)))
    assert {await stack.verdict(key) for key in keys} == {200}
    await stack.flush_usage()
    [day] = (await stack.ok("GET", "/usage?by=day"))["items"]
    assert (day["day"], day["requests"]) == (keys[-1]["created_at"][:10], 8)


@pytest.mark.parametrize(
    "options",
    [
        "connect_timeout=10&sslmode=prefer&channel_binding=prefer&gssencmode=disable",
        "keepalives=1&keepalives_idle=30&keepalives_interval=10&keepalives_count=5",
        "tcp_user_timeout=9000&sslsni=1&sslcompression=0&fallback_application_name=k&keepalives=0",
        "options=-c%20search_path%3Dpublic&application_name=k&target_session_attrs=read-write",
    ],
)
@pytest.mark.slow
async def test_libpqs_options_are_taken(stores, store_variables, tmp_path, options):
    variables = {**store_variables, "KEYTURN_DATABASE_URL": f"{stores['database_url']}?{options}"}
    checked = await run_keyturn(tmp_path, "check", env=variables)
    assert checked.returncode == 0, checked.stdout


async def test_keepalives_reach_the_socket(start, stores, postgres):
    await start(database_url=stores["database_url"] + "?keepalives_idle=47")
    ours = [
        connection
        for connection in psutil.Process().net_connections()
        if connection.raddr[1:] == (postgres.port,)
    ]
    with socket.fromfd(ours[-1].fd, socket.AF_INET, socket.SOCK_STREAM) as duplicate:
        assert duplicate.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert duplicate.getsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE) == 47


@pytest.mark.parametrize(
    "option", ["channel_binding=require", "require_auth=md5", "connect_timeout=x", "pgbouncer=true"]
)
@pytest.mark.slow
async def test_an_option_that_cannot_be_honoured_stops_the_start_by_name(
    spawn, stores, store_variables, option
):
    variables = {**store_variables, "KEYTURN_DATABASE_URL": f"{stores['database_url']}?{option}"}
    admin = spawn("admin", env=variables)
    assert await asyncio.to_thread(admin.process.wait, 30) == 1
    [message] = admin.output.splitlines()
    assert option.partition("=")[0] in message


@pytest.mark.parametrize(
    ("command", "before", "words"),
    [
        ("migrate", "SELECT", "GRANT USAGE, CREATE ON SCHEMA public TO {role}"),
        ("check", "SELECT", "GRANT USAGE, CREATE ON SCHEMA public TO {role}"),
        ("migrate", "REVOKE ALL ON SCHEMA public FROM public", "ON SCHEMA public TO {role}"),
        ("migrate", "GRANT ALL ON SCHEMA public TO {role}; CREATE TABLE users ()", "of its own"),
    ],
)
@pytest.mark.slow
async def test_a_database_that_cannot_be_set_up_gets_one_message(
    postgres, store_variables, tmp_path, command, before, words
):
    role = database = await postgres.new_database()
    await postgres.execute(f"CREATE ROLE {role} LOGIN; {before.format(role=role)}", database)
    url = postgres.url(database).replace("keyturn@", f"{role}@")
    done = await run_keyturn(
        tmp_path, command, env={**store_variables, "KEYTURN_DATABASE_URL": url}
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, command == "migrate")
    assert words.format(role=role) in done.stdout + done.stderr


@pytest.mark.slow
async def test_check_finds_a_role_that_may_only_read(postgres, name, store_variables, tmp_path):
    grant = f"CREATE ROLE {name} LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {name}"
    await postgres.execute(grant, name)
    url = postgres.url(name).replace("keyturn@", f"{name}@")
    done = await run_keyturn(
        tmp_path, "check", env={**store_variables, "KEYTURN_DATABASE_URL": url}
    )
    assert (done.returncode, "GRANT SELECT, INSERT" in done.stdout) == (1, True)


@pytest.mark.slow
async def test_an_encoding_that_cannot_hold_every_name_is_refused(
    postgres, name, store_variables, tmp_path
):
    await postgres.execute(f"CREATE DATABASE {name}_1 TEMPLATE template0 ENCODING 'LATIN1'")
    variables = {**store_variables, "KEYTURN_DATABASE_URL": postgres.url(f"{name}_1")}
    done = await run_keyturn(tmp_path, "migrate", env=variables)
    assert (done.returncode, "LATIN1" in done.stderr) == (1, True)
