"""What pages say, with no browser."""

import pytest

from tests.support.stack import PASSWORD
from tests.support.visitor import Visitor


@pytest.fixture
async def visitor(stack):
    return await Visitor(stack).log_in("admin")


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/audit?q=x", "/audit?q=x"), ("//elsewhere.test", "/keys"), ("/../api/admin", "/keys")],
)
async def test_a_login_leads_to_the_page_that_was_asked_for(stack, wanted, reached):
    visitor = Visitor(stack)
    sent_away = await visitor.send("GET", "/audit?q=x")
    assert sent_away.headers["Location"] == "/console/login?next=%2Faudit%3Fq%3Dx"
    await visitor.send("GET", "/login")
    answer = await visitor.send(
        "POST", f"/login?next={wanted}", username="admin", password=PASSWORD
    )
    assert answer.headers["Location"] == "/console" + reached


async def test_two_expiries_are_refused(visitor):
    form = {"name": "x", "expires_in": "30 days", "expires_at": "2099-01-01T00:00"}
    answer = await visitor.send("POST", "/keys/new", **form)
    assert (answer.status, b"not both" in answer.body) == (400, True)


async def test_an_overlap_shows_until_it_ends(stack, visitor, key, clock):
    await stack.ok("POST", f"/keys/{key['id']}/rotate", {"overlap": "1h"})
    assert b"earlier secret" in (await visitor.send("GET", f"/keys/{key['id']}")).body
    clock.advance(3601)
    assert b"earlier secret" not in (await visitor.send("GET", f"/keys/{key['id']}")).body


async def test_searches_take_what_the_pages_show(stack):
    key = await stack.new_key(name="billing")
    await stack.ok("POST", f"/keys/{key['id']}/disable")
    assert (await stack.ok("GET", f"/keys?q=gw_live_%E2%80%A6{key['last4']}"))["total"] == 1
    found = await stack.ok("GET", "/audit?q=billing")
    assert [it["action"] for it in found["items"]] == ["key.disable", "key.create"]
