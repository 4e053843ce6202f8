"""Keyturn as a black box: an admin app and one-worker gateways on PostgreSQL and Valkey."""

import asyncio
import json
import secrets
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import asyncpg

from bench.machine import LOAD_CORE, Server, serving
from bench.prompts import MODEL
from tests.support.servers import Valkey, free_port

_KEYTURN = Path(sys.executable).with_name("keyturn")
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))

PRICE = {"input": 2.0, "cached_input": 0.5, "output": 8.0}  # for a million tokens
# Checked and counted on every call, but never reached.
KEY_LIMITS = {"requests_per_minute": 10**8, "tokens_per_minute": 10**12}
BUDGET = {"cost_per_month": 10**6}


def new_secret() -> str:
    return "gw_live_" + secrets.token_hex(20)


@dataclass
class Fleet:
    name: str
    folder: Path
    variables: dict[str, str]
    valkey: Any
    admin_port: int = 0

    def gateway(self, upstream_port: int) -> AbstractContextManager[Server]:
        return self.gateway_with(default={"url": f"http://127.0.0.1:{upstream_port}"})

    def gateway_with(self, **upstreams: object) -> AbstractContextManager[Server]:
        return self.process("gateway", "--listen", KEYTURN_UPSTREAMS=json.dumps(upstreams))

    @contextmanager
    def process(self, role: str, port_flag: str, **variables: str) -> Iterator[Server]:
        port, ops_port = free_port(), free_port()
        command = [_KEYTURN, role, port_flag, f"127.0.0.1:{port}"]
        command += ["--ops-listen", f"127.0.0.1:{ops_port}"]
        with serving(self.name, port, command, self.folder, self.variables | variables) as server:
            _wait_until_ready(ops_port)
            yield server

    def admin_request(self, path: str, body: object = None, method: str | None = None) -> Any:
        request = urllib.request.Request(
            f"http://127.0.0.1:{self.admin_port}/api/admin{path}",
            json.dumps(body).encode() if body else None,
            {"X-API-Key": self.variables["KEYTURN_ADMIN_KEY"], "Content-Type": "application/json"},
            method=method,
        )
        with _NO_PROXY.open(request, timeout=120) as response:
            return json.load(response)

    def vacuum(self) -> None:
        """Does at once what PostgreSQL would have done by itself while the rows came in."""

        async def vacuum(url: str) -> None:
            connection = await asyncpg.connect(url)
            try:
                await connection.execute("VACUUM ANALYZE")
                await connection.execute("CHECKPOINT")
            finally:
                await connection.close()

        if url := self.variables.get("KEYTURN_DATABASE_URL"):
            asyncio.run(vacuum(url))

    def add_users_with_keys(self, users: int = 30, keys: int = 300) -> list[str]:
        """Creates users with monthly budgets, shares keys among them, and returns the secrets."""
        usernames = [f"user-{secrets.token_hex(6)}" for _ in range(users)]
        for username in usernames:
            self.admin_request("/users", {"username": username, "limits": BUDGET})
        return self.add_keys([{"owner": usernames[number % users]} for number in range(keys)])

    def add_keys(self, overrides: Sequence[dict[str, Any]]) -> list[str]:
        """Creates a key with a model rule and limits for each override, and returns the secrets."""
        key_secrets = [new_secret() for _ in overrides]
        rules = {"scopes": ["chat"], "models": ["gpt-*"], "limits": KEY_LIMITS}
        keys = [
            {"name": f"service {secret[-8:]}", "secret": secret, **rules, **override}
            for secret, override in zip(key_secrets, overrides, strict=True)
        ]
        for start in range(0, len(keys), 1000):
            self.admin_request("/keys/import", {"keys": keys[start : start + 1000]})
        return key_secrets


def basic_variables(tree: Path) -> dict[str, str]:
    return {
        "PYTHONPATH": str(tree),
        "KEYTURN_SECRET": secrets.token_hex(32),
        "KEYTURN_ADMIN_KEY": new_secret(),
        "KEYTURN_DRAIN_DELAY": "0",
        "KEYTURN_PRICES": json.dumps({MODEL: PRICE}),
    }


@contextmanager
def new_fleet(name: str, tree: Path, folder: Path, variables: dict[str, str]) -> Iterator[Fleet]:
    """Starts a Valkey, and the admin app from the source code in `tree`."""
    with Valkey(folder) as valkey:
        variables = basic_variables(tree) | {"KEYTURN_REDIS_URL": valkey.url} | variables
        _check_imports_from(tree, folder, variables)
        fleet = Fleet(name, folder, variables, valkey)
        with fleet.process("admin", "--admin-listen") as admin:
            admin.process.cpu_affinity([LOAD_CORE])
            fleet.admin_port = admin.port
            yield fleet


def _check_imports_from(tree: Path, folder: Path, variables: dict[str, str]) -> None:
    """Ends the benchmark if an installed Keyturn would run in place of the one in `tree`."""
    command = [sys.executable, "-c", "import gateway; print(gateway.__path__[0], end='')"]
    package = Path(subprocess.check_output(command, cwd=folder, env=variables, text=True))
    if package.parent != tree:
        raise SystemExit(f"Python imports Keyturn from {package.parent}, not from {tree}.")


def _wait_until_ready(ops_port: int) -> None:
    for _ in range(3000):
        with suppress(OSError), _NO_PROXY.open(f"http://127.0.0.1:{ops_port}/readyz", timeout=30):
            return
        time.sleep(0.01)
    raise SystemExit("Keyturn did not become ready.")
