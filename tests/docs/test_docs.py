"""The manual names all that the product has."""

import re

from gateway.config.schema import Settings
from gateway.domain.errors import Code
from gateway.llm.presets import preset_routes
from gateway.proxy.outgoing import REMOVED
from gateway.telemetry.metrics import Metrics, delivery_counter, process_registry
from gateway.workers.supervisor import Supervisor
from tests.support.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text()


def test_every_error_code_has_its_row():
    rows = re.findall(r"^\| (\d{3}) \| `(\w+)` \|", page("errors.md"), re.MULTILINE)
    assert sorted(rows) == sorted((str(code.status), code.label) for code in Code)


def test_every_metric_is_explained():
    registry = process_registry({})
    Metrics(registry), delivery_counter(registry)
    families = [*registry.collect(), *Supervisor(Settings(), []).registry.collect()]
    names = {family.name + "_total" * (family.type == "counter") for family in families}
    documented = set(re.findall(r"`(keyturn_\w+)", page("operations.md")))
    assert documented == {name for name in names if name.startswith("keyturn_")}


def test_every_built_in_route_is_listed_under_its_scope():
    for route in preset_routes("default"):
        row = re.search(rf"^\| `{route.scopes[0]}` .*", page("scopes.md"), re.MULTILINE)[0]
        if route.path.startswith(("/openai/", "/v1alpha/", "/v1/models/{")):
            continue  # the page says how these follow from the others
        assert f"`{route.path}`" in row or f"`{route.path.removesuffix('/*')}`" in row, route


def test_every_header_that_is_removed_is_listed():
    listed = page("edits.md").lower()
    assert [name for name in REMOVED if f"`{name.decode()}`" not in listed] == []


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    for file in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", file.read_text()):
            assert (file.parent / target).exists(), (file.name, target)
        assert file == PAGES[0] or f"docs/{file.name}" in PAGES[0].read_text()
