"""Under `max_concurrent`, calls wait for a slot, by priority and then by time used."""

import asyncio
import json
import random

import pytest

from gateway.config.schema import Settings
from gateway.domain.errors import Refusal
from gateway.upstreams.queue import FairQueue, Ticket
from gateway.upstreams.servers import Candidate, Server, Upstream
from tests.support.choosing import request_for
from tests.support.stack import both_modes
from tests.support.usage import usage_of
from tests.support.waiting import eventually

SCHEDULING = dict.fromkeys(
    ("X-Vllm-Priority", "x-llm-d-inference-objective", "X_Gateway_Inference_Fairness_Id"), "-9"
)


class Queue:
    """Keyturn before a server with one slot, which finishes a call only when it is told to."""

    def __init__(self, stack, server):
        self.stack, self.server, self.tasks = stack, server, []
        server.turns = asyncio.Semaphore(0)

    def send(self, key, who="", headers=None, **more):
        body = request_for("m", who=who, **more)
        self.tasks.append(
            task := asyncio.create_task(self.stack.verdict(key, json=body, headers=headers))
        )
        return task

    async def has(self, waiting):
        async def is_so():
            return await self.stack.metric("keyturn_queue_depth") == waiting

        await eventually(is_so)

    async def occupy(self):
        self.send(await self.stack.new_key(), "first")
        await eventually(lambda: self.server.calls)

    async def drain(self):
        for _ in self.tasks:
            self.server.turns.release()
        verdicts = await asyncio.gather(*self.tasks, return_exceptions=True)
        await eventually(self.stack.is_idle)
        assert await self.stack.metric("keyturn_upstream_in_flight") == 0
        return verdicts

    @property
    def order(self):
        return [body["who"] for body in self.server.bodies]


@pytest.fixture
def queue(before, model_server):
    async def queue(settings=(), **options):
        server = await model_server("m")
        stack, _ = await before(settings, default={"url": server, "max_concurrent": 1, **options})
        return Queue(stack, server)

    return queue


async def test_a_newcomer_behind_a_flood_of_500_gets_the_next_slot(queue):
    queue = await queue()
    await queue.stack.new_user("batch")
    floods = [await queue.stack.new_key(owner="batch") for _ in "12"]
    for number in range(501):
        queue.send(floods[number % 2], "flood")
    await queue.has(500)
    light, other = await queue.stack.new_key(), await queue.stack.new_key()
    for key, who, depth in ((light, "light", 502), (other, "other", 504)):
        queue.send(key, who), queue.send(key, who)
        await queue.has(depth)
    assert await queue.drain() == [200] * 505
    assert queue.order[:3] == ["flood", "light", "other"]
    assert await queue.stack.metric("keyturn_queue_wait_seconds_count") == 504


@pytest.mark.parametrize(
    ("settings", "padding"),
    [({"clients": {"max_connections": 12}}, 0), ({"llm": {"max_buffered": "130KB"}}, 10_000)],
)
async def test_a_full_queue_turns_away_the_flooder_and_not_the_newcomer(queue, settings, padding):
    queue = await queue(settings)
    flood, light = await queue.stack.new_key(), await queue.stack.new_key()
    await queue.occupy()
    for number in range(1, 7):
        queue.send(flood, number, padding="x" * padding)
        await queue.has(number)
    assert await queue.send(flood, 7, padding="x" * padding) == "overloaded"
    latest = queue.tasks[6]
    queue.send(light, "light", padding="x" * padding)
    assert await latest == "overloaded"
    await queue.drain()
    assert queue.order == ["first", 1, "light", 2, 3, 4, 5]


@both_modes
@pytest.mark.parametrize("ending", ["leaves", "times out", "is revoked"])
async def test_a_call_that_never_gets_its_turn_costs_nothing(queue, ending):
    queue = await queue(queue_timeout=0.3 if ending == "times out" else 60)
    stack = queue.stack
    limits = {"requests_per_minute": 2, "requests_per_month": 2, "tokens_per_month": 10**6}
    await stack.new_user("ops", limits={**limits, "concurrent": 2})
    key, spare = [await stack.new_key(owner="ops") for _ in "12"]
    await queue.occupy()
    waiting = [queue.send(key), queue.send(key)]
    if ending == "times out":
        assert await asyncio.gather(*waiting) == ["overloaded"] * 2
    else:
        await queue.has(2)
        assert await stack.verdict(spare) == "quota_exceeded"
    if ending == "leaves":
        for task in waiting:
            task.cancel()
    elif ending == "is revoked":
        await stack.ok("POST", f"/keys/{key['id']}/revoke")
        assert await asyncio.gather(*waiting) == ["key_revoked"] * 2
    await queue.has(0)
    await queue.drain()
    assert queue.order == ["first"]
    assert (await usage_of(stack, key))["requests"] == 0
    assert [await stack.verdict(key) for key in (spare, spare, spare)] == [
        200,
        200,
        "quota_exceeded",
    ]


async def test_a_call_that_waited_has_a_fresh_token_and_an_unexpired_key(queue, clock):
    queue = await queue()
    lasting, brief = await queue.stack.new_key(), await queue.stack.new_key(expires_in="5m")
    await queue.occupy()
    queue.send(lasting), queue.send(brief)
    await queue.has(2)
    clock.advance(600)
    assert await queue.drain() == [200, 200, "key_expired"]
    assert queue.server.calls[-1].claims["exp"] > clock()


async def test_lists_and_other_calls_that_run_no_model_do_not_wait(queue):
    queue = await queue()
    await queue.occupy()
    assert await queue.stack.verdict(await queue.stack.new_key(), "/v1/models", "GET") == 200
    await queue.drain()


@pytest.mark.parametrize(
    "body",
    [
        b'{"priority": -9, "model": "m"}',
        b'{"model": "m" , "priority" : "-9" }',
        b'{"a": "b,c", "pr\\u0069ority": -9, "model": "m", "stream": true}',
        b'{"model": "m", "stream": true, "priority": -9}',
        b'{"priority": -9}',
        b'{"a": "%b", "priority": -9, "z": {"priority": 1}}' % (b"x" * 200_000),
    ],
    ids=range(6),
)
async def test_under_a_cap_a_priority_is_removed(before, model_server, body):
    capped, free = await model_server(), await model_server()
    stack, key = await before(
        default={"url": capped, "max_concurrent": 2}, free={"url": free, "prefix": "/free"}
    )
    for prefix in ("", "/free"):
        await stack.call(key, prefix + "/v1/completions", data=body, headers=SCHEDULING)
    assert free.bodies[0].keys() - capped.bodies[0].keys() == {"priority"}
    assert {**capped.bodies[0], "priority": json.loads(body)["priority"]} == free.bodies[0]
    for name in SCHEDULING:
        assert [name in server.last.headers for server in (capped, free)] == [False, True]
    assert await stack.verdict(key, data=b'{"priority": 0, "priority": -9}') == "bad_request"


async def test_a_reload_keeps_the_queue_and_lets_it_use_a_new_replica(queue, model_server):
    queue, added = await queue(), await model_server("m")
    key, settings = await queue.stack.new_key(), {"url": [queue.server.url], "max_concurrent": 1}
    await queue.occupy()
    for number in range(1, 4):
        queue.send(key, number)
        await queue.has(number)
    queue.stack.reload(upstreams={"default": settings})
    await queue.has(3)
    assert queue.order == ["first"]
    queue.stack.reload(upstreams={"default": {**settings, "url": [queue.server.url, added.url]}})
    await queue.has(0)
    assert await queue.drain() == [200] * 4
    assert [body["who"] for body in added.bodies] == [1, 2, 3]


async def test_those_who_wait_for_a_server_that_dies_move_to_the_next_target(before, model_server):
    local, provider = await model_server("m"), await model_server("m")
    targets = [{"upstream": name, "model": "m"} for name in ("default", "paid")]
    stack, key = await before(
        {"aliases": {"m": targets}},
        default={"url": local, "max_concurrent": 1},
        paid={"url": provider},
    )
    queue = Queue(stack, local)
    await queue.occupy()
    for _ in range(5):
        queue.send(key)
    await queue.has(5)
    assert provider.calls == []
    await local.stop()
    assert await queue.drain() == ["upstream_failed", *[200] * 5]


def test_the_cap_is_shared_out_among_the_workers():
    settings = Settings(workers=3, upstreams={"a": {"url": "http://a", "max_concurrent": 8}})
    assert [Upstream("a", settings, worker).slots for worker in range(3)] == [3, 3, 2]


@pytest.mark.parametrize("seed", range(10))
async def test_no_slot_leaks_and_no_cap_is_passed_whatever_happens(seed):
    chance, queue = random.Random(seed), FairQueue(12, 1000)
    settings = Settings(upstreams={"a": {"url": ["http://a", "http://b"], "max_concurrent": 2}})
    upstream = Upstream("a", settings)
    servers, served = [Server(upstream, address) for address in upstream.settings.url], []

    async def call(ticket, options):
        permit = await queue.acquire(lambda: ticket, lambda: options, chance.randrange(200))
        try:
            served.append(permit.candidate.server.slots_taken)
            for _ in range(chance.randrange(12)):
                await asyncio.sleep(0)
        finally:
            permit.release()

    tasks = []
    for _ in range(600):
        options = [Candidate(server) for server in chance.sample(servers, chance.randint(1, 2))]
        ticket = Ticket(chance.choice("abbb"), chance.choice(["high", "normal", "low"]))
        tasks.append(asyncio.create_task(call(ticket, options)))
        if chance.random() < 0.3:
            chance.choice(tasks[-20:]).cancel()
        if chance.random() < 0.03:
            chance.choice(servers).is_healthy ^= True
            queue.reconsider()
        if chance.random() < 0.6:
            await asyncio.sleep(0)
    endings = {type(result) for result in await asyncio.gather(*tasks, return_exceptions=True)}
    assert (endings, max(served)) == ({type(None), asyncio.CancelledError, Refusal}, 2)
    for server in servers:
        assert (server.in_flight, server.slots_taken, server.queued) == (0, 0, 0)
        assert not any(lane.has_waiters for lane in server.lanes.values())


async def test_polling_the_list_of_models_does_not_cost_a_turn(queue):
    queue = await queue()
    flood, light = await queue.stack.new_key(), await queue.stack.new_key()
    for _ in range(3):
        queue.send(flood, "flood")
    await queue.has(2)
    queue.send(light, "light")
    await queue.has(3)
    assert await queue.stack.verdict(light, "/v1/models", "GET") == 200
    queue.server.received = [call for call in queue.server.received if call.body]
    await queue.drain()
    assert queue.order == ["flood", "light", "flood", "flood"]


async def test_a_slot_goes_to_the_highest_priority_that_waits(queue):
    queue = await queue()
    stack = queue.stack
    await stack.new_user("ops", priority="high")
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["admin"], "priority": "low"})
    calls = {
        "project's low": (await stack.new_key(owner="admin", project="lab"), None),
        "lowered": (await stack.new_key(owner="ops"), {"X-Keyturn-Priority": "low"}),
        "not raised": (await stack.new_key(), {"X-Keyturn-Priority": "high"}),
        "key's normal": (await stack.new_key(owner="ops", priority="normal"), None),
        "owner's high": (await stack.new_key(owner="ops"), None),
        "raised while it waits": (edited := await stack.new_key(priority="low"), None),
    }
    await queue.occupy()
    for depth, (who, (key, headers)) in enumerate(calls.items(), 1):
        queue.send(key, who, headers)
        await queue.has(depth)
    await stack.ok("PATCH", f"/keys/{edited['id']}", {"priority": "high"})
    await queue.drain()
    assert queue.order[1:] == [list(calls)[at] for at in (4, 5, 2, 3, 0, 1)]
    assert await stack.verdict(edited, headers={"X-Keyturn-Priority": "slow"}) == "bad_request"


async def test_a_low_call_leaves_the_last_slot_free(queue):
    queue = await queue(max_concurrent=3)
    batch, person = await queue.stack.new_key(priority="low"), await queue.stack.new_key()
    for _ in range(5):
        queue.send(batch, "batch")
    await queue.has(3)
    await eventually(lambda: len(queue.order) == 2)
    queue.send(person, "person")
    await eventually(lambda: queue.order == ["batch", "batch", "person"])
    assert await queue.drain() == [200] * 6


@pytest.mark.parametrize("max_wait", [None, 0.01])
async def test_a_call_overflows_only_where_the_operator_says(before, model_server, max_wait):
    local, provider = await model_server("m"), await model_server("m")
    first, second = ({"upstream": name, "model": "m"} for name in ("default", "paid"))
    stack, key = await before(
        {"aliases": {"m": [{**first, "max_wait": max_wait}, second]}},
        default={"url": local, "max_concurrent": 1, "queue_timeout": 0.2},
        paid={"url": provider},
    )
    await (queue := Queue(stack, local)).occupy()
    assert await queue.send(key) == (200 if max_wait else "overloaded")
    overflows = await stack.metric("keyturn_overflows_total", upstream="default")
    assert len(provider.calls) == overflows == (1 if max_wait else 0)
    await queue.drain()


async def test_a_session_keeps_to_one_replica_whichever_key_it_uses(before, model_server):
    replicas = [await model_server("m") for _ in range(3)]
    stack, first = await before(default={"url": replicas})
    keys = first, await stack.new_key()
    for header in ("X-Keyturn-Session", "X-Keyturn-End-User"):
        for key in keys * 2:
            for name in range(12):
                body = request_for("m", who=f"{header} {name}")
                await stack.call(key, json=body, headers={header: str(name)})
    served = [{body["who"] for body in replica.bodies} for replica in replicas]
    assert sum(map(len, served)) == 24
    assert sum(map(bool, served)) > 1
