"""The releases that have a folder here. `python -m tests.releases.make` writes one.

release.json        the commit
config.yaml         its example settings
every-setting.yaml  values other than the defaults, from the second release on
limiter.lua         its Redis script
limiter.py          calls that script as its gateways did; begun as a copy of the last release's
interface/          what programs could rely on, a file for each part
sqlite/             a data folder and its export
postgres/           a dump
*-odd-metadata/     the same stores, with key metadata that it should have refused

Each store has a `facts.json`: its settings, its credentials, and what the release answered.
"""

import json
import runpy
import subprocess
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

import pytest

RELEASES = sorted(
    (file.parent for file in Path(__file__).parent.glob("*/release.json")),
    key=lambda folder: int(folder.name.removeprefix("v")),
)
ODD_METADATA = "-odd-metadata"
# Changed on purpose, and named in the manual's upgrade steps: it turns estimates into exact counts.
_ANNOUNCED = (
    "include_usage was 'limited' and is 'auto'",
    "include_usage/default was 'limited' and is 'auto'",
)


def unannounced(changes):
    return [change for change in changes if not change.endswith(_ANNOUNCED)]


def read_json(file):
    return json.loads(file.read_text())


def interface_of(release):
    return {file.stem: read_json(file) for file in (release / "interface").glob("*.json")}


def limits_of(release):
    return set(
        interface_of(release)["openapi"]["components"]["schemas"]["LimitsSpec"]["properties"]
    )


def limiter_of(release):
    return SimpleNamespace(**runpy.run_path(str(release / "limiter.py")))


def exported_rows(release):
    rows = defaultdict(list)
    for line in (release / "sqlite/export.jsonl").read_bytes().splitlines()[1:-1]:
        entry = json.loads(line)
        rows[entry["table"]].append(entry["row"])
    return dict(rows)


def releases_with(pattern):
    """For what earlier releases did not have."""
    some = [release for release in RELEASES if any(release.glob(pattern))]
    assert some, pattern
    return pytest.mark.parametrize("release", some, ids=lambda folder: folder.name)


def unpack(commit, folder):
    """That commit's code, from this repository's history."""
    command = ["git", "archive", commit, "gateway", "admin_api", "config.example.yaml"]
    archive = subprocess.check_output(command, cwd=Path(__file__).parents[2])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
