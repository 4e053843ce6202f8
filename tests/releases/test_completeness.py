"""A release's folder has data for all that the release could store, or its loss would not show."""

from tests.releases.catalogue import exported_rows, interface_of, limits_of
from tests.releases.compare.stored import unused_columns
from tests.support.stack import both_modes


@both_modes
async def test_every_column_has_data(release, upgrade):
    await upgrade.restore(release / upgrade.kind)
    schema = await upgrade.schema()
    assert unused_columns(await upgrade.rows(), schema) == set()
    assert unused_columns(exported_rows(release), schema) == set()


@both_modes
async def test_every_limit_policy_and_event_has_data(release, upgrade):
    await upgrade.restore(release / upgrade.kind)
    rows, interface = await upgrade.rows(), interface_of(release)
    assert {name for key in rows["keys"] for name in key["limits"]} == limits_of(release)

    [policy] = [row["value"] for row in rows["settings"] if row["name"] == "policy"]
    policies = interface["openapi"]["components"]["schemas"]["PolicyEdit"]["properties"]
    assert {name for name, value in policy.items() if value} == set(policies)

    event_types = set(interface.get("event_types", ()))
    assert event_types - {row["type"] for row in rows.get("deliveries", ())} == set()
    assert event_types - {event.split()[0] for event in interface.get("events", ())} == set()
