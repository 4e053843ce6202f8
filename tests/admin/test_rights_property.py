"""Whatever a user and their keys send, on any surface, no key outgrows its bounds.

Breadth is judged by what a key would let through, on a fixed set of probes, and not by the code
that compares rules.
"""

import json
import math
import random
from dataclasses import dataclass
from datetime import datetime
from ipaddress import ip_address, ip_network

import pytest

from gateway.domain.models import Models
from gateway.domain.referrers import Referrers
from gateway.domain.scopes import Scopes
from tests.support.processes import run_keyturn
from tests.support.stack import both_modes
from tests.support.visitor import Visitor

pytestmark = both_modes

SITE = {"Origin": "https://app.example.com"}
BOUNDS = {
    "scopes": ["api_keys", "chat", "read:models"],
    "models": ["small*", "*test*"],
    "ip_allowlist": ["127.0.0.0/8"],
    "referrers": ["*.example.com"],
    "expires_at": "2080-01-01T00:00:00Z",
    "inactivity_days": 30,
    "end_user_limits": {"cost_total": 5},
}
CHOICES = {
    "scopes": [
        [],
        ["*"],
        ["api_keys"],
        ["api_keys", "chat"],
        ["read:*"],
        ["api_keys", "models"],
        ["admin"],
    ],
    "models": [
        [],
        ["*"],
        ["small"],
        ["small*,big"],
        ["small*/../big"],
        ["b*:latest"],
        ["small-*"],
        ["big"],
    ],
    "ip_allowlist": [
        [],
        ["127.0.0.1"],
        ["0.0.0.0/0"],
        ["::ffff:127.0.0.1"],
        ["127.0.0.1", "::1%\0"],
    ],
    "referrers": [[], ["app.example.com"], ["*.com"], ["example.com"], ["https://*.example.com"]],
    "expires_at": [None, "2079-01-01T00:00:00Z", "2081-01-01T00:00:00Z"],
    "inactivity_days": [None, 0, 7, 700],
    "limits": [
        None,
        {"requests_per_month": 5},
        {"requests_per_month": 500},
        {"concurrent": 1},
        {"cost_total": 0},
    ],
    "end_user_limits": [None, {"cost_total": None}, {"cost_total": 0}, {"cost_total": 50}],
    "metadata": [
        {"a": "\ud800"},
        {"\0": 1},
        {"a": math.nan},
        {"a": 10**30},
        {"name": "😀"},
        {"a": json.loads("[" * 99 + "]" * 99)},
    ],
}
MODELS = ["small", "small-1", "big", "big:latest", "small*,big", "small*/../big", "a-test"]
ADDRESSES = ["127.0.0.1", "127.9.9.9", "192.0.2.1", "::1"]
SITES = ["https://app.example.com", "http://b.example.com", "https://example.com", "https://a.com"]


def reach(terms):
    """The probes that these terms let through. A rule that is absent lets all of its kind."""
    scopes, networks = Scopes(terms.get("scopes", ["*"])), terms.get("ip_allowlist")
    ends = datetime.fromisoformat(terms.get("expires_at") or "9999-01-01T00:00Z").year
    limits = terms.get("limits") or {}
    return {
        *(
            (name, action)
            for name in ("chat", "models", "images", "api_keys", "admin", "manage")
            for action in ("read", "write")
            if scopes.allows(name, action)
        ),
        *(model for model in MODELS if model in Models(terms.get("models") or ["*"])),
        *(
            address
            for address in ADDRESSES
            if not networks or any(ip_address(address) in ip_network(each) for each in networks)
        ),
        *(
            site
            for site in SITES
            if not terms.get("referrers") or site in Referrers(terms["referrers"])
        ),
        *(("year", year) for year in (2078, 2079, 2080, 2081) if year < ends),
        *(("idle", days) for days in (7, 30, 700) if days <= (terms.get("inactivity_days") or 999)),
        *(
            ("each", count)
            for count in (1, 5, 50)
            if count <= (terms.get("end_user_limits") or {}).get("cost_total", 999)
        ),
        *(
            ("calls", count)
            for count in (5, 50, 500)
            if count <= limits.get("requests_per_month", 999)
        ),
    }


def is_a_caller(key):
    needs = {("api_keys", "write"), "127.0.0.1", SITE["Origin"]}
    return key["status"] == "active" and not key["limits"] and needs <= reach(key)


@dataclass
class Play:
    stack: object
    visitor: Visitor
    login: str
    chance: random.Random
    secrets: dict  # by key id: the newest that the user's side was shown

    async def keys(self):
        listed = await self.stack.ok("GET", "/keys?owner=ops&limit=1000")
        return {item["id"]: item for item in listed["items"]}

    def fields(self):
        names = self.chance.sample(sorted(CHOICES), self.chance.choice([1, 1, 2]))
        return {name: self.chance.choice(CHOICES[name]) for name in names}

    async def send(self, caller, method, path, body=None):
        response = await self.stack.fetch(
            method, self.stack.admin_url + path, caller, SITE, json=body
        )
        assert response.status < 500, response.body
        return response.json if response.status < 300 and response.body else {}

    async def native(self, caller, own, target):
        path, like_mine = f"/api/admin/keys/{target['id']}", {bound: own[bound] for bound in BOUNDS}
        del like_mine[self.chance.choice(["inactivity_days", *BOUNDS])]
        created = await self.send(
            caller,
            *self.chance.choice(
                [
                    ("POST", "/api/admin/keys", {"name": "x", **like_mine}),
                    (
                        "POST",
                        "/api/admin/keys",
                        {"name": "x", **{bound: own[bound] for bound in BOUNDS}, **self.fields()},
                    ),
                    *[("PATCH", path, self.fields())] * 4,
                    ("POST", path + "/rotate", {"overlap": self.chance.choice([None, "1h"])}),
                    ("POST", path + "/disable"),
                    *[("POST", path + "/enable")] * 2,
                ]
            ),
        )
        return created.get("secret")

    async def gatewayz(self, caller, own, target):
        theirs = {"ip_allowlist": "ip_allowlist", "referrers": "domain_referrers"}
        body = {their_name: own[ours] for ours, their_name in theirs.items()}
        body |= {theirs[name]: value for name, value in self.fields().items() if name in theirs}
        change = self.chance.choice(
            [
                {"scope_permissions": {self.chance.choice(["read", "write", "admin"]): ["*"]}},
                {"max_requests": self.chance.choice([None, 5, 500])},
                {"is_active": True},
                body,
            ]
        )
        path, name = f"/user/api-keys/{target['number']}", str(self.chance.random())
        created = await self.send(
            caller,
            *self.chance.choice(
                [
                    (
                        "POST",
                        "/user/api-keys",
                        {"key_name": name, "expiration_days": 9, **body, **change},
                    ),
                    ("PUT", path, change),
                    ("POST", path + "/rotate"),
                ]
            ),
        )
        return created.get("api_key")

    async def for_admins_or_logins(self, caller, own, target):
        path, body = self.chance.choice(
            [
                ("/api/v1/admin/api_keys", {"user_id": "ops"}),
                ("/api/v1/api-keys/rotate", {"api_key": self.secrets.get(target["id"], "x")}),
                (f"/api/v1/api-keys/{target['id']}/rotate", None),
            ]
        )
        created = await self.send(caller, "POST", path, body)
        assert caller == self.login or not created
        return created.get("new_api_key")

    async def console(self, caller, own, target):
        form = await self.visitor.open_form(path := f"/keys/{target['id']}")
        for name, value in self.fields().items():
            if name == "limits":
                form |= {"requests_per_month": "", **(value or {})}
            elif name == "scopes":
                form |= {"scopes": [], "more_scopes": " ".join(value)}
            elif name == "metadata":
                form[name] = json.dumps(value)
            else:
                form[name] = "\n".join(value) if isinstance(value, list) else value or ""
        assert (await self.visitor.send("POST", path, **form)).status < 500


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.slow
async def test_no_sequence_of_calls_widens_a_key_or_breaks_a_page(
    stack, store_variables, tmp_path, seed
):
    await stack.ok("PATCH", "/settings", {"self_service_limit": 0})
    login, chance = await stack.logged_in("ops"), random.Random(seed)
    given = [BOUNDS, {**BOUNDS, "limits": {"requests_per_month": 50}}, {"scopes": ["*"]}]
    first = [await stack.new_key(owner="ops", **value) for value in given]
    bounds = {key["id"]: reach(value) for key, value in zip(first, given, strict=True)}
    secrets = {child["id"]: child["secret"] for child in first}
    play = Play(stack, await Visitor(stack).log_in("ops"), login, chance, secrets)
    before, gains = await play.keys(), 0

    for _ in range(90):
        surface = chance.choice(
            [play.native] * 3 + [play.gatewayz, play.for_admins_or_logins, play.console]
        )
        if not any(is_a_caller(before[bound]) for bound in bounds if bound != first[2]["id"]):
            fresh = await stack.new_key(
                owner="ops", **BOUNDS
            )  # the others have locked themselves out
            bounds[fresh["id"]], secrets[fresh["id"]] = reach(BOUNDS), fresh["secret"]
            before = await play.keys()
        own = chance.choice([view for view in before.values() if is_a_caller(view)])
        by_login = surface == play.console or chance.random() < 0.3
        target = before[chance.choice([*bounds, own["id"], chance.choice(list(before))])]
        secret = await surface(login if by_login else secrets[own["id"]], own, target)
        after = await play.keys()
        for id, key in after.items():
            assert reach(key) <= bounds.get(id, reach(key)), key
            old = before.get(id)
            is_gained = old is None or old["rotated_at"] != key["rotated_at"]
            is_widened = old and (
                reach(key) - reach(old) or (key["status"] == "active" != old["status"])
            )
            if not by_login and (is_gained or is_widened):
                gains += 1
                assert reach(key) <= reach(own), (key, own)
            if is_gained:
                secrets[id] = secret
        before = after

    assert gains >= 3  # or nothing was put to the test
    assert (await stack.ok("GET", "/audit?q=x&limit=1000"))["total"] > len(first)
    assert (await play.visitor.send("GET", "/keys")).status == 200
    exported = await run_keyturn(tmp_path, "export", "-", env=store_variables)
    assert all(id in exported.stdout for id in before), exported.stderr
