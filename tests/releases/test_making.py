"""The next release can be recorded."""

import shutil

import pytest

from tests.releases.catalogue import RELEASES, interface_of, unannounced
from tests.releases.compare.interfaces import lost_from_interface
from tests.releases.make.recording import record
from tests.support.processes import ROOT


@pytest.mark.slow
@pytest.mark.timeout(600)
async def test_the_present_tree_can_be_recorded(session, peers, postgres, tmp_path):
    code, made = tmp_path / "code", tmp_path / "made"
    for package in ("gateway", "admin_api"):
        shutil.copytree(ROOT / package, code / package)
    shutil.copy(ROOT / "config.example.yaml", code)

    await record(code, made, session, peers, postgres)

    stores = ("sqlite/data/keyturn.db", "sqlite/export.jsonl", "postgres/dump.sql")
    assert [store for store in stores if b"contractor" not in (made / store).read_bytes()] == []
    for release in RELEASES:
        assert unannounced(lost_from_interface(interface_of(release), interface_of(made))) == []
