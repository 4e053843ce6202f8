"""The master secret, signing keys, kept copies and keys from elsewhere."""

import hashlib

import jwt
import pytest
from sqlalchemy import select

from gateway.backends.sql.tables import key_secrets
from gateway.domain.errors import SetupError
from tests.support.stack import ADMIN_KEY, MASTER_SECRET, both_modes

pytestmark = both_modes

NEW_SECRET = "another-master-secret-0123456789abc"


def sha256(secret):
    return hashlib.sha256(secret.encode()).hexdigest()


async def published(stack):
    return [
        jwk["kid"] for jwk in (await stack.call(None, "/.well-known/jwks.json", "GET")).json["keys"]
    ]


async def test_changing_the_master_secret_keeps_every_key_and_shows_what_is_left(start):
    stack = await start(keep_encrypted_secrets=True, admin_key=ADMIN_KEY)
    used, unused, kids = await stack.new_key(), await stack.new_key(), await published(stack)
    await stack.ok(
        "POST", "/keys/import", {"keys": [{"name": "old", "sha256": sha256("sk-imported")}]}
    )
    await stack.call(used)
    await stack.stop()
    with pytest.raises(SetupError, match="another master secret"):
        await start(secret=NEW_SECRET)

    stack = await start(secret=NEW_SECRET, previous_secrets=[MASTER_SECRET], admin_key=ADMIN_KEY)
    assert (await stack.ok("GET", "/settings"))["keys_on_previous_secrets"] == 3
    assert [await stack.verdict(secret) for secret in (used, "sk-imported")] == [200, 200]
    assert (await stack.ok("GET", "/settings"))["keys_on_previous_secrets"] == 1
    await stack.stop()

    stack = await start(secret=NEW_SECRET, admin_key=ADMIN_KEY)
    assert [await stack.verdict(secret) for secret in (used, "sk-imported", unused)] == [
        200,
        200,
        "invalid_key",
    ]
    assert (await stack.ok("GET", "/settings"))["keys_on_lost_secrets"] == 1
    assert await stack.ok("POST", f"/keys/{used['id']}/reveal") == {"secret": used["secret"]}
    assert (await published(stack), (await stack.ok("GET", "/keys"))["total"]) == (kids, 4)


async def test_a_signing_key_is_published_then_signs_then_retires(stack, key, upstream, clock):
    async def signer():
        await stack.call(key)
        return jwt.get_unverified_header(upstream.last.token)["kid"]

    old = await signer()
    new = await stack.ok("POST", "/signing-keys/rotate")
    assert (new["status"], await published(stack)) == ("published", [old, new["kid"]])
    clock.advance(1790)
    assert await signer() == old
    last_expiry = upstream.last.claims["exp"]
    clock.advance(160)
    assert await signer() == new["kid"]
    assert [item["status"] for item in (await stack.ok("GET", "/signing-keys"))["items"]] == [
        "signing",
        "retiring",
    ]
    clock.advance(last_expiry - clock() + 600)  # exchange tokens live longer
    assert old in await published(stack)
    clock.advance(200)
    assert await published(stack) == [new["kid"]]


async def test_an_emergency_rotation_signs_at_once_and_the_old_key_can_be_withdrawn(
    stack, key, upstream
):
    [old] = await published(stack)
    await stack.call(key)
    exchanged = (await stack.ok("POST", "/exchange", key=key))["access_token"]
    assert await stack.verdict(exchanged) == 200
    await stack.ok("POST", "/signing-keys/rotate")
    assert (await stack.admin("DELETE", f"/signing-keys/{old}")).verdict == "conflict"
    new = await stack.ok("POST", "/signing-keys/rotate", {"emergency": True})
    await stack.call(key)
    assert jwt.get_unverified_header(upstream.last.token)["kid"] == new["kid"]
    assert await published(stack) == [old, new["kid"]]
    await stack.ok("DELETE", f"/signing-keys/{old}")
    assert (await published(stack), await stack.verdict(exchanged)) == ([new["kid"]], "invalid_key")


@pytest.mark.parametrize("keep", [False, True])
async def test_a_secret_can_be_revealed_only_if_a_copy_was_kept(start, keep):
    stack = await start(keep_encrypted_secrets=keep)
    key = await stack.new_key()
    rotated = await stack.ok("POST", f"/keys/{key['id']}/rotate", {"overlap": "1h"})
    response = await stack.admin("POST", f"/keys/{key['id']}/reveal")
    assert (key["revealable"], response.status) == (keep, 200 if keep else 409)
    assert response.json.get("secret") == (rotated["secret"] if keep else None)
    assert (await stack.ok("GET", "/audit?action=key.reveal"))["total"] == keep
    stored = (
        await stack.core.read(lambda connection: connection.execute(select(key_secrets)))
    ).all()
    assert rotated["secret"][8:] not in repr(stored)


async def test_imported_keys_work_unchanged_and_a_digest_is_upgraded_on_first_use(stack):
    keys = [
        {"name": "plain", "secret": "sk-plain-1", "scopes": ["models"]},
        {"name": "hashed", "sha256": sha256("sk-hashed").upper()},
    ]
    assert await stack.verdict("sk-hashed") == "invalid_key"
    assert await stack.ok("POST", "/keys/import", {"keys": keys}) == {"imported": 2, "skipped": 0}
    stored = (
        await stack.core.read(lambda connection: connection.scalars(select(key_secrets.c.digest)))
    ).all()
    assert bytes.fromhex(sha256("sk-hashed")) not in stored
    assert (await stack.ok("GET", "/settings"))["keys_on_imported_digests"] == 1
    assert [
        await stack.verdict(text) for text in ("sk-plain-1", "sk-hashed", sha256("sk-hashed"))
    ] == [
        "scope_denied",
        200,
        "invalid_key",
    ]
    assert (await stack.ok("GET", "/settings"))["keys_on_imported_digests"] == 0
    assert [item["last4"] for item in (await stack.ok("GET", "/keys?limit=2"))["items"]] == ["", ""]


@pytest.mark.parametrize("first", ["secret", "sha256"])
async def test_a_key_that_was_imported_and_used_is_not_imported_again(stack, first):
    forms = {"secret": "sk-imported", "sha256": sha256("sk-imported")}
    await stack.ok("POST", "/keys/import", {"keys": [{"name": "a", first: forms[first]}]})
    assert await stack.verdict("sk-imported") == 200
    for field, value in forms.items():
        again = {"keys": [{"name": "a", field: value}], "skip_existing": True}
        assert await stack.ok("POST", "/keys/import", again) == {"imported": 0, "skipped": 1}


async def test_an_import_is_all_or_nothing_and_never_revives_a_key(stack, key):
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    good = {"name": "good", "secret": "sk-good-1"}
    for bad, param in [
        ({"secret": key["secret"]}, "keys[1]"),
        ({"sha256": sha256("sk-good-1")}, "keys[1]"),
        ({"secret": "sk-other-1", "owner": "nobody"}, "keys[1].owner"),
        ({"secret": "short"}, "keys[1].secret"),
    ]:
        response = await stack.admin(
            "POST", "/keys/import", {"keys": [good, {"name": "bad", **bad}]}
        )
        assert (response.error["param"], response.error["message"].startswith(param)) == (
            param,
            True,
        )
    assert await stack.verdict("sk-good-1") == "invalid_key"
    again = [
        good,
        {"name": "a", "secret": key["secret"]},
        {"name": "b", "sha256": sha256(key["secret"])},
    ]
    assert (await stack.admin("POST", "/keys/import", {"keys": again[::2]})).verdict == "conflict"
    report = await stack.ok("POST", "/keys/import", {"keys": again, "skip_existing": True})
    assert report == {"imported": 1, "skipped": 2}
    assert [await stack.verdict(secret) for secret in ("sk-good-1", key)] == [200, "key_revoked"]
    await stack.ok("DELETE", f"/keys/{key['id']}")
    assert await stack.verdict(key) == "invalid_key"
