"""A program written against a release keeps working in this one."""

import json

import pytest

from gateway.config.loading import load_settings
from tests.releases import events, interface
from tests.releases.catalogue import RELEASES, interface_of, releases_with, unannounced
from tests.releases.compare.interfaces import lost_from_interface
from tests.support.stack import ADMIN_KEY


def test_every_folder_of_a_release_is_found():
    assert {"v1", "v2"} <= {release.name for release in RELEASES}
    assert set(RELEASES[0].parent.glob("v*")) == set(RELEASES)


async def test_nothing_has_gone_or_narrowed(release, stack, peers):
    promised = interface_of(release)
    for part in interface.EMITTED_PARTS:
        promised.pop(part, None)
    present = interface.declared() | await interface.served(stack, peers)
    if "settings_as_read" in promised:
        present["settings_as_read"] = interface.settings_in(release / interface.EVERY_SETTING.name)
    assert unannounced(lost_from_interface(promised, present)) == []


@pytest.mark.slow
@releases_with("interface/events.json")
async def test_events_logs_spans_and_metrics_keep_their_fields(release, spawn, peers, tmp_path):
    (config := tmp_path / "config.json").write_text(
        json.dumps(peers.filled_in(interface.EMITTING_SETTINGS))
    )
    peers.failing = set(events.FAILING_PATHS)
    process = spawn("up", env={"KEYTURN_CONFIG": config, "KEYTURN_ADMIN_KEY": ADMIN_KEY})
    present = await interface.emitted(await process.ready(), peers)
    promised = {part: value for part, value in interface_of(release).items() if part in present}
    assert set(promised) == set(interface.EMITTED_PARTS)
    assert list(lost_from_interface(promised, present)) == []


async def test_every_route_of_the_admin_app_is_served(release, stack):
    promised = interface_of(release)
    routes = [
        route.split() for listed in promised["compatible_routes"].values() for route in listed
    ]
    routes += [
        (method, path)
        for path, methods in promised["openapi"]["paths"].items()
        for method in methods
    ]

    async def status(method, path):
        url = stack.admin_url + path.replace("{", "x").replace("}", "")
        return (await stack.fetch(method, url)).status

    assert await status("GET", "/api/v1/no-such-route") == 404
    assert [route for route in routes if await status(*route) not in (400, 401)] == []


def test_its_settings_file_loads_and_means_the_same(release):
    file = release / "config.yaml"
    settings, warnings = load_settings(file, {})
    # It spells out the defaults, so a unit that is read another way shows as a difference.
    as_it_was = {"KEYTURN_LLM__INCLUDE_USAGE": settings.llm.include_usage}
    flags = {"upstream": [str(address) for address in settings.upstreams["default"].url]}
    defaults, _ = load_settings(None, as_it_was, flags)
    assert settings.model_dump(warnings=False) == defaults.model_dump(warnings=False)
    assert warnings == []
