import pytest

from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.rules import Key

ADMIN = ["admin", "upstream/manage"]


def key(scopes, permissions=(), owner_scopes=(), username="ops"):
    owner = OwnerRecord(
        id="u",
        created_at=0,
        username=username,
        permissions=permissions,
        rules={"scopes": owner_scopes},
    )
    return Key(KeyRecord(id="k", created_at=0, rules={"scopes": scopes}, owner=owner))


@pytest.mark.parametrize(
    ("subject", "granted"),
    [
        (key([]), "chat models"),
        (key([], ADMIN), "chat models"),
        (key(["chat"]), "chat"),
        (key(["read:models", "write:chat"]), "write:chat read:models"),
        (key(["read:*"], ADMIN), "read:chat read:models"),
        (key(["write:*", "read:*"], ADMIN), "chat models"),
        (key(["*"]), "chat models api_keys"),
        (key(["*"], username="default"), "chat models"),
        (key(["*"], ADMIN), "chat models manage admin api_keys"),
        (key(["manage", "admin"]), ""),
        (key(["admin"], ["admin/read"]), "read:admin"),
        (key(["read:admin"], ADMIN), "read:admin"),
        (key(["*"], ADMIN, owner_scopes=["chat", "read:manage"]), "chat read:manage"),
        (key(["models"], owner_scopes=["chat"]), ""),
    ],
)
def test_a_key_has_what_both_it_and_its_owner_have(subject, granted):
    assert " ".join(subject.granted(["chat", "models", "manage", "admin", "api_keys"])) == granted
