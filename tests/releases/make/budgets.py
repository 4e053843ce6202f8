"""Money, daily limits, a project's rules and end users."""

from tests.releases.observing import verdict_of
from tests.releases.peers import PEERS

# A chat request costs 0.25.
SETTINGS = {
    "currency": "EUR",
    "prices": {
        "qwen-*": {"input": 10_000, "output": 20_000, "cached_input": 1_000, "cache_write": 12_500},
        "flat": {"per_call": 0.000_000_007},
        "free": {"input": 0, "output": 0},
    },
    "aliases": {"smart": {"upstream": "paid", "model": "large"}},
    "llm": {"end_users_per_key": 3},
}
UPSTREAMS = {"paid": {"url": PEERS, "prefix": "/paid", "prices": {"large": {"per_call": 1.5}}}}

_SPENT_BY_ONE_REQUEST = {
    "requests_per_day": 1,
    "tokens_per_day": 1,
    "cost_per_day": 0.25,
    "cost_per_month": 0.25,
    "cost_total": 0.25,
}
_ROOMY = {
    "requests_per_minute": 100,
    "requests_per_day": 1_000,
    "requests_per_month": 10_000,
    "tokens_per_minute": 200_000,
    "tokens_per_day": 2_000_000,
    "tokens_per_month": 10**13,
    "concurrent": 5,
    "cost_per_day": 99.999_999_999,
    "cost_per_month": 1_000.5,
    "cost_total": 5_000_000,
}


async def of_long_ago(stack, facts):
    """Usage that is later summed by day, of which only a total budget still counts anything."""
    for limit, verdict in (("cost_total", "quota_exceeded"), ("cost_per_month", 200)):
        name = f"{limit} spent long ago"
        key = await stack.new_key(name=name, limits={limit: 0.25}, track_end_users=True)
        assert await verdict_of(stack, key, headers=_end_user("early")) == 200
        facts.expect(name, key, verdict)


async def _spent_by_each_holder(stack, facts):
    for limit, amount in _SPENT_BY_ONE_REQUEST.items():
        limits = {limit: amount}
        await stack.new_user(limit, kind="service", limits=limits)
        await stack.ok("POST", "/projects", {"name": limit, "members": ["ci"], "limits": limits})
        holders = {
            "key": {"limits": limits},
            "owner": {"owner": limit},
            "project": {"owner": "ci", "project": limit},
            "end user": {"end_user_limits": limits},
        }
        for holder, fields in holders.items():
            key = await stack.new_key(name=(name := f"{holder}'s {limit} spent"), **fields)
            assert await verdict_of(stack, key, headers=_end_user("first")) == 200
            facts.expect(name, key, "quota_exceeded", headers=_end_user("first"))
        facts.expect(f"another end user's {limit}", key, headers=_end_user("second"))


async def _under_every_limit(stack, facts):
    await stack.new_user("training", kind="service", limits=_ROOMY)
    rules = {"models": ["qwen-*", "flat", "smart"], "limits": _ROOMY}
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["training"], **rules})
    key = await stack.new_key(
        name="every limit", owner="training", project="lab", limits=_ROOMY, end_user_limits=_ROOMY
    )
    assert await verdict_of(stack, key, "/v1/messages") == 200  # reads and writes a prompt cache
    for model in ("flat", "smart"):
        assert await verdict_of(stack, key, model=model, headers=_end_user("first")) == 200
    facts.expect("every limit", key)
    facts.expect("an alias", key, model="smart")
    facts.expect("not its project's model", key, "model_denied", model="free")
    facts.ask("/_keyturn/key", secret=key["secret"])
    holders = (f"keys/{key['id']}", "users/training", "projects/lab")
    facts.ask(*(f"/api/admin/{path}/usage" for path in holders))


async def _with_no_money(stack, facts):
    key = await stack.new_key(name="a budget of zero", limits={"cost_total": 0})
    facts.expect("a budget of zero", key, "quota_exceeded")
    facts.expect("a free model", key, model="free")
    facts.expect("a model with no price", key, "model_not_priced", model="llama3")
    assert await verdict_of(stack, key, model="llama3") == "model_not_priced"
    facts.ask(f"/api/admin/keys/{key['id']}/usage", is_exported=False)


async def _moved_between_projects(stack, facts):
    await stack.ok(
        "POST", "/projects", {"name": "pilot", "members": ["ci"], "limits": {"cost_total": 0.25}}
    )
    key = await stack.new_key(name="moved out", owner="ci", project="pilot")
    assert await stack.verdict(key) == 200
    await stack.ok("PATCH", f"/keys/{key['id']}", {"project": None})
    assert await stack.verdict(key) == 200
    facts.expect("moved out of a spent project", key)
    key = await stack.new_key(name="stayed", owner="ci", project="pilot")
    facts.expect("spent by a key that moved", key, "quota_exceeded")


async def _with_end_users(stack, facts):
    key = await stack.new_key(name="tracks end users", track_end_users=True)
    assert await verdict_of(stack, key, headers=_end_user("Büro 検索")) == 200
    assert await verdict_of(stack, key, "/v1/rerank", headers=_end_user("x" * 200)) == 200
    assert await verdict_of(stack, key, model="llama3", headers=_end_user("unpriced")) == 200

    key = await stack.new_key(name="all its end users", end_user_limits={"requests_per_day": 2})
    for name in ("first", "second", "third", "fourth", "fifth"):
        assert await verdict_of(stack, key, headers=_end_user(name)) == 200
    # First, or it would not matter whether the enrolled names were kept.
    facts.expect("an end user too many", key, "quota_exceeded", headers=_end_user("sixth"))
    facts.expect("an enrolled end user", key, headers=_end_user("third"))


async def _bounded_by_an_admin(stack, facts):
    bounds = {"limits": {"cost_per_day": 2.5}, "end_user_limits": {"cost_per_month": 5}}
    key = await stack.new_key(name="bounded", owner="developer", tools=["search"], **bounds)
    facts.expect("bounded by an admin", key)


OF_THE_LAST_DAY = (
    _spent_by_each_holder,
    _under_every_limit,
    _with_no_money,
    _moved_between_projects,
    _with_end_users,
    _bounded_by_an_admin,
)


def _end_user(name):
    return {"X-Keyturn-End-User": name}
