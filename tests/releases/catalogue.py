"""The releases that have a folder here. `python -m tests.releases.make` writes one.

release.json        the commit
config.yaml         its example settings
interface/          what programs could rely on, a file for each part
sqlite/             a data folder and its export
postgres/           a dump
*-odd-metadata/     the same stores, with key metadata that it should have refused

Each store has a `facts.json`: its settings, its credentials, and what the release answered.
"""

import json
import subprocess
from pathlib import Path

RELEASES = sorted(it.parent for it in Path(__file__).parent.glob("*/release.json"))
ODD_METADATA = "-odd-metadata"
# Changed on purpose, and named in the manual's upgrade steps: it turns estimates into exact counts.
_ANNOUNCED = (
    "include_usage was 'limited' and is 'auto'",
    "include_usage/default was 'limited' and is 'auto'",
)


def unannounced(changes):
    return [it for it in changes if not it.endswith(_ANNOUNCED)]


def read_json(file):
    return json.loads(file.read_text())


def interface_of(release):
    return {file.stem: read_json(file) for file in (release / "interface").glob("*.json")}


def unpack(commit, folder):
    """That commit's code, from this repository's history."""
    command = ["git", "archive", commit, "gateway", "admin_api", "config.example.yaml"]
    archive = subprocess.check_output(command, cwd=Path(__file__).parents[2])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
