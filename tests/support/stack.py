"""A running Keyturn, seen from outside: through its sockets."""

import json
from dataclasses import dataclass

import aiohttp
import pytest
from multidict import CIMultiDictProxy
from prometheus_client.parser import text_string_to_metric_families
from yarl import URL

MASTER_SECRET = "a-master-secret-for-tests-0123456789"
ADMIN_KEY = "gw_live_AdminKeyForTests0123456789abcdefghijklmn"
PASSWORD = "correct horse"
CHAT = "/v1/chat/completions"
HELLO = {"model": "qwen-7b", "messages": [{"role": "user", "content": "Hi"}]}
EVERY_ROUTE = {"owner": "admin", "scopes": ["*", "stored"]}


@dataclass
class Response:
    status: int
    headers: CIMultiDictProxy
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def error(self):
        return self.json["error"]

    @property
    def verdict(self):
        """The status of a success, or the code of a refusal."""
        return self.status if self.status < 400 else self.json.get("code") or self.error["code"]


def bearer(key):
    secret = key["secret"] if isinstance(key, dict) else key
    return {"Authorization": f"Bearer {secret}"} if secret else {}


@dataclass
class Stack:
    session: aiohttp.ClientSession
    url: str = None
    admin_url: str = None
    ops_url: str = None

    @property
    def port(self):
        return URL(self.url).port

    async def fetch(self, method, url, key=None, headers=None, **options):
        headers = {**bearer(key), **(headers or {})} if not isinstance(headers, list) else headers
        options.setdefault("allow_redirects", False)
        async with self.session.request(
            method, URL(url, encoded=True), headers=headers, **options
        ) as response:
            return Response(response.status, response.headers, await response.read())

    async def call(self, key, path=CHAT, method="POST", **options):
        if method == "POST" and "data" not in options:
            options.setdefault("json", HELLO)
        return await self.fetch(method, self.url + path, key, **options)

    async def verdict(self, key, *args, **options):
        return (await self.call(key, *args, **options)).verdict

    async def hold(self, key, body=HELLO, path=CHAT):
        """Open a stream that the fake upstream keeps open."""
        response = await self.session.post(f"{self.url}{path}?hold", headers=bearer(key), json=body)
        assert response.status == 200, await response.text()
        assert await response.content.readuntil(b"\n\n") == b"data: first\n\n"
        return response

    async def admin(self, method, path, body=None, key=ADMIN_KEY, **options):
        url = f"{self.admin_url}/api/admin{path}"
        return await self.fetch(method, url, key, json=body, **options)

    async def ok(self, method, path, body=None, key=ADMIN_KEY):
        """An admin call that must succeed."""
        response = await self.admin(method, path, body, key)
        assert response.status < 300, response.body
        return response.json if response.body else None

    async def new_key(self, by=ADMIN_KEY, **fields):
        return await self.ok("POST", "/keys", {"name": "test", **fields}, by)

    async def new_user(self, username, **fields):
        return await self.ok("POST", "/users", {"username": username, **fields})

    async def log_in(self, username, password=PASSWORD):
        return (
            await self.ok("POST", "/login", {"username": username, "password": password}, None)
        )["access_token"]

    async def logged_in(self, username, **fields):
        """A new user's login token."""
        await self.new_user(username, password=PASSWORD, **fields)
        return await self.log_in(username)

    async def status_of(self, key):
        found = await self.ok("GET", f"/keys/{key['id']}")
        return found["status"], found["status_reason"]

    async def samples(self):
        text = (await self.fetch("GET", self.ops_url + "/metrics")).body.decode()
        return [
            sample for family in text_string_to_metric_families(text) for sample in family.samples
        ]

    async def metric(self, name, **labels):
        samples = await self.samples()
        return sum(
            sample.value
            for sample in samples
            if sample.name == name and labels.items() <= sample.labels.items()
        )

    async def is_idle(self):
        return await self.metric("keyturn_in_flight") == 0

    async def is_ready(self):
        try:
            return (await self.fetch("GET", self.ops_url + "/readyz")).status == 200
        except aiohttp.ClientError:
            return False


# The second run of each would keep `make test` from being quick.
both_modes = pytest.mark.parametrize(
    "mode", ["embedded", pytest.param("fleet", marks=pytest.mark.slow)]
)
fleet_mode = pytest.mark.parametrize("mode", ["fleet"])
