"""Records who owns each resource that a server holds for a caller, and which server that is.

The upstream sees only one caller, so the gateway keeps one owner from using another's. Each
vendor's module in `llm/apis/` declares the kinds of resource that its calls create and name.
"""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from hashlib import sha256

from gateway.cache import BoundedCache
from gateway.domain.errors import Code, Refusal, StoreUnavailable
from gateway.domain.ports import OwnedResource, ResourceRecords
from gateway.domain.rules import Key
from gateway.llm.apis.terms import Access, ResourceId, ResourceKind
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Server

log = logging.getLogger("keyturn")

_LONGEST_ID = 256
_MAX_IDS = 16
_MAX_CACHED = 10_000


class Ownership:
    def __init__(self, records: ResourceRecords) -> None:
        self._records = records
        self._cached = BoundedCache[str, OwnedResource](_MAX_CACHED)

    async def check(
        self, named: Sequence[ResourceId], key: Key | None, plan: RoutePlan, method: str
    ) -> OwnedResource | None:
        """Refuses another owner's ids. Returns the first on record, whose server the call needs."""
        owned = [resource for resource in named if resource.kind.access is not Access.ANYONE]
        if len(owned) > _MAX_IDS:
            _check_number(owned)
        actions, first = plan.route.actions(method) if plan.route else (), None
        for kind, resource_id, must_be_known in dict.fromkeys(owned):
            scope = kind.shared_by
            may_use_any = key and scope and all(key.allows(scope, action) for action in actions)
            if may_use_any and not plan.has_choice:
                continue
            found = await self._find(kind, resource_id)
            if found and kind.access is Access.NOBODY:
                message = (
                    f"The gateway has to check this body for the ids of {kind.noun}s, and it "
                    "cannot. Send JSON in UTF-8, and less of it."
                )
                raise Refusal(Code.BAD_REQUEST, message)
            exact = found.get(_stored_name(kind, resource_id))
            is_own = all(record.holder_id == _owner_id(kind, key) for record in found.values())
            if not (may_use_any or (is_own and (exact or not must_be_known))):
                message = (
                    f"No {kind.noun} of yours has this id. Use one that this key's owner made."
                )
                raise Refusal(Code.NOT_FOUND, message)
            first = first or exact
        return first

    async def locate(self, named: Sequence[ResourceId]) -> OwnedResource | None:
        """Returns the first shared resource that is on record. An outage only loses its place."""
        names = [_stored_name(kind, id) for kind, id, _ in named if kind.access is Access.ANYONE]
        if names and names[0] not in self._cached:
            with suppress(StoreUnavailable):
                self._cached.update(await self._records.find(names))
        return next(filter(None, map(self._cached.get, names)), None)

    async def record(self, created: Iterable[ResourceId], key: Key | None, server: Server) -> None:
        """Call this before the client has the ids: its next call may reach another gateway."""
        for kind, resource_id, _ in created:
            name = _stored_name(kind, resource_id)
            resource = OwnedResource(name, _owner_id(kind, key), server.upstream.name, server.url)
            if kind.is_cached and self._cached.setdefault(name, resource) is not resource:
                if kind.access is not Access.OWNER:
                    continue  # a stream repeats these
                resource = self._cached[name]
            try:
                await self._records.add(resource)
            except StoreUnavailable:  # the response still goes on
                log.warning("The id of a new %s is not on record", kind.noun)

    async def _find(self, kind: ResourceKind, resource_id: str) -> dict[str, OwnedResource]:
        if cached := self._cached.get(_stored_name(kind, resource_id)):
            return {cached.id: cached}
        # Some servers read an id in any case, or trim it.
        spellings = {resource_id, resource_id.strip(), resource_id.strip().lower()}
        found = await self._records.find({_stored_name(kind, spelling) for spelling in spellings})
        if kind.is_cached:
            self._cached.update(found)
        return found


def _check_number(named: Sequence[ResourceId]) -> None:
    [(kind, count)] = Counter(resource.kind for resource in set(named)).most_common(1)
    if count > _MAX_IDS:
        message = f"A request may name at most {_MAX_IDS} {kind.noun}s. Send several requests."
        raise Refusal(Code.BAD_REQUEST, message)


def _owner_id(kind: ResourceKind, key: Key | None) -> str:
    return kind.prefix + (key.record.caller if key else "")


def _stored_name(kind: ResourceKind, resource_id: str) -> str:
    """An id that is too long or too odd to be stored is known by its digest."""
    if len(name := kind.prefix + resource_id) <= _LONGEST_ID and name.isprintable():
        return name
    return f"{kind.prefix}sha256:{sha256(name.encode(errors='surrogatepass')).hexdigest()}"
