import json
import os
import pty
import re
import stat
import subprocess

import pytest

from tests.support.processes import KEYTURN, environment, run_keyturn
from tests.support.stack import MASTER_SECRET, PASSWORD, both_modes

pytestmark = pytest.mark.slow

LISTS = [
    "/keys",
    "/users",
    "/groups",
    "/roles",
    "/projects",
    "/usage?by=key,model,hour",
    "/users/ops/usage",
    "/settings",
    "/signing-keys",
]


@pytest.fixture
async def filled(start):
    stack = await start(keep_encrypted_secrets=True)
    await stack.new_user("ops", password=PASSWORD, limits={"concurrent": 3})
    await stack.ok(
        "POST", "/groups", {"name": "Büro \u2028", "roles": ["viewer"], "members": ["ops"]}
    )
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"]})
    await stack.ok(
        "PATCH",
        "/keys/" + (await stack.ok("GET", "/keys"))["items"][0]["id"],
        {"expires_at": "9999-12-31T22:00:00-01:00"},
    )
    await stack.ok("PATCH", "/settings", {"max_key_lifetime": "1y", "month_starts": "first"})
    allowances = {"model_limits": {"qwen*": {"requests_per_day": 9}}, "max_output_tokens": 99}
    await stack.ok("PATCH", "/roles/user", {**allowances, "priority": "low"})
    stack.key = await stack.new_key(
        owner="ops", project="lab", limits={"requests_per_month": 2}, metadata={"a": [1]}
    )
    stack.revoked = await stack.new_key()
    await stack.ok("POST", f"/keys/{stack.revoked['id']}/revoke")
    await stack.call(stack.key)
    await stack.flush_usage()
    return stack


@both_modes
async def test_everything_moves_to_the_other_database_and_keys_keep_working(
    filled, mode, store_variables, postgres, spawn, upstream, tmp_path
):
    exported = await run_keyturn(tmp_path, "export", "backup.jsonl", env=store_variables)
    text = (tmp_path / "backup.jsonl").read_text()
    assert (exported.returncode, stat.S_IMODE((tmp_path / "backup.jsonl").stat().st_mode)) == (
        0,
        0o600,
    )
    assert filled.key["secret"] not in text
    assert MASTER_SECRET not in text

    target = {"KEYTURN_SECRET": MASTER_SECRET, "KEYTURN_KEEP_ENCRYPTED_SECRETS": "true"}
    if mode == "embedded":
        target["KEYTURN_DATABASE_URL"] = postgres.url(await postgres.new_database())
    (tmp_path / "backup.jsonl").write_bytes(text.replace("\n", "\r\n\r\n").encode("utf-16"))
    imported = await run_keyturn(tmp_path, "import", "backup.jsonl", env=target)
    assert imported.returncode == 0, imported.stderr
    moved = await spawn("up", "--upstream", upstream.url, env=target).ready()
    for path in LISTS:
        assert await moved.ok("GET", path) == await filled.ok("GET", path), path
    assert (await moved.ok("GET", "/audit"))["items"][1:] == (await filled.ok("GET", "/audit"))[
        "items"
    ]
    verdicts = [await moved.verdict(key) for key in (filled.key, filled.key, filled.revoked)]
    assert verdicts == [200, "quota_exceeded", "key_revoked"]
    assert (await moved.new_key(await moved.log_in("ops")))["number"] == 4
    assert (await moved.ok("POST", f"/keys/{filled.key['id']}/reveal"))["secret"] == filled.key[
        "secret"
    ]


@both_modes
async def test_a_bad_file_changes_nothing_and_a_good_one_reaches_running_gateways(
    filled, store_variables, tmp_path
):
    lines = (
        (await run_keyturn(tmp_path, "export", "-", env=store_variables))
        .stdout.rstrip("\n")
        .split("\n")
    )
    later = await filled.new_key()
    assert await filled.verdict(later) == 200
    at = next(index for index, line in enumerate(lines) if '"table":"keys"' in line)

    def with_line(index, old, new):
        assert old in lines[index]
        return [*lines[:index], lines[index].replace(old, new), *lines[index + 1 :]]

    async def restore(damaged, *flags, **variables):
        (tmp_path / "backup").write_text("\n".join(damaged))
        return await run_keyturn(
            tmp_path, "import", "backup", *flags, env={**store_variables, **variables}
        )

    for damaged, message in [
        (lines[:-3], f"line {len(lines) - 3}: the file stops"),
        (
            with_line(0, '"version":3', '"version":4'),
            "line 1: this Keyturn reads format versions up to 3",
        ),
        (
            with_line(at, '"ip_allowlist":[]', '"ip_allowlist":["x"]'),
            f"line {at + 1}: ip_allowlist[0]: expected an address",
        ),
        (
            with_line(at + 1, '"owner_id":"', '"owner_id":"gone'),
            f"line {at + 2}: the row repeats another, refers to a missing",
        ),
        (with_line(at, "}}", "}"), f"line {at + 1}: not valid JSON"),
    ]:
        done = await restore(damaged, "--replace")
        assert (done.returncode, message in done.stderr) == (1, True), done.stderr
    assert "add --replace" in (await restore(lines)).stderr
    assert "`keyturn keys import`" in (await restore(["name,secret\n"])).stderr
    assert (
        "another master secret"
        in (await restore(lines, "--replace", KEYTURN_SECRET="x" * 32)).stderr
    )
    assert (await filled.status_of(later), (await filled.ok("GET", "/keys"))["total"]) == (
        ("active", None),
        4,
    )
    assert (await restore(lines, "--replace")).returncode == 0
    assert [await filled.verdict(key) for key in (later, filled.key)] == ["invalid_key", 200]


def test_a_terminal_gets_a_progress_bar(store_variables, tmp_path):
    screen, terminal = pty.openpty()
    variables = environment({**store_variables, "TERM": "xterm"})
    subprocess.run(
        [KEYTURN, "export", "backup"], cwd=tmp_path, env=variables, stderr=terminal, check=True
    )
    shown = os.read(screen, 65536).decode()
    assert "Exporting" in shown
    assert "100%" in shown
    assert json.loads((tmp_path / "backup").read_text().splitlines()[0])["version"] == 3
    os.close(screen)
    os.close(terminal)


@both_modes
async def test_reset_admin_regains_access_with_only_the_master_secret(
    stack, store_variables, tmp_path
):
    other = await stack.logged_in("other", roles=["admin"])
    await stack.ok("DELETE", "/users/admin", key=other)
    stranger = await run_keyturn(
        tmp_path, "reset-admin", env={**store_variables, "KEYTURN_SECRET": "x" * 32}
    )
    assert (stranger.returncode, stranger.stdout) == (1, "")
    shown = (await run_keyturn(tmp_path, "reset-admin", env=store_variables)).stdout
    key, password = re.findall(r"(?:key|password) +(\w{20,})", shown)
    for credential in (key, await stack.log_in("admin", password)):
        assert (await stack.ok("GET", "/me", key=credential))["is_admin"]


async def test_an_export_replaces_only_an_earlier_export(stack, store_variables, tmp_path):
    (tmp_path / "secret").write_text(MASTER_SECRET)
    runs = [
        await run_keyturn(tmp_path, "export", name, env=store_variables)
        for name in ("backup", "backup", "secret")
    ]
    assert [run.returncode for run in runs] == [0, 0, 1]
    assert "is not an export" in runs[2].stderr
    assert (tmp_path / "secret").read_text() == MASTER_SECRET
