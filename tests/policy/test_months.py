"""When a month starts."""

from datetime import UTC, datetime

from tests.support.stack import both_modes
from tests.support.usage import usage_of


@both_modes
async def test_a_change_of_the_setting_recounts_the_month(stack, clock):
    year = datetime.now(UTC).year + 1

    def go_to(month, day):
        clock.advance(datetime(year, month, day, 12, tzinfo=UTC).timestamp() - clock())

    async def month():
        [budget] = (await usage_of(stack, key))["budgets"]
        return budget["used"], budget["resets_at"][5:10]

    await stack.ok("PATCH", "/settings", {"month_starts": "first"})
    go_to(1, 20)
    key = await stack.new_key(limits={"requests_per_month": 2})
    assert [await stack.verdict(key) for _ in range(3)] == [200, 200, "quota_exceeded"]
    assert await month() == (2, "02-01")
    go_to(2, 2)
    assert await stack.verdict(key) == 200
    assert await month() == (1, "03-01")
    await stack.ok("PATCH", "/settings", {"month_starts": "creation"})
    assert (await stack.verdict(key), await month()) == ("quota_exceeded", (3, "02-20"))
    await stack.ok("PATCH", "/settings", {"month_starts": "first"})
    assert [await stack.verdict(key) for _ in range(2)] == [200, "quota_exceeded"]
    for bad in (None, "last"):
        assert (await stack.admin("PATCH", "/settings", {"month_starts": bad})).status == 400
