"""A test's own stores, holding what a release left."""

import asyncio
import hashlib
import shutil
import subprocess
import time

from tests.releases import database
from tests.releases.catalogue import read_json
from tests.releases.peers import PEERS
from tests.support.processes import run_keyturn

_NAMING_A_PEER = (
    ("announcements", "subject"),
    ("deliveries", "webhook"),
    ("handles", "server"),
    ("users", "oidc_issuer"),
)


class Upgrade:
    def __init__(self, stores, postgres, start, peers, clock, folder):
        self.stores, self.facts, self._peers = stores, None, peers
        self.kind = "postgres" if postgres else "sqlite"
        self._postgres, self._start, self._clock, self._folder = postgres, start, clock, folder

    async def restore(self, saved):
        """Puts a store back as the release left it, with no code of Keyturn's."""
        await self.empty()
        self.facts = read_json(saved / "facts.json")
        if self._postgres:
            psql = [self._postgres.programs / "psql", "-Xq", "-v", "ON_ERROR_STOP=1"]
            psql += ["-f", saved / "dump.sql", self.stores["database_url"]]
            await asyncio.to_thread(subprocess.check_output, psql)
        else:
            shutil.copytree(saved / "data", self.stores["data_dir"])

    async def import_export(self, saved):
        await self.empty()
        self.facts = read_json(saved / "facts.json")
        self.facts["settings"]["secret"] = (saved / "data/secret").read_text().strip()
        await self.command("import", saved / "export.jsonl")

    async def empty(self):
        if self._postgres:
            await self.execute("DROP SCHEMA public CASCADE", "CREATE SCHEMA public")
        else:
            shutil.rmtree(self.stores["data_dir"])

    async def start(self, later_by=0, **settings):
        """At the moment when the store was saved, so that nothing in it has aged."""
        self._clock.offset = self.facts["saved_at"] + later_by - time.time()
        # With none in the settings, the secret is the data folder's.
        settings = {"secret": None, **self.facts["settings"], **settings}
        await self.follow_the_peers()
        return await self._start(**self._peers.filled_in(settings))

    async def follow_the_peers(self):
        """Rows name replicas, issuers and webhooks by a URL whose port has changed since."""
        if not (old := self.facts.get("peers_url")):
            return
        moves = {old: self._peers.url}
        for webhook in self.facts["webhooks"]:
            before, after = (webhook["url"].replace(PEERS, url) for url in (old, self._peers.url))
            moves[_digest(before)] = _digest(after)
        await self.execute(
            *(
                f"UPDATE {table} SET {column} = replace({column}, '{before}', '{after}')"
                for table, column in _NAMING_A_PEER
                for before, after in moves.items()
            )
        )

    async def command(self, *words):
        settings = self.facts["settings"]
        variables = {
            "KEYTURN_DATA_DIR": self.stores["data_dir"],
            "KEYTURN_DATABASE_URL": self.stores.get("database_url", ""),
            "KEYTURN_SECRET": settings.get("secret", ""),
            "KEYTURN_PREVIOUS_SECRETS": ",".join(settings.get("previous_secrets", ())),
        }
        result = await run_keyturn(self._folder, *words, env=variables)
        assert result.returncode == 0, result.stderr

    async def execute(self, *statements):
        await database.in_database(
            self.stores,
            lambda connection: [connection.exec_driver_sql(statement) for statement in statements],
        )

    async def rows(self):
        return await database.in_database(self.stores, database.rows)

    async def schema(self):
        return await database.in_database(self.stores, database.schema)


def _digest(url):
    return hashlib.sha256(url.encode()).hexdigest()[:16]
