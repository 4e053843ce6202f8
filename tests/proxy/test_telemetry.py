import asyncio
import json
import random
import re
from datetime import datetime

from sqlalchemy import select

from gateway.backends.sql.tables import metadata
from tests.support.stack import ADMIN_KEY, CHAT, MASTER_SECRET, both_modes, fleet_mode
from tests.support.waiting import eventually
from tests.support.wire import Wire, request_bytes


async def test_each_request_has_one_log_line_with_no_query(start, capsys):
    stack = await start(log={"format": "json"})
    key = await stack.new_key()
    responses = [await stack.call(key, CHAT + "?token=private"), await stack.call(None)]
    await stack.stop()
    output = capsys.readouterr().out
    forwarded, refused = map(json.loads, output.splitlines())
    assert [forwarded["request_id"], refused["request_id"]] == [
        response.headers["x-request-id"] for response in responses
    ]
    assert (forwarded["key_id"], forwarded["status"], forwarded["outcome"]) == (
        key["id"],
        200,
        "forwarded",
    )
    assert (refused["key_id"], refused["status"], refused["outcome"]) == (None, 401, "missing_key")
    assert 0 < forwarded["admission_ms"] <= forwarded["first_byte_ms"] <= forwarded["duration_ms"]
    assert (forwarded["path"], forwarded["bytes_out"]) == (CHAT, len(responses[0].body))
    assert "private" not in output


async def test_the_log_can_be_read_by_a_person(start, capsys):
    stack = await start(log={"format": "text"})
    key = await stack.new_key()
    request_id = (await stack.call(key)).headers["x-request-id"]
    await stack.stop()
    line = rf"[\d:]{{8}} 200 POST {CHAT} forwarded [\d.]+ms {key['id']} 127.0.0.1 {request_id}\n"
    assert re.fullmatch(line, capsys.readouterr().out)


@both_modes
async def test_metrics_count_what_happened(stack, key, mode):
    await asyncio.gather(*(stack.call(key) for _ in range(3)))
    await stack.call(None)
    await stack.hold(key)
    assert (
        await stack.metric("keyturn_requests_total", route=CHAT, code="200", outcome="forwarded")
        == 3
    )
    assert await stack.metric("keyturn_requests_total", code="401", outcome="missing_key") == 1
    assert await stack.metric("keyturn_request_duration_seconds_bucket", le="600.0") == 4
    assert await stack.metric("keyturn_first_byte_seconds_count") == 3
    assert await stack.metric("keyturn_admission_seconds_count") == 3
    assert await stack.metric("keyturn_in_flight") == 1
    assert await stack.metric("keyturn_key_lookups_total", source="sql") == 1
    assert await stack.metric("keyturn_backend_up") == (2 if mode == "fleet" else 1)
    assert (await stack.fetch("GET", stack.ops_url + "/healthz")).status == 200
    assert await stack.is_ready()


async def test_no_label_holds_what_a_client_chose(stack, key):
    chance = random.Random(1)

    async def noise(count):
        for _ in range(count):
            text = chance.randbytes(8).hex()
            await stack.call(text, f"/{text}")
            await stack.call(key, f"/{text}")
            await stack.call(key, f"/v1/models/{text}", "GET")
            await stack.call(key, json={"model": text})
        return {(sample.name, *sample.labels.values()) for sample in await stack.samples()}

    assert await noise(2) == await noise(40)


@both_modes
async def test_use_is_written_in_batches_and_at_shutdown(start, clock):
    stack = await start()
    key = await stack.new_key(scopes=["chat"])
    before = clock()
    await asyncio.gather(*(stack.call(key) for _ in range(5)), stack.call(key, "/v1/embeddings"))

    async def stored():
        found = await stack.ok("GET", f"/keys/{key['id']}")
        return found["total_calls"] == 5 and found

    assert (
        before
        <= datetime.fromisoformat((await eventually(stored))["last_used_at"]).timestamp()
        <= clock()
    )
    await stack.call(key)
    await stack.stop()
    assert (await (await start()).ok("GET", f"/keys/{key['id']}"))["total_calls"] == 6


@both_modes
async def test_a_monthly_count_survives_a_restart_with_an_empty_redis(start, valkey):
    stack = await start()
    key = await stack.new_key(limits={"requests_per_month": 3})
    assert [await stack.verdict(key) for _ in range(2)] == [200, 200]
    await stack.stop()
    valkey.client.flushall()
    stack = await start()
    assert [await stack.verdict(key) for _ in range(2)] == [200, "quota_exceeded"]


@fleet_mode
async def test_a_secret_is_found_nowhere_after_every_kind_of_request(
    start, upstream, valkey, capsys, caplog
):
    caplog.set_level("DEBUG", "keyturn")
    stack = await start(log={"format": "json"})
    key = await stack.new_key(scopes=["chat"], limits={"requests_per_minute": 2, "concurrent": 9})
    secret, seen = key["secret"], []
    for path in (
        CHAT,
        CHAT,
        CHAT,
        "/v1/embeddings",
        f"/{secret}",
        f"/x?key={secret}",
        f"/../{secret}",
    ):
        seen.append(await stack.call(key, path))
    for url in (stack.url, stack.admin_url, stack.ops_url):
        for header in (
            f"X-API-Key : {secret}",
            f"X-API-Key: {secret}\0",
            f"apikey: {secret * 4000}",
            secret,
        ):
            wire = await Wire.connect(int(url.rpartition(":")[2]))
            await wire.send(request_bytes(None, headers=[header]))
            seen.append(await wire.read_to_close())
            wire.close()
    seen.append(await stack.admin("GET", f"/keys/{secret}"))
    seen.append(await stack.admin("GET", "/keys", key=secret))
    seen.append(
        await stack.admin("POST", "/keys", {"name": "x", "owner": secret, "scopes": [secret]})
    )
    seen.append(
        await stack.admin(
            "POST", "/keys", {"name": "x", "ip_allowlist": [secret], "limits": secret}
        )
    )
    seen += [await stack.admin("POST", f"/keys/{key['id']}/revoke"), await stack.call(key)]
    await stack.flush_usage()
    for table in metadata.tables.values():
        seen.append(
            (
                await stack.core.read(
                    lambda connection, table=table: connection.execute(select(table))
                )
            ).all()
        )
    seen += [await stack.samples(), await stack.admin("GET", "/keys"), valkey.everything()]
    await stack.stop()
    haystack = repr([seen, upstream.received, capsys.readouterr(), caplog.text])
    assert key["id"] in haystack
    for needle in (secret[8:-4], ADMIN_KEY[8:-4], MASTER_SECRET, "PRIVATE KEY"):
        assert needle not in haystack


async def test_a_scrape_has_no_created_series(stack, session):
    text = await (await session.get(f"{stack.ops_url}/metrics")).text()
    assert "keyturn_limiter_fallback_total" in text
    assert "_created" not in text
