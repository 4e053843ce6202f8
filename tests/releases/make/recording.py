"""Runs a release's code, and writes the folder that `tests.releases.catalogue` describes."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from tests.releases import events, interface
from tests.releases.catalogue import ODD_METADATA, RELEASES
from tests.releases.make import history, odd_metadata
from tests.releases.make.installation import Installation
from tests.support.processes import ROOT, environment


async def record(code, target, session, peers, postgres):
    """`code` is a folder with the release's packages, and `target` a new one."""
    shutil.copyfile(Path(__file__).with_name("past_clock.py"), code / "sitecustomize.py")

    async def installation(name):
        server = (postgres, await postgres.new_database()) if name.startswith("postgres") else ()
        return Installation(session, peers, code, code / name, *server)

    await _record_interface(installation, code, target / "interface")
    shutil.copyfile(code / "config.example.yaml", target / "config.yaml")
    shutil.copyfile(interface.EVERY_SETTING, target / interface.EVERY_SETTING.name)
    [script] = code.glob("gateway/**/limiter.lua")
    shutil.copyfile(script, target / "limiter.lua")
    shutil.copyfile(RELEASES[-1] / "limiter.py", target / "limiter.py")
    for store in ("sqlite", "postgres"):
        used = await installation(store)
        facts = await history.live_through(used)
        await used.save_to(target / store)
        if store == "sqlite":
            await used.command("export", target / store / "export.jsonl")
        write_json(target / store / "facts.json", await facts.confirmed_by(used), 2)

        odd = await installation(store + ODD_METADATA)
        if facts := await odd_metadata.offer(odd):
            await odd.save_to(target / (store + ODD_METADATA))
            write_json(target / (store + ODD_METADATA) / "facts.json", facts, 2)


async def _record_interface(new_installation, code, target):
    path = {"PYTHONPATH": f"{code}:{ROOT}"}  # the release's packages, and the present tests
    command = [sys.executable, "-m", interface.__name__]
    declared = subprocess.check_output(command, cwd=code, env=environment(path))
    installation = await new_installation("served")
    async with installation.running() as stack:
        served = await interface.served(stack, installation.peers)
    installation = await new_installation("emitted")
    installation.peers.failing = set(events.FAILING_PATHS)
    async with installation.running(**interface.EMITTING_SETTINGS) as process:
        served |= await interface.emitted(process, installation.peers)
    target.mkdir(parents=True)
    for part, document in (json.loads(declared) | served).items():
        write_json(target / f"{part}.json", document, 3 if part in ("openapi", "settings") else 2)


def write_json(file, document, levels):
    """Only the outer levels are spread over lines, which keeps a file both short and searchable."""

    def spell(value, depth):
        if depth == levels or not (value and isinstance(value, dict)):
            return json.dumps(value)
        indent = "\n" + " " * depth
        fields = (
            f"{indent} {json.dumps(name)}: {spell(item, depth + 1)}" for name, item in value.items()
        )
        return "{" + ",".join(fields) + indent + "}"

    file.write_text(spell(document, 0) + "\n")
