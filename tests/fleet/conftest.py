import asyncio

import pytest

from tests.support.servers import Postgres, Valkey, scratch_folder
from tests.support.stack import ADMIN_KEY, MASTER_SECRET
from tests.support.waiting import eventually


class Fleet:
    """An admin app and its gateways, each a process."""

    def __init__(self, spawn, upstream, variables):
        self._spawn, self._upstream, self.variables = spawn, upstream, variables
        self.admin, self.gateways = None, []

    def add_gateway(self, *words):
        words = words if "--config" in words else ("--upstream", self._upstream.url, *words)
        self.gateways.append(gateway := self._spawn("gateway", *words, env=self.variables))
        return gateway

    async def start(self, gateways=2, **settings):
        self.variables |= {f"KEYTURN_{name.upper()}": value for name, value in settings.items()}
        self.admin = self._spawn("admin", env=self.variables)
        for _ in range(gateways):
            self.add_gateway()
        await asyncio.gather(*(process.ready() for process in (self.admin, *self.gateways)))
        return self.admin

    async def verdicts(self, key):
        return {await gateway.verdict(key) for gateway in self.gateways}

    async def known_key(self, **fields):
        """A key that every gateway has cached."""
        key = await self.admin.new_key(**fields)
        assert await self.verdicts(key) == {200}
        return key

    async def revoke(self, key):
        return (await self.admin.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"]

    async def sees(self, backend, up):
        async def all_agree():
            readings = [
                await gateway.metric("keyturn_backend_up", backend=backend)
                for gateway in self.gateways
            ]
            return set(readings) == {up}

        await eventually(all_agree, timeout=40)

    async def total_calls(self, key):
        return (await self.admin.ok("GET", f"/keys/{key['id']}"))["total_calls"]

    async def has_recorded(self, key, calls):
        async def enough():
            response = await self.admin.admin("GET", f"/keys/{key['id']}")
            return response.status == 200 and response.json["total_calls"] >= calls

        await eventually(enough)
        assert await self.total_calls(key) == calls


@pytest.fixture
def mode():
    return "fleet"


@pytest.fixture
def fleet(spawn, upstream, store_variables):
    return Fleet(spawn, upstream, {**store_variables, "KEYTURN_LOG__ACCESS": "false"})


@pytest.fixture
def fragile_fleet(spawn, upstream, postgres_bin):
    """A fleet on stores of its own, which the test may break."""
    with (
        scratch_folder() as sql_folder,
        Postgres(sql_folder, postgres_bin) as sql,
        scratch_folder() as redis_folder,
        Valkey(redis_folder) as redis,
    ):
        variables = {
            "KEYTURN_SECRET": MASTER_SECRET,
            "KEYTURN_ADMIN_KEY": ADMIN_KEY,
            "KEYTURN_DATABASE_URL": sql.url(),
            "KEYTURN_REDIS_URL": redis.url,
            "KEYTURN_LOG__ACCESS": "false",
        }
        fleet = Fleet(spawn, upstream, variables)
        fleet.sql, fleet.redis = sql, redis
        yield fleet
