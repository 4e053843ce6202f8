"""What users stored with a release opens whole in this one."""

import json

import pytest

from gateway.domain.times import DAY, MINUTE
from tests.releases import events, observing
from tests.releases.catalogue import ODD_METADATA, RELEASES, exported_rows, read_json, releases_with
from tests.releases.compare.documents import lost
from tests.releases.compare.stored import lost_rows, obstacles_to_old_gateways
from tests.support.stack import both_modes
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

pytestmark = both_modes


def releases_that_stored(fact):
    some = [release for release in RELEASES if read_json(release / "sqlite/facts.json").get(fact)]
    assert some, fact
    return pytest.mark.parametrize("release", some, ids=lambda folder: folder.name)


async def check_works_as_it_did(stack, peers, facts):
    admin_key = facts["admin_key"]
    for key in facts["answers"]["/api/admin/keys?limit=1000"]["items"]:
        if key["name"] == "owner disabled":  # the release gave no reason, which was wrong
            key["status_reason"] = "owner_disabled"
    assert list(lost(facts["answers"], await observing.answers(stack, facts["questions"]))) == []
    outcomes = await observing.outcomes(stack, peers, facts["calls"])
    assert list(lost(facts["outcomes"], outcomes)) == []
    for username, password in facts["passwords"].items():
        login = await stack.log_in(username, password)
        assert (await stack.ok("GET", "/me", key=login))["user"]["username"] == username
    for key_id, secret in facts["revealable"].items():
        assert (await stack.ok("POST", f"/keys/{key_id}/reveal", key=admin_key))["secret"] == secret
    assert await stack.verdict(await stack.new_key(by=admin_key)) == 200  # numbering goes on


def without_what_moves_on(rows):
    return {
        name: content
        for name, content in rows.items()
        if name not in ("keyturn_version", "change_counter")
    }


async def test_migrating_keeps_every_row_and_a_schema_for_old_gateways(release, upgrade):
    await upgrade.restore(release / upgrade.kind)
    rows, schema = await upgrade.rows(), await upgrade.schema()
    assert [table for table, content in rows.items() if not content] == []

    await upgrade.command("migrate")

    migrated = await upgrade.rows()
    assert list(lost_rows(without_what_moves_on(rows), migrated)) == []
    assert migrated["change_counter"][0]["latest"] >= rows["change_counter"][0]["latest"]
    assert list(obstacles_to_old_gateways(schema, await upgrade.schema())) == []


async def test_starting_keeps_every_row(release, upgrade):
    await upgrade.restore(release / upgrade.kind)
    await upgrade.follow_the_peers()
    rows = without_what_moves_on(await upgrade.rows())
    del rows["gateways"]  # leases end on the database's clock, which no test can set back
    stack = await upgrade.start()
    await eventually(stack.is_ready)
    assert list(lost_rows(rows, await upgrade.rows())) == []


async def test_keys_passwords_and_open_logins_work_as_they_did(release, upgrade, peers):
    await upgrade.restore(release / upgrade.kind)
    stack = await upgrade.start()
    for username, login in upgrade.facts["logins"].items():
        assert (await stack.ok("GET", "/me", key=login))["user"]["username"] == username
    await check_works_as_it_did(stack, peers, upgrade.facts)


@pytest.mark.slow
async def test_years_later_housekeeping_keeps_the_usage_and_the_keys(release, upgrade):
    await upgrade.restore(release / upgrade.kind)
    stack, facts = await upgrade.start(later_by=50 * 365 * DAY), upgrade.facts

    async def is_summed_by_day():
        rows = await upgrade.rows()
        return all("T00:" in row["hour"] for row in rows["usage"] + rows["usage_parts"])

    await eventually(is_summed_by_day)
    questions = [
        question
        for question in facts["questions"]
        if question["path"].startswith("/api/admin/usage")
    ]
    expected = {question["path"]: facts["answers"][question["path"]] for question in questions}
    assert expected
    assert list(lost(expected, await observing.answers(stack, questions))) == []
    assert await observing.verdict_of(stack, **facts["calls"]["plain"]) == 200
    for name, call in facts["calls"].items():
        if name.startswith("cost_total spent"):  # that budget never resets
            assert await observing.verdict_of(stack, **call) == "quota_exceeded"


@pytest.mark.slow
async def test_an_export_imports_whole_and_works(release, upgrade, peers):
    exported = exported_rows(release)
    [installation] = [row for row in exported["settings"] if row["name"] == "installation"]
    del installation["value"]["id"]  # an import takes a new one, to stay apart in a shared Redis

    await upgrade.import_export(release / "sqlite")

    assert list(lost_rows(exported, await upgrade.rows())) == []
    for path in upgrade.facts.get("not_exported", ()):
        del upgrade.facts["answers"][path]
    await check_works_as_it_did(await upgrade.start(), peers, upgrade.facts)


@pytest.mark.slow
@releases_that_stored("sign_ins")
async def test_people_sign_in_as_the_users_that_they_were(release, upgrade, peers):
    await upgrade.restore(release / upgrade.kind)
    stack, facts = await upgrade.start(), upgrade.facts
    users = {user["id"] for user in (await upgrade.rows())["users"]}
    for username, sign_in in facts["sign_ins"].items():
        assert await peers.sign_in(stack, **sign_in["claims"]) == 303
        assert (await stack.ok("GET", f"/users/{username}"))["roles"] == sign_in["roles"]
    assert {user["id"] for user in (await upgrade.rows())["users"]} == users
    assert await observing.verdict_of(stack, **facts["calls"]["sign-in too old"]) == 200


@pytest.mark.slow
@releases_that_stored("invitations")
async def test_an_open_invitation_can_be_accepted(release, upgrade):
    await upgrade.restore(release / upgrade.kind)
    stack = await upgrade.start()
    for username, token in upgrade.facts["invitations"].items():
        await observing.accept_invitation(stack, token)
        login = await stack.log_in(username)
        assert (await stack.ok("GET", "/me", key=login))["user"]["username"] == username


@pytest.mark.slow
@releases_that_stored("webhooks")
async def test_a_pending_event_is_sent_and_no_alert_is_repeated(release, upgrade, peers):
    await upgrade.restore(release / upgrade.kind)
    stored = (await upgrade.rows())["deliveries"]
    [pending] = [delivery for delivery in stored if delivery["due_at"]]
    peers.failing = set(events.FAILING_PATHS)
    upstreams = upgrade.facts["settings"]["upstreams"] | events.FAILING_UPSTREAMS
    stack = await upgrade.start(MINUTE, webhooks=upgrade.facts["webhooks"], upstreams=upstreams)

    # Once these are announced, the watchers have looked at all that was stored.
    project = {"name": "new", "members": ["ci"], "limits": {"requests_per_day": 1}}
    await stack.ok("POST", "/projects", project)
    key = await stack.new_key(name="new", owner="ci", project="new", expires_in="1d")
    assert await stack.verdict(key) == 200
    await events.delivered(stack, "key.expiring", name="new")
    await events.delivered(stack, "budget.spent", name="new")
    await events.delivered(stack, "upstream.down", upstream="recovers")
    await events.delivered(stack, pending["type"], name=pending["data"]["name"])

    # A gateway that starts may report a server as up before it has probed that server.
    requests = [
        request
        for request in peers.delivered_to(events.EVERY_EVENT)
        if (data := json.loads(request.body)["data"]).get("name") != "new"
        and "upstream" not in data
    ]
    assert [json.loads(request.body)["type"] for request in requests] == [pending["type"]]
    [sent] = requests
    assert (sent.headers["webhook-id"], events.is_signed(sent)) == (pending["id"], True)
    assert json.loads(sent.body)["data"] == pending["data"]


@pytest.mark.slow
@releases_with("*" + ODD_METADATA)
async def test_metadata_that_a_release_let_in_by_mistake_opens(release, upgrade, tmp_path):
    await upgrade.restore(release / (upgrade.kind + ODD_METADATA))
    keys, admin_key = upgrade.facts["keys"], upgrade.facts["admin_key"]

    async def check_opens():
        stack = await upgrade.start()
        visitor = await Visitor(stack).log_in("operator")
        listed = await stack.ok("GET", "/keys?limit=1000", key=admin_key)
        assert keys.keys() <= {key["name"] for key in listed["items"]}
        trail = await stack.ok("GET", "/audit?limit=1000", key=admin_key)
        assert {entry["id"] for entry in keys.values()} <= {
            entry["target_id"] for entry in trail["items"]
        }
        for page in ("/keys", "/audit", "/audit?q=deep"):
            assert (await visitor.send("GET", page)).status == 200, page
        for name, key in keys.items():
            search = "?q=" + name.replace(" ", "+")
            found = await stack.ok("GET", "/keys" + search, key=admin_key)
            assert key["id"] in [item["id"] for item in found["items"]]
            found = await stack.ok("GET", "/audit" + search, key=admin_key)
            assert key["id"] in [item["target_id"] for item in found["items"]]
            assert (await stack.ok("GET", f"/keys/{key['id']}", key=admin_key))["name"] == name
            assert (await visitor.send("GET", f"/keys/{key['id']}")).status == 200, name
            assert await stack.verdict(key) == 200, name
        await stack.stop()

    await check_opens()
    await upgrade.command("export", tmp_path / "export.jsonl")
    await upgrade.command("import", "--replace", tmp_path / "export.jsonl")
    await check_opens()
