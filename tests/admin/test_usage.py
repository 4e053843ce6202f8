import csv
import io

from sqlalchemy import func, select

from admin_api.services.installation.upkeep import keep_up
from gateway.backends.sql.tables import usage
from gateway.backends.sql.usage import SqlUsageStore
from gateway.domain.calls import CallRecord
from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.times import DAY, HOUR, rfc3339
from gateway.telemetry.usage_buffer import UsageBuffer
from tests.support.llm_responses import INPUT, OUTPUT
from tests.support.stack import both_modes

pytestmark = both_modes

TOTAL = INPUT + OUTPUT


async def report(stack, query, *columns):
    await stack.flush_usage()
    return [
        tuple(row[column] for column in columns)
        for row in (await stack.ok("GET", "/usage?" + query))["items"]
    ]


async def test_a_keys_month_has_its_counts_what_remains_and_why_it_was_refused(stack, clock):
    await stack.new_user("ops", limits={"tokens_per_month": 100})
    key = await stack.new_key(
        owner="ops", scopes=["chat"], limits={"requests_per_month": 10, "tokens_per_month": 500}
    )
    for seconds in (0, 2 * DAY):
        clock.advance(seconds)
        await stack.call(key)
        await stack.call(key, "/v1/embeddings")
    await stack.flush_usage()
    month = await stack.ok("GET", f"/keys/{key['id']}/usage")
    assert (
        month.items()
        >= {
            "requests": 2,
            "refusals": 2,
            "input_tokens": 2 * INPUT,
            "output_tokens": 2 * OUTPUT,
        }.items()
    )
    assert month["remaining"] == {"requests": 8, "tokens": 100 - 2 * TOTAL}
    assert month["period_start"] == key["created_at"][:10] + "T00:00:00Z" < month["resets_at"]
    assert [day["total_tokens"] for day in month["series"]] == [TOTAL, 0, TOTAL]
    assert [(refusal["code"], refusal["refusals"]) for refusal in month["recent_refusals"]] == [
        ("scope_denied", 2)
    ]
    clock.advance(30 * DAY)
    assert (await stack.ok("GET", f"/keys/{key['id']}/usage"))["remaining"] == {
        "requests": 10,
        "tokens": 100,
    }


async def test_usage_is_summed_by_each_dimension(stack, clock):
    await stack.new_user("ops")
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"]})
    first, second = (
        await stack.new_key(name="first", owner="ops", project="lab"),
        await stack.new_key(name="second"),
    )
    days = [rfc3339(clock() + index * DAY)[:10] for index in (0, 1)]
    for key, model in ((first, "a"), (first, "b"), (first, "b")):
        await stack.call(key, json={"messages": [{"model": "decoy"}], "model": model})
    clock.advance(DAY)
    await stack.call(second, json={"model": "b"})
    assert await report(stack, "", "key", "requests", "total_tokens") == [
        ("first", 3, 3 * TOTAL),
        ("second", 1, TOTAL),
    ]
    assert await report(stack, "by=owner", "owner", "requests") == [("ops", 3), ("default", 1)]
    assert await report(stack, "group_by=project", "project", "requests") == [("lab", 3), (None, 1)]
    assert await report(stack, "by=day,model", "day", "model", "requests") == [
        (days[0], "b", 2),
        (days[0], "a", 1),
        (days[1], "b", 1),
    ]
    assert await report(stack, "by=key&model=b&project=lab", "key", "requests") == [("first", 2)]
    assert await report(stack, f"since={days[1]}", "key") == [("second",)]
    await stack.ok("DELETE", f"/keys/{first['id']}")
    assert await report(stack, f"until={days[1]}", "key_id", "key") == [(first["id"], "first")]
    assert (await stack.admin("GET", "/usage?by=colour")).error["param"] == "by"


async def test_what_a_client_chose_is_bounded_and_inert_in_a_spreadsheet(stack):
    key = await stack.new_key(name="=1+1;@SUM(A1)")
    for model in (
        "=cmd|'/c calc'!A0",
        "-2+3",
        "\t=1",
        "x" * 5000,
        "a\0b",
        key["secret"],
        *map("model-{}".format, range(40)),
    ):
        await stack.call(key, json={"model": model})
    models = dict(await report(stack, "by=model", "model", "requests"))
    assert models == {"(other)": 26, **{f"model-{number}": 1 for number in range(20)}}
    response = await stack.admin("GET", "/usage?by=key,model&format=csv&limit=1")
    rows = list(csv.DictReader(io.StringIO(response.body.decode())))
    assert (response.headers["Content-Type"], len(rows)) == ("text/csv; charset=utf-8", 21)
    assert (
        rows[0].items()
        >= {"key": "'=1+1;'@SUM(A1)", "model": "(other)", "total_tokens": str(26 * TOTAL)}.items()
    )


async def test_old_hours_are_rolled_into_days_with_the_same_sums(stack, clock):
    key = await stack.new_key(scopes=["chat"])
    clock.advance(DAY - clock() % DAY)
    for _ in range(6):
        await stack.call(key)
        await stack.call(key, "/v1/embeddings")
        clock.advance(9 * HOUR)
    before = await report(stack, "by=day", "day", "requests", "refusals", "total_tokens")

    async def rows_after(days):
        clock.advance(days * DAY)
        await keep_up(stack.core)
        assert (
            await report(stack, "by=day&since=1y", "day", "requests", "refusals", "total_tokens")
            == before
        )
        return await stack.core.read(
            lambda connection: connection.scalar(select(func.count()).select_from(usage))
        )

    assert [await rows_after(days) for days in (0, 89, 1, 1)] == [12, 8, 4, 4]


async def test_the_buffer_is_bounded_through_an_outage_and_a_lost_answer_counts_once(stack, clock):
    store, dropped = SqlUsageStore(stack.core.database, clock), []

    class Unsure:
        failures = 2

        async def write(self, batch):
            await store.write(batch)
            if self.failures:
                self.failures -= 1
                raise StoreUnavailable("the answer was lost")

    buffer, owner = (
        UsageBuffer(Unsure(), lambda: dropped.append(1), max_slots=3),
        OwnerRecord(id="u", created_at=0, username="u"),
    )
    for flushed in (False, False, True):
        for key_id in "abcd":
            record = KeyRecord(id=key_id, created_at=0, owner=owner)
            buffer.record([CallRecord("", clock(), key=record, admitted=True)])
        assert await buffer.flush() is flushed
    assert await report(stack, "", "key_id", "requests") == [("a", 3), ("b", 3), ("c", 3)]
    assert len(dropped) == 3
