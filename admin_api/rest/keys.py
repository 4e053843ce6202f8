"""`/keys`"""

from typing import cast

from aiohttp import web

from admin_api.rest.operations import Operations
from admin_api.rest.versions import IfMatch
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Written
from admin_api.services.fields import Page, Paging, Report
from admin_api.services.installation import audit
from admin_api.services.installation.audit import AuditEntry
from admin_api.services.keys import changes, importing, issuing, models, reading
from admin_api.services.keys.models import ChangedKey, KeyView
from admin_api.services.usage import reports
from admin_api.services.usage.models import KeyUsage
from admin_api.web.context import client_of

operation = Operations("Keys")


@operation("POST", "/keys", 201)
async def create_key(core: Core, actor: Actor, body: models.NewKey) -> models.IssuedKey:
    """Create a key. Its secret is in this response and in no other."""
    return await issuing.create(core, actor, body)


@operation("GET", "/keys")
async def list_keys(core: Core, actor: Actor, query: models.KeyQuery) -> Page[KeyView]:
    """List keys, newest first. `q` is part of a name or an owner, or the last four, or an id."""
    return cast("Page[KeyView]", reading.search_in_parts(core, actor, query))


@operation("POST", "/keys/import", 201)
async def import_keys(core: Core, actor: Actor, body: models.KeyImport) -> models.ImportReport:
    """Take over keys from another system: all of them, or none."""
    return await importing.import_keys(core, actor, body)


@operation("POST", "/keys/revoke-leaked")
async def revoke_leaked_key(core: Core, request: web.Request, body: models.Leak) -> Written[Report]:
    """Revoke a key with nothing but its secret."""
    return await changes.revoke_leaked(core, body, client_of(request).address)


@operation("GET", "/keys/{id}")
async def get_key(core: Core, actor: Actor, id: str) -> KeyView:
    """Read a key."""
    return await reading.get(core, actor, id)


@operation("PATCH", "/keys/{id}")
async def edit_key(
    core: Core, actor: Actor, id: str, body: models.KeyEdit, revise: IfMatch
) -> Written[ChangedKey]:
    """Change a key's name, project and rules."""
    return await changes.edit(core, actor, id, body, revise)


@operation("DELETE", "/keys/{id}", 204)
async def delete_key(core: Core, actor: Actor, id: str) -> Written[None]:
    """Delete a key. Its usage and audit rows stay."""
    return await changes.delete(core, actor, id)


@operation("POST", "/keys/{id}/disable")
async def disable_key(core: Core, actor: Actor, id: str) -> Written[ChangedKey]:
    """Stop a key until it is enabled."""
    return await changes.disable(core, actor, id)


@operation("POST", "/keys/{id}/enable")
async def enable_key(core: Core, actor: Actor, id: str) -> Written[ChangedKey]:
    """Let a disabled key work again."""
    return await changes.enable(core, actor, id)


@operation("POST", "/keys/{id}/revoke")
async def revoke_key(
    core: Core, actor: Actor, id: str, body: models.Revocation
) -> Written[ChangedKey]:
    """Revoke a key for good. It stays listed."""
    return await changes.revoke(core, actor, id, body)


@operation("POST", "/keys/{id}/rotate")
async def rotate_key(
    core: Core, actor: Actor, id: str, body: models.Rotation
) -> Written[models.RotatedKey]:
    """Give a key a new secret. Its id, rules and counts stay."""
    return await issuing.rotate(core, actor, id, body)


@operation("POST", "/keys/{id}/reveal")
async def reveal_key(core: Core, actor: Actor, id: str) -> models.RevealedSecret:
    """Read a secret's encrypted copy, if one was kept. For admins, and audited."""
    return await issuing.reveal(core, actor, id)


@operation("GET", "/keys/{id}/usage")
async def get_key_usage(core: Core, actor: Actor, id: str) -> KeyUsage:
    """Read a key's usage in its current month, and what remains."""
    return await reports.of_key(core, actor, id)


@operation("GET", "/keys/{id}/audit")
async def get_key_audit(core: Core, actor: Actor, id: str, query: Paging) -> Page[AuditEntry]:
    """List what was done to a key, newest first."""
    return await audit.of_key(core, actor, id, query)
