"""The examples in docs/architecture.md, applied to a copy of the source and then used."""

import json
import re
import shutil
import textwrap

import pytest
from aiohttp import web
from sqlalchemy import insert

from gateway.backends.sql.database import open_database
from gateway.backends.sql.dialects import DatabaseTime
from gateway.backends.sql.tables import gateways
from gateway.config.schema import Settings
from tests.support.processes import ROOT, run_keyturn
from tests.support.stack import both_modes
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

pytestmark = [pytest.mark.slow, both_modes]

MODELS = "/v1/models", "GET"


NUMBER_RULE = """
```python
# gateway/domain/rule_fields.py, in RULES
NumberRule(name="depth", since={"key": 3, "project": 3}, label="Depth", help="", flag="--depth")
```
```python
# gateway/backends/sql/migrations/versions/0007_depth.py
import sqlalchemy as sa
from alembic import op

revision, down_revision = "0007", "0006"

def upgrade():
    for table in ("keys", "projects"):
        op.add_column(table, sa.Column("depth", sa.BigInteger(), server_default=sa.text("NULL")))
```
"""


def section(title):
    page = (ROOT / "docs" / "architecture.md").read_text()
    return page.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def apply_code(markdown, source):
    """Applies the code blocks, each headed by its file. Returns the files' names."""
    blocks = re.findall(r"```python\n# ([\w/.]+)(?:, (.+))?\n((?s:.*?))```", markdown)
    for name, place, code in blocks:
        file = source / name
        if not place:
            file.write_text(code)
            continue
        if place == "in place of the old line":
            start = re.escape(code.partition("[")[0])
            file.write_text(re.sub(start + r".*\n", code, file.read_text(), count=1))
            continue
        if place == "among the imports":
            anchor = r"^from gateway.*[^(]\n"
        else:
            anchor = rf"^{place.removeprefix('in ')}\b.* = [({{]\n"
            code = textwrap.indent(code.strip().strip("{}") + ",\n", "    ")
        text = file.read_text()
        at = re.search(anchor, text, re.MULTILINE).end()
        file.write_text(text[:at] + code + text[at:])
    return {name for name, _, _ in blocks}


@pytest.fixture
def source(tmp_path):
    for package in ("gateway", "admin_api"):
        shutil.copytree(ROOT / package, tmp_path / "source" / package)
    return tmp_path / "source"


@pytest.fixture
def variables(source, store_variables):
    return {**store_variables, "PYTHONPATH": source}


@pytest.fixture
def launch(spawn, upstream, variables, tmp_path):
    """Starts the changed source on a database that the unchanged source set up."""

    async def launch():
        stack = await spawn("up", "--upstream", upstream.url, env=variables).ready()

        async def command(*words):
            admin = {"KEYTURN_ADMIN_URL": stack.admin_url} if words[0] == "keys" else {}
            done = await run_keyturn(tmp_path, *words, env=variables | admin)
            assert done.returncode == 0, done.stderr
            return done.stdout

        return stack, command

    return launch


async def run_a_gateway_of_release_2(stores):
    database = open_database(Settings(**stores))
    row = {"id": "old", "applied": 10**9, "lease_until": DatabaseTime() + 60, "knows_rules": 2}
    await database.write(lambda connection: connection.execute(insert(gateways).values(row)))
    await database.close()


async def test_a_rule_takes_its_logic_a_row_and_a_migration(source, launch, stores, tmp_path):
    assert len(apply_code(section("Add a rule"), source)) == 3
    stack, command = await launch()

    # Made by the command, shown by the API and the gateway, and enforced on a call.
    key = json.loads(await command("keys", "create", "reader", "--method", "get", "--json"))
    path = f"/keys/{key['id']}"
    assert (await stack.ok("GET", path))["methods"] == ["GET"]
    assert re.search(r"methods +GET", await command("keys", "get", "reader"))
    assert (await stack.call(key, "/_keyturn/key", "GET")).json["methods"] == ["GET"]
    assert await stack.verdict(key, *MODELS) == 200
    assert (await stack.call(key)).error["message"] == "This API key may not send POST."
    assert await stack.verdict(await stack.new_key()) == 200
    assert (await stack.admin("PATCH", path, {"methods": ["?"]})).error["param"] == "methods"
    schemas = (await stack.fetch("GET", stack.admin_url + "/openapi.json")).json["components"]
    assert "methods" in schemas["schemas"]["NewKey"]["properties"]
    assert "methods" not in schemas["schemas"]["NewProject"]["properties"]

    # Edited in the console, audited, and kept through a rotation.
    await stack.logged_in("ops", roles=["admin"])
    visitor = await Visitor(stack).log_in("ops")
    page = (await visitor.send("GET", path)).body.decode()
    assert re.search(r'<textarea id="methods"[^>]*>GET</textarea>', page)
    form = await visitor.open_form(path) | {"methods": "post"}
    assert (await visitor.send("POST", path, **form)).status == 303
    edit = (await stack.ok("GET", path + "/audit"))["items"][0]
    assert (edit["before"]["methods"], edit["after"]["methods"]) == (["GET"], ["POST"])
    key = await stack.ok("POST", path + "/rotate", {})
    assert await stack.verdict(key) == 200
    assert await stack.verdict(key, *MODELS) == "permission_denied"

    # A user's rule binds their keys, and an owner cannot widen what an admin set.
    login = await stack.logged_in("ann", methods=["GET"])
    owned = await stack.new_key(owner="ann", methods=["GET", "POST"])
    assert await stack.verdict(owned) == "permission_denied"
    for methods, status in ((["GET", "PUT"], 403), (None, 403), (["GET"], 200)):
        edited = await stack.admin("PATCH", f"/keys/{owned['id']}", {"methods": methods}, login)
        assert edited.status == status

    # Read from a sheet.
    (tmp_path / "keys.csv").write_text("secret,methods\nsk-imported-0123456789,get\n")
    await command("keys", "import", "keys.csv")
    assert await stack.verdict("sk-imported-0123456789") == "permission_denied"

    # Refused while a gateway would ignore it, which leaves that gateway's own rules alone.
    await run_a_gateway_of_release_2(stores)
    refusal = (await stack.admin("PATCH", path, {"methods": ["GET"]})).error
    assert (refusal["code"], refusal["param"]) == ("conflict", "methods")
    await stack.ok("PATCH", path, {"tools": ["search"]})

    # Exported, and restored over a later edit.
    await command("export", "all.jsonl")
    assert '"methods":["POST"]' in (tmp_path / "all.jsonl").read_text()
    await stack.ok("PATCH", path, {"methods": None})
    assert await stack.verdict(key, *MODELS) == 200
    await command("import", "all.jsonl", "--replace")
    assert (await stack.ok("GET", path))["methods"] == ["POST"]


async def test_a_rule_may_be_a_number(source, launch):
    apply_code(NUMBER_RULE, source)
    stack, command = await launch()
    login = await stack.logged_in("ann", roles=["user"])
    project = await stack.ok("POST", "/projects", {"name": "lab", "members": ["ann"], "depth": 9})
    flags = "--owner", "ann", "--project", "lab", "--depth", "5", "--json"
    key = json.loads(await command("keys", "create", "deep", *flags))
    for depth, status in ((6, 403), (0, 403), (4, 200)):
        edited = await stack.admin("PATCH", f"/keys/{key['id']}", {"depth": depth}, login)
        assert edited.status == status

    await stack.logged_in("ops", roles=["admin"])
    visitor, path = await Visitor(stack).log_in("ops"), f"/projects/{project['id']}"
    assert re.search(
        rb'<input[^>]* name="depth"[^>]* value="9"', (await visitor.send("GET", path)).body
    )
    form = await visitor.open_form(path) | {"depth": "2k"}
    assert (await visitor.send("POST", path, **form)).status == 303
    report = (await stack.call(key, "/_keyturn/key", "GET")).json
    assert (report["depth"], report["project"]["depth"]) == (4, 2000)


async def test_a_limit_takes_one_row(source, launch, stores):
    assert len(apply_code(section("Add a limit"), source)) == 1
    stack, command = await launch()

    key = json.loads(await command("keys", "create", "trial", "--tokens-total", "1", "--json"))
    path = f"/keys/{key['id']}"
    assert (await stack.ok("GET", path))["limits"] == {"tokens_total": 1}
    assert await stack.verdict(key) == 200
    refusal = (await stack.call(key)).error
    assert (refusal["code"], "1 tokens in total" in refusal["message"]) == ("quota_exceeded", True)
    [budget] = (await stack.call(key, "/_keyturn/key", "GET")).json["budgets"]
    assert (budget["name"], budget["remaining"], budget["resets_at"]) == ("tokens_total", 0, None)

    await stack.logged_in("ops", roles=["admin"])
    visitor = await Visitor(stack).log_in("ops")
    assert b"Tokens in total" in (await visitor.send("GET", path)).body
    form = await visitor.open_form(path) | {"tokens_total": "5M"}
    assert (await visitor.send("POST", path, **form)).status == 303
    assert await stack.verdict(key) == 200
    await command("export", "all.jsonl")
    await command("import", "all.jsonl", "--replace")
    assert (await stack.ok("GET", path))["limits"] == {"tokens_total": 5_000_000}

    await run_a_gateway_of_release_2(stores)
    refusal = (await stack.admin("PATCH", path, {"limits": {"tokens_total": 9}})).error
    assert (refusal["code"], refusal["param"]) == ("conflict", "limits.tokens_total")


async def test_a_vendor_takes_a_module_and_a_row(source, launch, upstream):
    assert len(apply_code(section("Add a vendor"), source)) == 2
    stack, _ = await launch()

    async def talk(_):
        return web.json_response({"words": "Hello", "stats": {"read": 12, "written": 34}})

    upstream.handler = talk
    key = await stack.new_key(scopes=["chat"], models=["small"])
    assert await stack.verdict(key, "/acme/talk", json={"model": "large"}) == "model_denied"
    assert await stack.verdict(key, "/acme/talk", json={"model": "small"}) == 200
    assert await eventually(lambda: stack.metric("keyturn_tokens_total", source="reported")) == 46


async def test_a_credential_takes_a_class_a_row_and_a_setting(source, launch, upstream, variables):
    assert len(apply_code(section("Add a credential"), source)) == 3
    variables["KEYTURN_UPSTREAMS__DEFAULT__AUTH"] = "username"
    variables["KEYTURN_UPSTREAMS__DEFAULT__HEADER"] = "X-User"
    stack, _ = await launch()

    await stack.new_user("ops")
    assert await stack.verdict(await stack.new_key(owner="ops"), headers={"X-User": "admin"}) == 200
    assert upstream.last.headers.getall("X-User") == ["ops"]
    assert "Authorization" not in upstream.last.headers
