"""The comparisons fail for each kind of loss, and pass each kind of addition."""

from functools import reduce
from operator import getitem

import pytest

from tests.releases.catalogue import RELEASES, interface_of
from tests.releases.compare.interfaces import lost_from_interface
from tests.releases.compare.stored import lost_rows, obstacles_to_old_gateways, unused_columns
from tests.support.stack import both_modes, fleet_mode

FIRST, SECOND = (RELEASES[0].with_name(name) for name in ("v1", "v2"))
GONE = object()
TEXT, NULL = {"type": "string"}, {"type": "null"}

KEYS = "openapi > paths > /api/admin/keys"
MODELS = "openapi > components > schemas"
SETTINGS = "settings > properties"
CREATE = "commands > keyturn keys create"


def changed(place, change, release=FIRST):
    """What is reported when `change`, a value or a function of the old one, is put in `place`."""
    mutant = interface_of(release)
    *parents, name = (
        int(step) if step.isdigit() and len(step) < 3 else step for step in place.split(" > ")
    )
    parent = reduce(getitem, parents, mutant)
    if change is GONE:
        del parent[name]
    else:
        parent[name] = change(parent[name]) if callable(change) else change
    assert mutant != interface_of(release)
    return "\n".join(lost_from_interface(interface_of(release), mutant))


def plus(*items):
    return lambda old: [*old, *items]


def minus(item):
    return lambda old: [other for other in old if other != item]


LOSSES = [
    (KEYS, GONE, "GET /api/admin/keys is gone"),
    (f"{KEYS} > post", GONE, "POST /api/admin/keys is gone"),
    (f"{KEYS} > get > parameters > 0", GONE, "query limit is gone"),
    (f"{KEYS} > get > parameters > 0 > required", True, "query limit is now required"),
    (f"{KEYS} > get > parameters > 0 > schema > maximum", 999, "tighter maximum"),
    (f"{KEYS} > get > parameters > 0 > schema > exclusiveMinimum", 1, "tighter minimum"),
    (f"{KEYS} > get > parameters > 0 > schema > default", 20, "was 50 and is 20"),
    (f"{KEYS} > post > responses > 201", GONE, "answer/201 is gone"),
    ("openapi > paths > /api/admin/login > post > security", GONE, "no longer lets in anyone"),
    (
        "openapi > paths > /api/admin/usage > get > responses > 200 > content > text/csv",
        GONE,
        "csv",
    ),
    (
        "openapi > paths > /api/admin/keys/{id} > patch > responses > 200 > headers",
        GONE,
        "Propagated",
    ),
    (
        "openapi > paths > /api/admin/keys/{id} > patch > requestBody > required",
        True,
        "body is now",
    ),
    ("openapi > components > securitySchemes > header > name", "Key", "was 'X-API-Key'"),
    (f"{MODELS} > NewKey > properties > owner", GONE, "owner is gone"),
    (f"{MODELS} > NewKey > required", plus("owner"), "owner is now required"),
    (f"{MODELS} > NewKey > properties > name > maxLength", 100, "tighter maxLength"),
    (f"{MODELS} > NewKey > properties > name > pattern", "^a", "another pattern"),
    (f"{MODELS} > NewKey > properties > name > enum", ["a"], "takes only"),
    (f"{MODELS} > NewKey > properties > environment > enum", minus("dev"), "no longer has 'dev'"),
    (
        f"{MODELS} > NewKey > properties > owner > anyOf",
        minus(NULL),
        "string or null and has string",
    ),
    (f"{MODELS} > NewKey > properties > scopes > anyOf > 0 > maxItems", 9, "tighter maxItems"),
    (f"{MODELS} > NewKey > properties > expires_in > anyOf > 0 > type", "string", "had the type"),
    (f"{MODELS} > JsonValue", TEXT, "had the type any"),
    (f"{MODELS} > LimitsSpec > properties > concurrent", GONE, "limits/concurrent is gone"),
    (f"{MODELS} > KeyView > properties > last4", GONE, "last4 is gone"),
    (f"{MODELS} > KeyView > required", minus("last4"), "last4 may be absent"),
    (f"{MODELS} > KeyView > properties > number", TEXT, "type integer and has string"),
    (f"{MODELS} > KeyView > properties > name", {"anyOf": [TEXT, NULL]}, "has string or null"),
    (f"{MODELS} > KeyView > properties > scopes > items", {"type": "object"}, "scopes/items had"),
    (f"{MODELS} > KeyView > properties > status > enum", minus("expired"), "'expired'"),
    (f"{MODELS} > KeyView > properties > created_at > format", "date", "was 'date-time'"),
    (f"{SETTINGS} > stale_grace", GONE, "stale_grace is gone"),
    (f"{SETTINGS} > stale_grace > type", "integer", "type number and has integer"),
    (f"{SETTINGS} > stale_grace > gt", 0, "tighter minimum"),
    (f"{SETTINGS} > workers > maximum", 64, "tighter maximum"),
    (f"{SETTINGS} > unlisted_routes > default", "allow", "was 'deny'"),
    (f"{SETTINGS} > trusted_proxies > default", ["::1"], "was []"),
    ("settings > $defs > JwtSettings > properties > algorithm > enum", minus("EdDSA"), "'EdDSA'"),
    (
        "settings > $defs > UpstreamSettings > required",
        plus("audience"),
        "audience is now required",
    ),
    (CREATE, GONE, "keys create is gone"),
    (f"{CREATE} > properties > --owner", GONE, "--owner is gone"),
    (f"{CREATE} > properties > --json > type", "string", "type boolean and has string"),
    (f"{CREATE} > properties > --scope > anyOf > 1", GONE, "string or array and has string"),
    (f"{CREATE} > required", plus("argument 2"), "argument 2 is now required"),
    ("commands > keyturn up > properties > KEYTURN_CONFIG", GONE, "KEYTURN_CONFIG is gone"),
    ("metrics > keyturn_in_flight", GONE, "keyturn_in_flight is gone"),
    ("metrics > keyturn_in_flight > type", "counter", "was 'gauge'"),
    ("metrics > keyturn_requests > labels > outcome", GONE, "outcome is gone"),
    ("metrics > keyturn_admission_seconds > labels > le", minus("0.01"), "'0.01'"),
    ("claims > upstream > key_id", GONE, "key_id is gone"),
    ("claims > upstream > scope", ["str"], "was 'str'"),
    ("errors > key_revoked", GONE, "key_revoked is gone"),
    ("errors > ip_not_allowed > status", 403, "was 401 and is 403"),
    ("gateway_routes > write:chat", minus("POST /api/chat"), "'POST /api/chat'"),
    ("compatible_routes > gatewayz > PUT /user/api-keys/{}", GONE, "PUT /user/api-keys/{} is gone"),
    ("compatible_routes > langgraph > POST /auth/login > public", False, "was True"),
]

LOSSES_SINCE_THE_SECOND = [
    (f"{MODELS} > LimitsSpec > properties > cost_total", GONE, "cost_total is gone"),
    ("settings > $defs > OidcSettings > properties > roles", GONE, "roles is gone"),
    ("settings_as_read > upstreams > default > queue_timeout", 2, "was 120.0 and is 2"),
    ("event_types", minus("key.expiring"), "'key.expiring'"),
    ("events > budget.spent project > 0 > data > currency", GONE, "budget.spent project no longer"),
    ("access_log > cost", "str", "was 'float'"),
    ("spans > POST /mcp > gen_ai.tool.name", GONE, "gen_ai.tool.name is gone"),
    ("probe_claims > sub", "gateway", "was 'keyturn:gateway'"),
    ("metrics_in_use > keyturn_upstream_up > labels > server", GONE, "server is gone"),
    ("gateway_answers > key_report > budgets > 0 > remaining", GONE, "budgets no longer has"),
    ("gateway_headers > over_quota", minus("x-should-retry"), "'x-should-retry'"),
    ("usage_columns", lambda old: dict(zip(old, reversed(old.values()), strict=True)), "1 was"),
]

ADDITIONS = [
    ("openapi > paths > /api/admin/more", {"get": {"responses": {}}}),
    (f"{KEYS} > get > parameters", plus({"name": "tag", "in": "query", "schema": TEXT})),
    (f"{KEYS} > get > parameters > 0 > schema > maximum", 5000),
    (f"{KEYS} > get > summary", "Other words"),
    (f"{KEYS} > get > security", []),
    (f"{MODELS} > NewKey > properties > note", TEXT),
    (f"{MODELS} > NewKey > required", []),
    (f"{MODELS} > NewKey > properties > name", lambda old: {"anyOf": [old, NULL]}),
    (f"{MODELS} > NewKey > properties > environment > enum", plus("preview")),
    (f"{MODELS} > KeyView > properties > note", TEXT),
    (f"{MODELS} > KeyView > required", plus("note")),
    (f"{MODELS} > KeyView > properties > status > enum", plus("pending")),
    (f"{SETTINGS} > more", {"type": "boolean", "default": False}),
    (f"{SETTINGS} > jwt > default > more", 1),
    (f"{SETTINGS} > workers > type", "number"),
    ("commands > keyturn more", {"type": "object"}),
    (f"{CREATE} > properties > --note", TEXT),
    ("metrics > keyturn_requests > labels > upstream", ["default"]),
    ("claims > upstream > groups", ["str"]),
    ("errors > more", {"status": 400}),
    ("gateway_routes > write:chat", plus("POST /v2/chat")),
]


@pytest.mark.parametrize(("place", "change", "report"), LOSSES, ids=[case[0] for case in LOSSES])
def test_a_loss_from_the_interface_is_reported(place, change, report):
    assert report in changed(place, change)


@pytest.mark.parametrize(
    ("place", "change", "report"),
    LOSSES_SINCE_THE_SECOND,
    ids=[case[0] for case in LOSSES_SINCE_THE_SECOND],
)
def test_a_loss_from_a_later_part_is_reported(place, change, report):
    assert report in changed(place, change, SECOND)


@pytest.mark.parametrize(("place", "change"), ADDITIONS, ids=[case[0] for case in ADDITIONS])
def test_an_addition_to_the_interface_passes(place, change):
    assert changed(place, change) == ""


async def after_migrating(upgrade, *statements, release=FIRST):
    await upgrade.restore(release / upgrade.kind)
    rows, schema = await upgrade.rows(), await upgrade.schema()
    await upgrade.execute(*statements)
    return "\n".join(
        [
            *lost_rows(rows, await upgrade.rows()),
            *obstacles_to_old_gateways(schema, await upgrade.schema()),
        ]
    )


@both_modes
async def test_a_migration_that_only_adds_passes(upgrade):
    statements = (
        "CREATE TABLE more (id TEXT PRIMARY KEY)",
        "ALTER TABLE keys ADD COLUMN note TEXT",
        "ALTER TABLE usage ADD COLUMN cost INTEGER NOT NULL DEFAULT 0",
        "CREATE INDEX by_model ON usage (model)",
        "INSERT INTO settings VALUES ('more', '1')",
        """UPDATE users SET limits = '{"more": 1}' WHERE username = 'ci'""",
    )
    assert await after_migrating(upgrade, *statements) == ""


@both_modes
async def test_a_migration_that_loses_something_is_reported(upgrade):
    reports = {
        "DELETE FROM audit WHERE id = 3": "audit no longer has {'id': 3,",
        "UPDATE signing_keys SET retires_at = NULL": "signing_keys no longer has",
        """UPDATE users SET scopes = '["chat", "*"]' WHERE username = 'batch'""": "'batch'",
        "ALTER TABLE keys RENAME COLUMN referrers TO sites": "keys/referrers is gone",
        "DROP TABLE usage_writers": "usage_writers is gone",
        "CREATE UNIQUE INDEX one_each ON gateways (applied)": "gateways may refuse their writes",
    }
    reported = await after_migrating(upgrade, *reports)
    assert [report for report in reports.values() if report not in reported] == []


@fleet_mode
async def test_a_migration_that_would_stop_old_gateways_is_reported(upgrade):
    reports = {
        "ALTER TABLE usage ADD cost INTEGER NOT NULL DEFAULT 0": "usage/cost needs a default",
        "ALTER TABLE usage ALTER cost DROP DEFAULT": "usage/cost needs a default",
        "ALTER TABLE keys ALTER total_calls TYPE TEXT": "was 'BIGINT' and is 'TEXT'",
        "ALTER TABLE users ALTER scopes DROP NOT NULL": "users/scopes/nullable was False",
        "ALTER TABLE usage DROP CONSTRAINT pk_usage": "usage has another primary key",
        "ALTER TABLE gateways ADD CHECK (applied > 0)": "gateways may refuse their writes",
    }
    reported = await after_migrating(upgrade, *reports)
    assert [report for report in reports.values() if report not in reported] == []


@both_modes
async def test_the_tables_that_later_gateways_write_are_guarded(upgrade):
    columns = {"handles": "id, server", "end_users": "key_id, name", "last_refusals": "request_id"}
    columns["usage_parts"] = "key_id, hour, model, project_id, upstream, end_user, tool, cost"
    statements = [
        f"CREATE UNIQUE INDEX one_{table} ON {table} ({columns[table]})" for table in columns
    ]
    reported = await after_migrating(upgrade, *statements, release=SECOND)
    assert [table for table in columns if f"{table} may refuse their writes" not in reported] == []


@both_modes
async def test_a_column_with_no_data_is_reported(upgrade):
    await upgrade.restore(SECOND / upgrade.kind)
    await upgrade.execute(
        "UPDATE gateways SET knows_rules = 1",
        "UPDATE keys SET identity = '{}', track_end_users = false",
        "UPDATE usage_parts SET cost = 0",
        "UPDATE users SET signed_in_at = NULL",
        "DELETE FROM announcements",
    )
    assert unused_columns(await upgrade.rows(), await upgrade.schema()) == {
        "gateways.knows_rules",
        "keys.identity",
        "keys.track_end_users",
        "usage_parts.cost",
        "users.signed_in_at",
        "announcements.subject",
        "announcements.until",
    }
