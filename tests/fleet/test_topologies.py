"""Sentinel, Cluster, PgBouncer, and what goes wrong between a gateway and Redis."""

import asyncio
from collections import Counter

import pytest

from tests.support.processes import system_program
from tests.support.servers import Server, scratch_folder, unprivileged
from tests.support.switchboard import LIMIT_CHECK
from tests.support.traffic import Traffic
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow

ROOMY = {"requests_per_minute": 100_000}


class PgBouncer(Server):
    def __init__(self, folder, postgres):
        super().__init__(folder)
        (folder / "users.txt").write_text('"keyturn" ""\n')
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = trust\nauth_file = users.txt\npool_mode = transaction\n"
            "default_pool_size = 3\nserver_round_robin = 1\n"
            # Whatever a transaction leaves in its session is lost.
            "server_reset_query_always = 1\n"
        )

    def start(self):
        self.launch(system_program("pgbouncer"), "pgbouncer.ini", **unprivileged())


async def keeps_its_promises(fleet):
    for name in range(6):  # owners land on different shards
        owner = await fleet.admin.new_user(f"user-{await key_count(fleet)}-{name}")
        key = await fleet.admin.new_key(
            owner=owner["id"], limits={"requests_per_minute": 5, "requests_per_month": 100}
        )
        verdicts = await asyncio.gather(*(gateway.verdict(key) for gateway in fleet.gateways * 10))
        assert Counter(verdicts) == {200: 5, "rate_limited": 15}
        assert await fleet.revoke(key)
        assert await fleet.verdicts(key) == {"key_revoked"}
    await fleet.has_recorded(key, 5)


async def key_count(fleet):
    return (await fleet.admin.ok("GET", "/keys"))["total"]


def is_linked(replica):
    return replica.client.info("replication")["master_link_status"] == "up"


async def test_cluster(fleet, valkey_cluster):
    seeds = ",".join(f"127.0.0.1:{node.port}" for node in valkey_cluster)
    await fleet.start(redis_url=f"redis+cluster://{seeds}")
    await keeps_its_promises(fleet)
    assert sum(node.client.dbsize() > 0 for node in valkey_cluster) > 1
    # Changes are announced through the cluster, and not only found by polling.
    assert sum(bool(node.client.pubsub_channels()) for node in valkey_cluster) >= 1


async def test_sentinel_through_a_failover(fleet, another_valkey, tmp_path):
    primary = another_valkey("--repl-diskless-sync-delay", 0)
    replica = another_valkey("--replicaof", "127.0.0.1", primary.port)
    await eventually(lambda: is_linked(replica))
    config = tmp_path / "sentinel.conf"
    config.write_text(
        f"sentinel monitor keys 127.0.0.1 {primary.port} 1\n"
        "sentinel down-after-milliseconds keys 1000\n"
    )
    sentinel = another_valkey(config, "--sentinel")
    await eventually(lambda: sentinel.client.sentinel_slaves("keys"))
    admin = await fleet.start(redis_url=f"redis+sentinel://127.0.0.1:{sentinel.port}/keys")
    await keeps_its_promises(fleet)
    async with Traffic(fleet.gateways, await admin.new_key(limits=ROOMY)) as traffic:
        primary.stop()
        await eventually(lambda: replica.client.role()[0] == b"master", timeout=60)
        await fleet.sees("redis", up=1)
        await keeps_its_promises(fleet)
    assert set(traffic.verdicts) == {200}


async def test_pgbouncer_in_transaction_mode(fleet, postgres):
    database = await postgres.new_database()  # empty, so that migrations pass through it too
    with scratch_folder() as folder, PgBouncer(folder, postgres) as bouncer:
        url = f"postgresql://keyturn@127.0.0.1:{bouncer.port}/{database}"
        await fleet.start(database_url=url, prepared_statements="false")
        await keeps_its_promises(fleet)
        assert [
            gateway.output for gateway in fleet.gateways if "unavailable" in gateway.output
        ] == []


class Relay:
    """Stands between a gateway and Redis, as a load balancer would."""

    def __init__(self, port):
        self.port, self.loses_next_reply = port, False

    async def __call__(self, from_client, to_client):
        from_redis, to_redis = await asyncio.open_connection("127.0.0.1", self.port)
        is_doomed = False

        async def forward():
            nonlocal is_doomed
            while data := await from_client.read(65536):
                if self.loses_next_reply and LIMIT_CHECK in data:
                    self.loses_next_reply, is_doomed = False, True
                to_redis.write(data)
            to_redis.close()

        forwarding = asyncio.create_task(forward())
        try:
            while (data := await from_redis.read(65536)) and not is_doomed:
                to_client.write(data)
        finally:
            forwarding.cancel()
            to_client.close()
            to_redis.close()


@pytest.fixture
async def relay(fleet, valkey):
    server = await asyncio.start_server(relay := Relay(valkey.port), "127.0.0.1", 0)
    fleet.variables["KEYTURN_REDIS_URL"] = f"redis://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    yield relay
    server.close()


async def test_a_script_whose_reply_was_lost_is_not_sent_again(fleet, relay):
    await fleet.start(gateways=1)
    key = await fleet.known_key(limits={"requests_per_minute": 5})
    relay.loses_next_reply = True
    assert await fleet.verdicts(key) == {200}
    assert await fleet.gateways[0].metric("keyturn_limiter_fallback_total") == 1
    await fleet.sees("redis", up=1)
    verdicts = [await fleet.gateways[0].verdict(key) for _ in range(4)]
    assert verdicts == [200, 200, 200, "rate_limited"]


async def test_a_demoted_primary_is_dialled_again(fleet, relay, another_valkey):
    old, new = another_valkey(), another_valkey()
    relay.port = old.port
    admin = await fleet.start()
    async with Traffic(fleet.gateways, await admin.new_key(limits=ROOMY)) as traffic:
        relay.port = new.port
        old.client.replicaof("127.0.0.1", new.port)
        await eventually(lambda: len(new.client.keys("keyturn:probe:*")) == 3)
        await fleet.sees("redis", up=1)
        await keeps_its_promises(fleet)
    assert set(traffic.verdicts) == {200}
