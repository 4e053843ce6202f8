"""Keyturn as shipped: an admin app and one-worker gateways on PostgreSQL and Valkey."""

import asyncio
import json
import secrets
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import asyncpg

from bench.machine import LOAD_CORE, Server, serving
from gateway.backends.sql.tables import keys
from tests.support.servers import free_port

_KEYTURN = Path(sys.executable).with_name("keyturn")
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))

# Checked and counted on every call, but never reached.
RULES: dict[str, Any] = {
    "scopes": ["chat"],
    "ip_allowlist": ["10.0.0.0/8", "127.0.0.0/8"],
    "referrers": ["https://app.example.com"],
    "limits": {"requests_per_minute": 10**8, "requests_per_month": 10**9},
}
# These make the gateway hold and read the body.
CONTENT_RULES: dict[str, Any] = {
    "models": ["qwen-*"],
    "limits": {**RULES["limits"], "tokens_per_minute": 10**12},
}


def new_secret() -> str:
    return "gw_live_" + secrets.token_hex(20)


@dataclass
class Fleet:
    folder: Path
    variables: dict[str, str]
    admin_port: int = 0

    @contextmanager
    def gateway(self, upstream: int, code: Path | None = None) -> Iterator[Server]:
        flags = "--upstream", f"http://127.0.0.1:{upstream}"
        variables = {"PYTHONPATH": str(code)} if code else {}
        with self.process("gateway", "--listen", *flags, **variables) as server:
            yield server

    def gateway_with(self, **upstreams: object) -> AbstractContextManager[Server]:
        return self.process("gateway", "--listen", KEYTURN_UPSTREAMS=json.dumps(upstreams))

    @contextmanager
    def process(self, role: str, port_flag: str, *flags: str, **more: str) -> Iterator[Server]:
        port, ops = free_port(), free_port()
        command = [_KEYTURN, role, port_flag, f"127.0.0.1:{port}", *flags]
        command += ["--ops-listen", f"127.0.0.1:{ops}"]
        with serving("Keyturn", port, command, self.folder, self.variables | more) as server:
            _wait_until_ready(ops)
            yield server

    def ask(self, path: str, body: object = None) -> Any:
        request = urllib.request.Request(
            f"http://127.0.0.1:{self.admin_port}/api/admin{path}",
            json.dumps(body).encode() if body else None,
            {"X-API-Key": self.variables["KEYTURN_ADMIN_KEY"], "Content-Type": "application/json"},
        )
        with _NO_PROXY.open(request, timeout=120) as answer:
            return json.load(answer)

    def add_keys(self, count: int, **rules: object) -> list[str]:
        made = [new_secret() for _ in range(count)]
        for start in range(0, count, 1000):
            some = [
                {"name": f"service {it[-8:]}", "secret": it, **RULES, **rules}
                for it in made[start : start + 1000]
            ]
            self.ask("/keys/import", {"keys": some})
        return made

    def fill_to(self, total: int) -> None:
        """Copies the newest key in SQL, with secrets that nobody knows: the API would take long."""
        asyncio.run(_fill(self.variables["KEYTURN_DATABASE_URL"], total))


@contextmanager
def new_fleet(folder: Path, database_url: str, redis_url: str) -> Iterator[Fleet]:
    settings = {
        "DATABASE_URL": database_url,
        "REDIS_URL": redis_url,
        "SECRET": secrets.token_hex(32),
        "ADMIN_KEY": new_secret(),
        "DRAIN_DELAY": "0",
    }
    fleet = Fleet(folder, {f"KEYTURN_{name}": it for name, it in settings.items()})
    with fleet.process("admin", "--admin-listen") as admin:
        admin.process.cpu_affinity([LOAD_CORE])
        fleet.admin_port = admin.port
        yield fleet


def _wait_until_ready(ops_port: int) -> None:
    for _ in range(3000):
        with suppress(OSError), _NO_PROXY.open(f"http://127.0.0.1:{ops_port}/readyz", timeout=30):
            return
        time.sleep(0.01)
    raise SystemExit("Keyturn did not become ready.")


async def _fill(url: str, total: int) -> None:
    own = {"id": "'key_' || left(md5(n::text), 20)", "name": "'service ' || right(md5(n::text), 8)"}
    own["last4"] = "left(md5(n::text), 4)"
    columns = [it.name for it in keys.c if it.name != "number"]
    connection = await asyncpg.connect(url)
    try:
        await connection.execute(
            f"""
            WITH copies AS (
                INSERT INTO keys ({", ".join(columns)})
                SELECT {", ".join(own.get(it, it) for it in columns)}
                FROM (SELECT * FROM keys ORDER BY number DESC LIMIT 1) newest,
                    generate_series((SELECT count(*) + 1 FROM keys), {total}) n
                RETURNING id
            )
            INSERT INTO key_secrets (digest, key_id, hashed_with, created_at)
            SELECT sha256(id::bytea), id, (SELECT min(hashed_with) FROM key_secrets), now()
            FROM copies
            """
        )
        await connection.execute("VACUUM ANALYZE")
        await connection.execute("CHECKPOINT")
    finally:
        await connection.close()
