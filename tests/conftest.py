import asyncio
import gc
import logging
import resource
import shutil
import sqlite3
import subprocess
from contextlib import AsyncExitStack, ExitStack, closing
from dataclasses import replace

import aiohttp
import pytest
import trustme
import uvloop
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from admin_api.cli.serving.running import running
from gateway.backends.sql.database import open_database
from gateway.config.schema import Settings
from gateway.config.sockets import local_url
from tests.support.processes import KEYTURN, Process, environment
from tests.support.servers import (
    Postgres,
    Valkey,
    cluster_of_three,
    free_port,
    postgres_programs,
    scratch_folder,
)
from tests.support.sockets import serve_sockets
from tests.support.stack import ADMIN_KEY, MASTER_SECRET, Stack
from tests.support.switchboard import Switchboard
from tests.support.upstream import FakeUpstream, ModelServer
from tests.support.waiting import Clock
from tests.support.wire import RawUpstream, Wire

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")

_, _hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (min(10240, _hard_limit), _hard_limit))

SECRETS = {"KEYTURN_SECRET": MASTER_SECRET, "KEYTURN_ADMIN_KEY": ADMIN_KEY}


def pytest_addoption(parser):
    parser.addoption("--fail-on-skip", action="store_true", help="Treat a skipped test as failed.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--fail-on-skip"):
        report.outcome, report.longrepr = "failed", f"Not allowed to skip: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Freezes the SDKs' objects, since a full collection would stall the gateway for seconds."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


def pytest_make_parametrize_id(val, argname):
    """Workers must agree on each test's name, and gzip puts the time into its output."""
    return argname if isinstance(val, bytes) and not val.isascii() else None


def pytest_asyncio_loop_factories(config, item):
    return {"uvloop": uvloop.new_event_loop}


@pytest.fixture(scope="session")
def postgres_bin():
    with postgres_programs() as programs:
        yield programs


@pytest.fixture(scope="session")
def postgres(postgres_bin):
    with scratch_folder() as folder, Postgres(folder, postgres_bin) as server:
        yield server


@pytest.fixture(scope="session")
def shared_valkey():
    with scratch_folder() as folder, Valkey(folder) as server:
        yield server


@pytest.fixture
def valkey(shared_valkey):
    shared_valkey.client.flushall()
    return shared_valkey


@pytest.fixture
def another_valkey():
    with ExitStack() as stack:
        yield lambda *options: stack.enter_context(
            Valkey(stack.enter_context(scratch_folder()), *options)
        )


@pytest.fixture
async def switchboard():
    """Puts a `Switchboard` in front of a port."""
    async with AsyncExitStack() as stack:
        yield lambda port: stack.enter_async_context(Switchboard(port))


@pytest.fixture
def valkey_cluster():
    with cluster_of_three() as nodes:
        yield nodes


def _migrate(folder, **variables):
    command = [KEYTURN, "migrate", "--data-dir", folder]
    subprocess.run(
        command, env=environment({**SECRETS, **variables}), check=True, capture_output=True
    )


# Copying a database that is set up is much quicker than setting one up. Its months start at each
# key's creation, so that a test which moves the clock passes on any day of the month.
_NO_CALENDAR_MONTHS = "DELETE FROM settings WHERE name = 'policy'"


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("template")
    _migrate(folder)
    with closing(sqlite3.connect(folder / "keyturn.db")) as connection, connection:
        connection.execute(_NO_CALENDAR_MONTHS)
    return folder / "keyturn.db"


@pytest.fixture(scope="session")
def postgres_template(postgres, tmp_path_factory):
    database = ["-h", "127.0.0.1", "-p", str(postgres.port), "-U", "keyturn", "prepared"]
    subprocess.run([postgres.programs / "createdb", *database], check=True)
    _migrate(tmp_path_factory.mktemp("template"), KEYTURN_DATABASE_URL=postgres.url("prepared"))
    subprocess.run([postgres.programs / "psql", "-qc", _NO_CALENDAR_MONTHS, *database], check=True)
    return "prepared"


@pytest.fixture
def mode():
    """Override with `both_modes`, or parametrize, to run on PostgreSQL and Valkey."""
    return "embedded"


@pytest.fixture
def servers(request, mode):
    if mode == "embedded":
        return request.getfixturevalue("sqlite_template")
    return [request.getfixturevalue(name) for name in ("postgres", "postgres_template", "valkey")]


@pytest.fixture
async def stores(mode, servers, tmp_path):
    """The settings that name this test's own stores."""
    settings = {"secret": MASTER_SECRET, "data_dir": tmp_path / "data"}
    if mode == "embedded":
        settings["data_dir"].mkdir()
        shutil.copy(servers, settings["data_dir"])
        yield settings
    else:
        postgres, template, valkey = servers
        name = await postgres.new_database(template)
        yield {**settings, "database_url": postgres.url(name), "redis_url": valkey.url}
        await postgres.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
async def session():
    connector = aiohttp.TCPConnector(limit=0)
    jar, timeout = aiohttp.DummyCookieJar(), aiohttp.ClientTimeout(total=60)
    async with aiohttp.ClientSession(
        connector=connector, cookie_jar=jar, timeout=timeout
    ) as session:
        yield session


@pytest.fixture
async def upstream(aiohttp_server):
    fake = FakeUpstream()
    server = await aiohttp_server(fake.application())
    fake.url = f"http://127.0.0.1:{server.port}"
    yield fake
    fake.release.set()


@pytest.fixture
def heard(upstream):
    """The messages that the upstream has received on the Responses and Realtime sockets."""
    return serve_sockets(upstream)


@pytest.fixture
async def model_server():
    """Starts a `ModelServer` with these models."""
    async with AsyncExitStack() as stack:
        yield lambda *models, **options: stack.enter_async_context(ModelServer(models, **options))


@pytest.fixture
async def raw_upstream():
    async with RawUpstream() as raw:
        yield raw


@pytest.fixture
async def start(mode, stores, upstream, session, clock, caplog):
    """Starts Keyturn in this process, with any settings. A test fails if it logs an error."""
    async with AsyncExitStack() as everything:

        async def start(**overrides):
            anywhere = {"listen": free_port(), "admin_listen": 0, "ops_listen": 0}
            basics = {
                "upstreams": {"default": {"url": upstream.url}},
                "drain_timeout": 0,
                "drain_delay": 0,
            }
            settings = Settings.model_validate({**stores, **anywhere, **basics, **overrides})
            nodes = await everything.enter_async_context(AsyncExitStack())
            roles = ["up"] if mode == "embedded" else ["admin", "gateway"]
            started = [
                await nodes.enter_async_context(running(settings, role, clock=clock))
                for role in roles
            ]
            admin, gateway = started[0], started[-1]
            stack = Stack(
                session, gateway.gateway_url, admin.admin_url, local_url(gateway.ops_listener)
            )
            stack.stop, stack.flush_usage = nodes.aclose, gateway.gateway.usage.flush
            stack.flush_history = history.flush if (history := gateway.gateway.history) else None
            stack.reload = lambda **new: gateway.reload(
                Settings.model_validate({**stores, **anywhere, **basics, **overrides, **new})
            )
            # The admin app's own may belong to another thread.
            nodes.push_async_callback((own := open_database(settings)).close)
            stack.core = replace(admin.admin.core, database=own)
            return stack

        yield start
    await asyncio.sleep(0)
    records = [*caplog.get_records("call"), *caplog.records]
    assert [record.getMessage() for record in records if record.levelno >= logging.ERROR] == []


@pytest.fixture
async def stack(start):
    return await start()


@pytest.fixture
async def key(stack):
    return await stack.new_key()


@pytest.fixture
async def connect():
    """Opens raw connections, and closes them afterwards."""
    wires = []

    async def connect(stack, *parts, **options):
        wires.append(wire := await Wire.connect(stack.port, **options))
        await wire.send(*parts)
        return wire

    yield connect
    for wire in wires:
        wire.close()


@pytest.fixture
def spawn(session, tmp_path):
    """Starts `keyturn` processes, and kills what is left of them afterwards."""
    processes = []

    def spawn(role, *words, streams=None, **options):
        processes.append(process := Process(session, tmp_path, role, *words, **options))
        return process.launch(**streams or {})

    yield spawn
    for process in processes:
        process.kill()


@pytest.fixture
def store_variables(stores):
    """This test's stores, for processes."""
    return {**SECRETS, **{f"KEYTURN_{name.upper()}": value for name, value in stores.items()}}


@pytest.fixture(scope="session")
def authority():
    return trustme.CA()


@pytest.fixture
def certificates(authority, tmp_path):
    """PEM files: `ca`, and `server` and `client` with their keys."""
    files = {name: tmp_path / f"{name}.pem" for name in ("ca", "server", "client")}
    authority.cert_pem.write_to_path(files["ca"])
    for name, identity in (("server", "127.0.0.1"), ("client", "gateway.test")):
        authority.issue_cert(identity).private_key_and_cert_chain_pem.write_to_path(files[name])
    return files
