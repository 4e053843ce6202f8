"""Redis as operators have it: a cluster behind one address, being resharded, or with an ACL."""

import asyncio
from collections import Counter

import pytest

from tests.support.processes import run_keyturn
from tests.support.waiting import eventually

LIMITS = {"requests_per_minute": 3, "requests_per_month": 100, "concurrent": 50}


@pytest.fixture
def mode():
    return "fleet"


@pytest.fixture
async def lone_shard(another_valkey):
    node = another_valkey("--cluster-enabled", "yes")
    node.client.execute_command("CLUSTER ADDSLOTSRANGE", 0, 16383)
    await eventually(lambda: node.client.cluster("INFO")["cluster_state"] == "ok")
    return [node]


@pytest.mark.slow
@pytest.mark.parametrize("cluster", ["lone_shard", "valkey_cluster"])
async def test_limits_hold_on_a_cluster_behind_one_address(
    start, tmp_path, cluster, lone_shard, valkey_cluster
):
    url = {"lone_shard": lone_shard, "valkey_cluster": valkey_cluster}[cluster][0].url
    stack = await start(redis_url=url)
    owners = [await stack.new_user(f"user-{number}") for number in range(6)]
    keys = [await stack.new_key(owner=owner["id"], limits=LIMITS) for owner in owners]
    for expected in ({200: 18, "rate_limited": 42}, {"rate_limited": 60}):
        assert Counter(await asyncio.gather(*map(stack.verdict, keys * 10))) == expected
    assert await stack.metric("keyturn_limiter_fallback_total") == 0
    checked = await run_keyturn(tmp_path, "check", env={"KEYTURN_REDIS_URL": url})
    assert checked.returncode == 0, checked.stdout


@pytest.mark.slow
@pytest.mark.parametrize("limits", [{"requests_per_minute": 3}, LIMITS])
async def test_a_spent_key_is_never_admitted_while_its_slot_moves(start, valkey_cluster, limits):
    stack = await start(redis_url=f"redis+cluster://127.0.0.1:{valkey_cluster[0].port}")
    key = await stack.new_key(limits=limits)
    assert [await stack.verdict(key) for _ in range(4)] == [200] * 3 + ["rate_limited"]
    [source] = [node for node in valkey_cluster if node.client.keys(f"*{key['id']}*")]
    target = next(node for node in valkey_cluster if node is not source)
    ids = {node: node.client.execute_command("CLUSTER MYID") for node in (source, target)}
    slot = source.client.execute_command("CLUSTER KEYSLOT", key["owner_id"])
    target.client.execute_command("CLUSTER SETSLOT", slot, "IMPORTING", ids[source])
    source.client.execute_command("CLUSTER SETSLOT", slot, "MIGRATING", ids[target])
    verdicts = {await stack.verdict(key)}
    for name in source.client.execute_command("CLUSTER GETKEYSINSLOT", slot, 100):
        source.client.execute_command("MIGRATE", "127.0.0.1", target.port, name, 0, 1000)
        verdicts.add(await stack.verdict(key))
    assert verdicts <= {"rate_limited", "store_unavailable" if "concurrent" in limits else None}
    for node in (target, source):
        node.client.execute_command("CLUSTER SETSLOT", slot, "NODE", ids[target])
    assert await stack.verdict(key) == "rate_limited"
    assert await stack.metric("keyturn_limiter_fallback_total") == 0


async def test_scripts_touch_only_the_names_that_they_declare(stack, valkey):
    limits = {**LIMITS, "tokens_per_minute": 10**6}
    await stack.ok("PATCH", "/users/default", {"limits": limits})
    key, seen = await stack.new_key(limits=limits), []
    with valkey.client.monitor() as monitor:
        assert [await stack.verdict(key) for _ in range(2)] == [200, 200]
        valkey.client.echo("the end")
        while "the end" not in (entry := monitor.next_command())["command"]:
            seen.append(entry)
    touched = 0
    for entry in seen:
        command, *words = entry["command"].split(" ")
        if entry["client_type"] != "lua":
            declared = words
        elif command != "TIME":
            touched += 1
            assert words[0] in declared
    assert touched > 20


@pytest.fixture
def user_with(another_valkey):
    def user_with(*rules):
        redis = another_valkey()
        redis.client.execute_command("ACL SETUSER", "app", "on", ">pw", "~*", "&*", "+@all", *rules)
        return redis, redis.url.replace("//", "//app:pw@")

    return user_with


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("-evalsha", "evalsha"),
        ("-zadd", "Limits would not work"),
        ("-publish", "publish"),
        ("resetchannels", "channel"),
    ],
)
@pytest.mark.slow
async def test_check_fails_by_name_for_what_a_user_may_not_do(user_with, tmp_path, rule, words):
    done = await run_keyturn(tmp_path, "check", env={"KEYTURN_REDIS_URL": user_with(rule)[1]})
    assert (done.returncode, words in done.stdout) == (1, True), done.stdout


@pytest.mark.slow
async def test_redis_is_down_for_as_long_as_limits_fall_back(start, user_with):
    redis, url = user_with()
    stack = await start(redis_url=url)
    key = await stack.new_key(limits={"requests_per_minute": 100})
    redis.client.execute_command("ACL SETUSER", "app", "-evalsha")
    assert await stack.verdict(key) == 200
    for _ in range(15):  # several probes
        assert await stack.metric("keyturn_backend_up", backend="redis") == 0
        await asyncio.sleep(0.1)
    redis.client.execute_command("ACL SETUSER", "app", "+evalsha")
    await eventually(lambda: stack.metric("keyturn_backend_up", backend="redis"))
    assert await stack.verdict(key) == 200
    assert await stack.metric("keyturn_limiter_fallback_total") == 1


async def test_with_no_channels_limits_are_shared_and_changes_arrive(start, user_with, caplog):
    stack = await start(redis_url=user_with("resetchannels")[1])
    key = await stack.new_key(limits={"requests_per_minute": 1})
    assert [await stack.verdict(key) for _ in range(2)] == [200, "rate_limited"]
    assert (await stack.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"]
    assert await stack.verdict(key) == "key_revoked"
    assert "refuses notices" in caplog.text
    assert "Redis is unavailable" not in caplog.text
