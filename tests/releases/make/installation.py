"""One installation of a release, run as real processes."""

import secrets
import shutil
import subprocess
import time
from contextlib import asynccontextmanager

import yaml

from gateway.domain.times import DAY, HOUR
from tests.releases.peers import PEERS
from tests.support.processes import Process, run_keyturn
from tests.support.stack import ADMIN_KEY

# Its last day is long past, so a test that depends on the date fails at once and not years later.
# It is noon there, so that no daily budget resets during a test.
_LAST_DAY_AGO = 400 * DAY + time.time() % DAY - 12 * HOUR


class Installation:
    """On PostgreSQL if it is given a server and a database, and otherwise on SQLite."""

    def __init__(self, session, peers, code, folder, postgres=None, database=None):
        self.peers, self.folder, self.settings = peers, folder, {}
        self.stores = {"data_dir": folder / "data"}
        self._session, self._code, self._postgres = session, code, postgres
        folder.mkdir()
        if postgres:
            self.stores["database_url"] = postgres.url(database)
            self.settings["secret"] = secrets.token_hex(32)

    def now(self):
        return time.time() - _LAST_DAY_AGO

    @asynccontextmanager
    async def running(self, earlier_by=0, **settings):
        variables = self._variables(earlier_by, settings)
        process = Process(self._session, self.folder, "up", env=variables)
        try:
            yield await process.launch().ready()
            if process.process.poll() is None:
                assert await process.stop() == 0, process.output
        finally:
            process.kill()

    async def command(self, *words):
        result = await run_keyturn(self.folder, *words, env=self._variables(0, {}))
        assert result.returncode == 0, result.stderr

    def change_master_secret(self):
        new, file = secrets.token_hex(32), self.stores["data_dir"] / "secret"
        if self._postgres:
            old, self.settings["secret"] = self.settings["secret"], new
        else:
            old = file.read_text().strip()
            file.write_text(new + "\n")
        self.settings["previous_secrets"] = [old]

    async def save_to(self, target):
        target.mkdir(parents=True)
        if self._postgres:
            dump = [self._postgres.programs / "pg_dump", "--no-owner", "--no-privileges"]
            subprocess.run(
                [*dump, "-f", target / "dump.sql", self.stores["database_url"]], check=True
            )
            return
        await self.command("migrate")  # closes the database cleanly, which empties its journal
        (target / "data").mkdir()
        assert not (self.stores["data_dir"] / "keyturn.db-wal").exists()
        for name in ("keyturn.db", "secret"):
            shutil.copyfile(self.stores["data_dir"] / name, target / "data" / name)

    def _variables(self, earlier_by, settings):
        stores = {name: str(value) for name, value in self.stores.items()}
        settings = {"upstreams": {"default": {"url": PEERS}}, **self.settings, **settings}
        config = self.folder / "config.yaml"
        config.write_text(yaml.safe_dump(stores | self.peers.filled_in(settings)))
        return {
            "KEYTURN_CONFIG": config,
            "KEYTURN_ADMIN_KEY": ADMIN_KEY,
            "PYTHONPATH": self._code,
            "SECONDS_AGO": _LAST_DAY_AGO + earlier_by,
        }
