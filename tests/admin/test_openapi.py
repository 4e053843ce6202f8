import asyncio
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.stack import ADMIN_KEY, both_modes

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance"
# Real targets, so that requests get past the 404.
TARGETS = '[[operations]]\ninclude-path-regex = "users/[{]"\nparameters = { "path.user" = "ops" }\n'


async def test_the_document_comes_from_the_models_that_validate(stack):
    document = (await stack.fetch("GET", stack.admin_url + "/openapi.json")).json
    create = document["paths"]["/api/admin/keys"]["post"]
    assert create["requestBody"]["content"]["application/json"]["schema"] == {
        "$ref": "#/components/schemas/NewKey"
    }
    schemas = document["components"]["schemas"]
    assert (schemas["NewKey"]["required"], schemas["NewKey"]["additionalProperties"]) == (
        ["name"],
        False,
    )
    assert set(schemas["IssuedKey"]["required"]) == set(await stack.new_key())
    names = [
        operation["operationId"]
        for methods in document["paths"].values()
        for operation in methods.values()
    ]
    assert len(names) == len(set(names))


@both_modes
@pytest.mark.timeout(240)
@pytest.mark.slow
async def test_schemathesis_finds_no_500_and_no_mismatch(start, tmp_path):
    stack = await start(log={"access": False}, keep_encrypted_secrets=True)
    await stack.new_user("ops")
    config = TARGETS
    for plural in ("keys", "groups", "roles", "projects"):
        created = await stack.ok("POST", f"/{plural}", {"name": "target"})
        config += (
            f'[[operations]]\ninclude-path-regex = "{plural}/[{{]"\nexclude-method = "DELETE"\n'
        )
        config += f'parameters = {{ "path.id" = "{created["id"]}" }}\n'
    (tmp_path / "schemathesis.toml").write_text(config)
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        stack.admin_url + "/openapi.json",
    ]
    command += [
        "-H",
        f"X-API-Key: {ADMIN_KEY}",
        "--checks",
        CHECKS,
        "--seed",
        "1",
        "--phases",
        "fuzzing",
    ]
    command += [
        "--max-examples",
        "12",
        "--generation-database",
        "none",
        "--suppress-health-check",
        "all",
    ]
    done = await asyncio.to_thread(
        subprocess.run, command, cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-6000:]
    assert (await stack.ok("GET", "/audit?actor=admin"))["total"] > 40
