"""`/keys`"""

from admin_api.rest.operations import Operations
from admin_api.services import keys
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Written
from admin_api.services.fields import Page
from admin_api.services.key_models import ChangedKey, IssuedKey, KeyQuery, KeyView, NewKey

operation = Operations("Keys")


@operation("POST", "/keys", 201)
async def create_key(core: Core, actor: Actor, body: NewKey) -> IssuedKey:
    """Create a key. Its secret is in this answer and in no other."""
    return await keys.create(core, actor, body)


@operation("GET", "/keys")
async def list_keys(core: Core, actor: Actor, query: KeyQuery) -> Page[KeyView]:
    """List keys, newest first. `q` searches names, owners and last fours."""
    return await keys.search(core, actor, query)


@operation("GET", "/keys/{id}")
async def get_key(core: Core, actor: Actor, id: str) -> KeyView:
    """Read a key."""
    return await keys.get(core, actor, id)


@operation("POST", "/keys/{id}/revoke")
async def revoke_key(core: Core, actor: Actor, id: str) -> Written[ChangedKey]:
    """Revoke a key for good. It stays listed."""
    return _changed(await keys.revoke(core, actor, id))


def _changed(written: Written[KeyView]) -> Written[ChangedKey]:
    key, propagated = written
    return Written(ChangedKey(**dict(key), propagated=propagated), propagated)
