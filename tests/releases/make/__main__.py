"""Adds a release's folder: python -m tests.releases.make COMMIT NAME"""

import argparse
import asyncio
import shutil
import subprocess
import tempfile
from pathlib import Path

import aiohttp
from aiohttp.test_utils import TestServer

from tests.releases.catalogue import unpack
from tests.releases.make.recording import record, write_json
from tests.releases.peers import Peers
from tests.support.processes import ROOT
from tests.support.servers import Postgres, postgres_programs, scratch_folder


def main():
    parser = argparse.ArgumentParser("python -m tests.releases.make")
    parser.add_argument("commit", help="the released commit")
    parser.add_argument("name", help="the folder to make, such as v3")
    arguments = parser.parse_args()
    target = ROOT / "tests/releases" / arguments.name
    if target.exists():
        parser.error(f"{target} exists, and what a release left must not change")
    commit = _git("rev-parse", "--verify", arguments.commit + "^{commit}").decode().strip()
    with tempfile.TemporaryDirectory() as folder:
        code, draft = Path(folder), Path(folder, "draft")
        unpack(commit, code)
        with (
            postgres_programs() as programs,
            scratch_folder() as data,
            Postgres(data, programs) as postgres,
        ):
            asyncio.run(_record(code, draft, postgres))
        write_json(draft / "release.json", {"commit": commit}, 1)
        shutil.copytree(draft, target, copy_function=shutil.copyfile)


def _git(*words):
    return subprocess.check_output(["git", *words], cwd=ROOT)


async def _record(code, target, postgres):
    peers = Peers()
    async with (
        aiohttp.ClientSession(cookie_jar=aiohttp.DummyCookieJar()) as session,
        TestServer(peers.application()) as server,
    ):
        peers.url = f"http://127.0.0.1:{server.port}"
        await record(code, target, session, peers, postgres)


main()
