"""A whole Keyturn on either database, for the measures that depend on what is stored."""

import asyncio
import json
import re
import tempfile
import time
import urllib.request
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlencode

from bench.fleet import Fleet, basic_variables
from bench.machine import THIS_TREE, Server
from bench.rig import Rig
from gateway.backends.sql.database import Database, open_database
from gateway.config.schema import Settings
from tests.support.servers import free_port

T = TypeVar("T")

DATABASES = SQLITE, POSTGRESQL = "SQLite", "PostgreSQL"
_PASSWORD = "a password for the benchmark"


@dataclass
class Installation:
    fleet: Fleet
    gateway: Server  # on SQLite, the process is the admin app too

    def with_database(self, work: Callable[[Database], Awaitable[T]]) -> T:
        names = ("data_dir", "database_url", "secret")
        settings = {name: self.fleet.variables.get(f"KEYTURN_{name.upper()}") for name in names}

        async def run() -> T:
            given = {name: value for name, value in settings.items() if value}
            database = open_database(Settings.model_validate(given))
            try:
                if not settings["database_url"]:  # a gigabyte, which makes filling it quicker
                    await database.read(
                        lambda connection: connection.exec_driver_sql(
                            "PRAGMA cache_size = -1000000"
                        )
                    )
                return await work(database)
            finally:
                await database.close()

        return asyncio.run(run())

    def console(self) -> Callable[[str, str], float]:
        """Logs in. Returns a function that times a page, which must have the given text."""
        self.fleet.admin_request("/users/admin", {"password": _PASSWORD}, "PATCH")
        handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        browser = urllib.request.build_opener(*handlers)

        def load(path: str, form: bytes | None = None) -> str:
            with browser.open(
                f"http://127.0.0.1:{self.fleet.admin_port}/console{path}", form
            ) as page:
                return str(page.read().decode())

        def time_page(path: str, expected: str) -> float:
            began = time.perf_counter()
            if expected not in load(path):
                raise SystemExit(f"The page {path} does not have {expected!r}.")
            return time.perf_counter() - began

        [csrf] = re.findall(r'name="csrf" value="(\w+)"', load("/login"))
        load(
            "/login", urlencode({"csrf": csrf, "username": "admin", "password": _PASSWORD}).encode()
        )
        return time_page


@contextmanager
def new_installation(rig: Rig, database: str, **variables: str) -> Iterator[Installation]:
    upstreams = {"default": {"url": f"http://127.0.0.1:{rig.upstream.port}"}}
    variables["KEYTURN_UPSTREAMS"] = json.dumps(upstreams)
    if database == POSTGRESQL:
        with rig.fleet(**variables) as fleet, fleet.process("gateway", "--listen") as gateway:
            yield Installation(fleet, gateway)
        return
    with tempfile.TemporaryDirectory(dir=rig.folder) as data_dir:
        admin_port = free_port()
        variables |= {"KEYTURN_DATA_DIR": data_dir, "KEYTURN_ADMIN_LISTEN": str(admin_port)}
        fleet = Fleet(
            database, Path(data_dir), basic_variables(THIS_TREE) | variables, None, admin_port
        )
        with fleet.process("up", "--listen") as gateway:
            yield Installation(fleet, gateway)
