"""Nothing that one user stores can break a page, a search or a backup."""

import json

import pytest

from tests.support.processes import run_keyturn
from tests.support.stack import both_modes
from tests.support.visitor import Visitor

pytestmark = both_modes

UNSTORABLE = [
    r'{"a": "\ud800"}',
    r'{"\udc00": 1}',
    r'{"a": ["\u0000"]}',
    '{"a": NaN}',
    '{"a": -Infinity}',
    '{"a": 1e999}',
    '{"a": ' + "9" * 400 + "}",
    '{"a": ' + "[" * 250 + "]" * 250 + "}",
    '{"a": "' + "x" * 9000 + '"}',
]


async def test_metadata_that_a_store_or_a_writer_cannot_take_is_refused_by_name(stack):
    login = await stack.logged_in("ops")
    visitor, url = await Visitor(stack).log_in("ops"), stack.admin_url + "/api/admin/keys"
    for text in UNSTORABLE:
        response = await stack.fetch(
            "POST", url, login, data=f'{{"name": "x", "metadata": {text}}}'
        )
        assert (response.status, response.error["param"]) == (400, "metadata"), text
        page = await visitor.send("POST", "/keys/new", name="x", metadata=text)
        assert (page.status, b'id="metadata-note"' in page.body) == (400, True), text
    assert (await stack.ok("GET", "/keys", key=login))["total"] == 0


@pytest.mark.parametrize("field", ["name", "models", "referrers", "project", "unknown"])
async def test_half_a_surrogate_pair_is_refused_in_any_field(stack, field):
    value = "\ud800" if field in ("name", "project") else ["\ud800"]
    response = await stack.admin("POST", "/keys", {"name": "x", field: value})
    assert (response.status, response.error["param"]) == (400, field)


async def test_odd_values_that_are_taken_list_and_export(stack, tmp_path, store_variables):
    login = await stack.logged_in("ops")
    metadata = {"name": "\\u0000 \\ud800 😀", "deep": json.loads("[" * 31 + "]" * 31), "n": 2**63}
    key = await stack.new_key(login, name="Büro 😀", metadata=metadata)
    zoned = await stack.new_key(login, ip_allowlist=["fe80::1%\0" + "x" * 999])
    assert (key["metadata"], zoned["ip_allowlist"]) == (metadata, ["fe80::1"])
    await stack.ok("POST", f"/keys/{key['id']}/disable")
    found = await stack.ok("GET", "/audit?q=B%C3%BCro%20%F0%9F%98%80")
    assert [item["action"] for item in found["items"]] == ["key.disable", "key.create"]
    exported = await run_keyturn(tmp_path, "export", "-", env=store_variables)
    rows = [json.loads(line).get("row", {}) for line in exported.stdout.splitlines()]
    assert [row["metadata"] for row in rows if row.get("id") == key["id"]] == [metadata]
