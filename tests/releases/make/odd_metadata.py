"""Offers a release the key metadata that it should refuse, and notes what it stored."""

from tests.releases import database
from tests.support.stack import ADMIN_KEY, PASSWORD
from tests.support.visitor import Visitor

_ODDITIES = {
    "lone surrogate": r'{"a": "\ud800"}',
    "lone surrogate in a name": r'{"\ud800": 1}',
    "NUL": r'{"a": "\u0000"}',
    "NUL in a name": r'{"\u0000": 1}',
    "NaN": '{"a": NaN}',
    "Infinity": '{"a": Infinity, "b": -Infinity, "c": 1e999}',
    "huge integer": '{"a": 1' + "0" * 400 + "}",
    "integer past 64 bits": '{"a": 18446744073709551616}',
    **{f"{n} deep": '{"a": ' + "[" * n + "]" * n + "}" for n in (100, 250, 253, 254, 255, 900)},
}


async def offer(installation):
    """Returns the facts, or None if it stored none."""
    keys = {}
    async with installation.running() as stack:
        await stack.new_user("operator", password=PASSWORD, roles=["admin"])
        visitor = await Visitor(stack).log_in("operator")
        for oddity, text in _ODDITIES.items():
            # An edit, because a creation that is stored and then fails would keep its secret.
            key = keys[f"{oddity}, by API"] = await stack.new_key(name=f"{oddity}, by API")
            url = f"{stack.admin_url}/api/admin/keys/{key['id']}"
            await stack.fetch("PATCH", url, ADMIN_KEY, data=f'{{"metadata": {text}}}')
            key = keys[f"{oddity}, by form"] = await stack.new_key(name=f"{oddity}, by form")
            await visitor.send("POST", f"/keys/{key['id']}", metadata=text)
        rows = (await database.in_database(installation.stores, database.rows))["keys"]
        stored = {row["name"] for row in rows if row["metadata"]}
        for name in keys.keys() - stored:
            await stack.ok("DELETE", f"/keys/{keys[name]['id']}")
    if not stored:
        return None
    return {
        "saved_at": installation.now(),
        "settings": installation.settings,
        "admin_key": ADMIN_KEY,
        "passwords": {"operator": PASSWORD},
        "keys": {
            name: {"id": keys[name]["id"], "secret": keys[name]["secret"]}
            for name in sorted(stored)
        },
    }
