"""Ending a secret ends every way of using it, and all that it was used to get."""

import hashlib

import pytest
from sqlalchemy import update

from gateway.backends.sql.tables import key_secrets
from tests.support.stack import both_modes

pytestmark = both_modes


@pytest.fixture
async def family(stack):
    """A login, a key of its user's that has leaked, and a sibling."""
    await stack.ok("PATCH", "/settings", {"self_service_limit": 0})
    login = await stack.logged_in("ops")
    return login, *[await stack.new_key(login, scopes=["*"]) for _ in range(2)]


def rotate(stack, key, by, **body):
    return stack.ok("POST", f"/keys/{key['id']}/rotate", body, by)


def revoke_line(stack, key):
    return stack.ok("POST", f"/keys/{key['id']}/revoke", {"descendants": True})


async def test_a_secret_that_a_leaked_key_took_dies_with_it(stack, family):
    login, leaked, sibling = family
    earlier, cousin = await stack.new_key(sibling), await stack.new_key(login)
    go_between = await stack.new_key(leaked, scopes=["*"])
    taken = await rotate(stack, sibling, go_between)
    await stack.ok("DELETE", f"/keys/{go_between['id']}", key=leaked)
    gained = [taken, await stack.new_key(taken), await rotate(stack, cousin, taken)]
    assert {await stack.verdict(gained_key) for gained_key in gained} == {200}
    await revoke_line(stack, leaked)
    assert {await stack.verdict(gained_key) for gained_key in gained} == {"key_revoked"}
    assert await stack.verdict(earlier) == 200


@pytest.mark.parametrize("overlap", [None, "1d"])
async def test_a_key_that_its_owner_has_taken_back_is_spared(stack, family, overlap):
    login, leaked, sibling = family
    taken = await rotate(stack, sibling, leaked)
    created_meanwhile = await stack.new_key(taken)
    renewed = await rotate(stack, sibling, login, overlap=overlap)
    await revoke_line(stack, leaked)
    verdicts = [await stack.verdict(stolen) for stolen in (taken, created_meanwhile, renewed)]
    assert verdicts == ["invalid_key", "key_revoked", 200]


async def test_a_secret_that_a_leaked_admin_key_revealed_dies_with_it(start):
    stack = await start(keep_encrypted_secrets=True)
    leaked, key = await stack.new_key(owner="admin", scopes=["*"]), await stack.new_key()
    await stack.ok("POST", f"/keys/{key['id']}/reveal", key=leaked)
    await revoke_line(stack, leaked)
    assert await stack.verdict(key) == "key_revoked"


def import_digest_of(stack, key):
    entry = {"name": "twin", "sha256": hashlib.sha256(key["secret"].encode()).hexdigest()}
    return stack.admin("POST", "/keys/import", {"keys": [entry]})


async def forget_imported_digests(stack):
    """As the first release stored the secrets that it issued."""
    await stack.core.database.write(
        lambda connection: connection.execute(update(key_secrets).values(imported_digest=None))
    )


async def test_the_digest_of_a_key_that_was_issued_here_is_not_imported(stack, key):
    rotated = await stack.ok("POST", f"/keys/{key['id']}/rotate", {"overlap": "1h"})
    assert [(await import_digest_of(stack, secret)).status for secret in (key, rotated)] == [
        409,
        409,
    ]


@pytest.mark.parametrize(
    ("method", "action", "which"),
    [
        ("POST", "/revoke", "twin"),
        ("POST", "/revoke", "test"),
        ("POST", "/rotate", "test"),
        ("DELETE", "", "test"),
    ],
)
async def test_a_twin_that_could_not_be_noticed_does_not_keep_the_secret_alive(
    stack, key, method, action, which
):
    await forget_imported_digests(stack)
    assert (await import_digest_of(stack, key)).status == 201
    assert await stack.verdict(key) == 200
    [ended] = (await stack.ok("GET", f"/keys?name={which}"))["items"]
    await stack.ok(method, f"/keys/{ended['id']}{action}")
    assert await stack.verdict(key) in ("key_revoked", "invalid_key")


async def test_a_leaked_key_does_not_save_its_line_by_deleting_itself(stack, family):
    login, leaked, _ = family
    child, stranger = await stack.new_key(leaked), await stack.logged_in("other")
    await stack.ok("DELETE", f"/keys/{leaked['id']}", key=leaked)
    ending = "POST", f"/keys/{leaked['id']}/revoke", {"descendants": True}
    assert (await stack.admin(*ending, stranger)).status == 404
    assert (await stack.ok(*ending, login))["propagated"]
    assert await stack.verdict(child) == "key_revoked"
