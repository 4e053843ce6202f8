"""Other products' files, and the dumps of their tables."""

import json
import sqlite3
from hashlib import sha256

import pytest

from admin_api.services.imports.key_files import read_keys
from tests.support.stack import PASSWORD
from tests.support.visitor import Visitor

NOW = 1_800_000_000
COLUMNS = ("key", "status", "name", "expired_time", "remain_quota", "unlimited_quota", "allow_ips")
TOKENS = [
    ("a" * 48, 1, "it's, (new)", -1, 250_000, 0, "192.0.2.1\n192.0.2.2"),
    ("b" * 48, 2, "paused", -1, 0, 1, None),
    ("c" * 48, 1, "spent", -1, 0, 0, None),
    ("d" * 48, 1, "expired", NOW - 1, 0, 1, None),
]
LITELLM = [
    {"key_alias": "ci", "models": ["qwen-7b"], "rpm_limit": 60, "user_id": "ops", "max_budget": 9},
    {"key_alias": "blocked", "blocked": True},
    {
        "key_alias": "team",
        "models": ["all-team-models"],
        "user_id": "nobody",
        "allowed_routes": ["x"],
    },
]
LITELLM_LIST = json.dumps(
    {
        "keys": [
            {**row, "token": sha256(f"sk-{row['key_alias']}-secret".encode()).hexdigest()}
            for row in LITELLM
        ]
    }
)


def read(text, **options):
    batch = read_keys(text.encode(), NOW, **options)
    return [entry.fields for entry in batch.entries], " ".join(batch.warnings)


def of_sqlite():
    database = sqlite3.connect(":memory:")
    database.execute(
        f"CREATE TABLE `tokens` ({', '.join(f'`{column}` char(48)' for column in COLUMNS)})"
    )
    database.executemany("INSERT INTO tokens VALUES (?, ?, ?, ?, ?, ?, ?)", TOKENS)
    return "\n".join(database.iterdump())


def of_mysql():
    def literal(value):
        escaped = str(value).replace("'", "\\'").replace("\n", "\\n")
        return "NULL" if value is None else f"'{escaped}'" if isinstance(value, str) else escaped

    columns = "".join(f"  `{column}` varchar(48) DEFAULT '',\n" for column in COLUMNS)
    rows = ",".join(f"({','.join(map(literal, token))})" for token in TOKENS)
    return (
        f"/*!40101 SET NAMES utf8 */;\nCREATE TABLE `tokens` (\n{columns}  KEY `i` (`name`)\n);\n"
        f"INSERT INTO `tokens` VALUES {rows};\n"
    )


def of_postgresql():
    rows = (
        "\t".join("\\N" if v is None else str(v).replace("\n", "\\n") for v in token)
        for token in TOKENS
    )
    return "\n".join([f"COPY public.tokens ({', '.join(COLUMNS)}) FROM stdin;", *rows, "\\.", ""])


def of_its_api():
    return json.dumps(
        {"data": {"items": [dict(zip(COLUMNS, token, strict=True)) for token in TOKENS]}}
    )


@pytest.mark.parametrize("dump", [of_sqlite, of_mysql, of_postgresql, of_its_api])
def test_the_tokens_of_one_api(dump):
    keys, warnings = read(dump())
    addresses = ["192.0.2.1", "192.0.2.2"]
    assert keys == [{"name": "it's, (new)", "secret": "sk-" + "a" * 48, "ip_allowlist": addresses}]
    assert "remain_quota is not carried over" in warnings
    keys, warnings = read(dump(), takes_budgets=True)
    assert keys[0]["limits"] == {"cost_total": 0.5}
    assert "refused every model that has no price" in warnings


def test_a_deck_file_of_kong():
    keys, warnings = read(
        """
_format_version: "3.0"
consumers:
- {username: ci, keyauth_credentials: [{key: kong-key-1, ttl: 60}], acls: [{group: a}]}
- {username: gone, keyauth_credentials: [{key: kong-key-2}], plugins: [{name: request-termination}]}
plugins:
- {name: rate-limiting, consumer: ci, config: {minute: 5, hour: 50}}
- {name: ip-restriction, consumer: ci, config: {allow: [192.0.2.0/24]}}
- {name: rate-limiting, consumer: ci, enabled: false, config: {minute: 1}}
"""
    )
    rules = {"limits": {"requests_per_minute": 5}, "ip_allowlist": ["192.0.2.0/24"]}
    assert keys == [
        {"name": "ci", "secret": "kong-key-1", "expires_at": "2027-01-15T08:01:00Z", **rules}
    ]
    assert all(text in warnings for text in ("by the hour", "acls", "request-termination"))


@pytest.mark.parametrize(("default", "live", "dead"), [('""', "ci", '""'), (0, 1, 0), (1, 0, 1)])
def test_a_map_of_nginx(default, live, dead):
    keys, _ = read(
        f"http {{\n map $http_authorization $client {{\n default {default};\n"
        f' "Bearer key-live-1" {live}; # "key-gone-3" x;\n key-dead-2 {dead};\n }}\n}}'
    )
    assert [key["secret"] for key in keys] == ["key-live-1"]


async def test_the_keys_of_litellm_work_after_a_preview_in_the_console(stack):
    await stack.new_user("ops", password=PASSWORD, roles=["admin"])
    visitor, before = await Visitor(stack).log_in("ops"), await stack.ok("GET", "/audit")
    page = (await visitor.send("POST", "/keys/import", text=LITELLM_LIST)).body.decode()
    assert all(
        text in page for text in ("Import 2 keys", "max_budget is not", "allowed_routes is not")
    )
    assert await stack.ok("GET", "/audit") == before
    version = page.partition('name="previewed" value="')[2][:64]
    await visitor.send("POST", "/keys/import", text=LITELLM_LIST + " ", previewed=version)
    assert await stack.verdict("sk-ci-secret") == "invalid_key"
    await visitor.send("POST", "/keys/import", text=LITELLM_LIST, previewed=version)
    verdicts = [await stack.verdict(f"sk-{name}-secret") for name in ("ci", "blocked", "team")]
    assert verdicts == [200, "invalid_key", 200]
    [key] = (await stack.ok("GET", "/keys?name=ci"))["items"]
    assert (key["owner"], key["models"], key["limits"]) == (
        "ops",
        ["qwen-7b"],
        {"requests_per_minute": 60},
    )


def test_an_insert_with_an_array_and_a_rule_of_a_later_litellm():
    keys, warnings = read(
        'INSERT INTO "LiteLLM_VerificationToken" (token, key_alias, models, allowed_ips) '
        "VALUES ('sk-first-1', 'ci bot', ARRAY['a','b'], '{192.0.2.1}');"
    )
    assert keys == [{"name": "ci bot", "secret": "sk-first-1", "models": ["a", "b"]}]
    assert "allowed_ips is not carried over" in warnings
