"""The stages that decide whether a call may pass. Each returns a value or raises a refusal."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from gateway.admission.content import Content
from gateway.admission.exchange import ExchangeTokens
from gateway.admission.follower import ChangeFollower
from gateway.admission.key_cache import KeyCache
from gateway.admission.keyring import Keyring
from gateway.admission.limiting import Limiting
from gateway.domain.calls import Call
from gateway.domain.errors import Code, Refusal
from gateway.domain.limits import Claim
from gateway.domain.routes import Route
from gateway.domain.rules import Client, Key
from gateway.domain.times import HOUR, Clock
from gateway.domain.verdicts import Allowance, allowances, refusal_for

_JWT_START = b"eyJ"
# Far longer than usage waits to be written, and shorter than the least `inactivity_days`.
_IDLE_MARGIN = 12 * HOUR


@dataclass(slots=True, eq=False)
class Grant:
    """A key's leave to make one call. It is withdrawn if the key stops being valid for it."""

    digest: bytes
    key: Key
    route: Route
    method: str
    client: Client
    withdraw: Callable[[Refusal], None]
    content: Content | None = None
    claim: Claim | None = None
    allowances: dict[str, Allowance] = field(default_factory=dict)


class Admission:
    def __init__(
        self,
        keyring: Keyring,
        exchange: ExchangeTokens,
        cache: KeyCache,
        follower: ChangeFollower,
        limiting: Limiting,
        environments: Collection[str],
        clock: Clock,
    ) -> None:
        self._keyring = keyring
        self._exchange = exchange
        self._cache = cache
        self._follower = follower
        self._limiting = limiting
        self._environments = environments
        self._clock = clock
        self._open: set[Grant] = set()

    async def authenticate(self, secret: bytes, now: float) -> tuple[bytes, Key]:
        if not self._follower.trusted:
            await self._follower.catch_up()
        if secret.startswith(_JWT_START) and (digest := self._exchange.digest_in(secret, now)):
            return digest, await self._find(digest, now)
        digest = self._keyring.digest(secret)
        return digest, await self._find(digest, now, secret)

    def authorize(
        self,
        digest: bytes,
        key: Key,
        route: Route | None,
        method: str,
        client: Client,
        withdraw: Callable[[Refusal], None],
    ) -> Grant:
        """Call this with no `await` after `authenticate`, or a change could slip between them."""
        route = self._check(key, route, method, client)
        grant = Grant(digest, key, route, method, client, withdraw)
        self._open.add(grant)
        return grant

    async def reserve(self, grant: Grant, call: Call) -> None:
        key, now = grant.key, call.started_at
        if now > key.idle_until - _IDLE_MARGIN:
            await self._cache.note_use(key, now)
        if not key.budgets:
            return
        estimate = grant.content.estimate if grant.content and key.counts_tokens else 0
        draws = [budget.draw(now) for budget in key.budgets]
        claim = grant.claim = Claim(call.id, key.record.owner.id, draws, estimate)
        verdict = await self._limiting.reserve(claim, key.needs_lease)
        for draw, reading in zip(draws, verdict.readings, strict=True):
            if draw.limits.monthly:
                draw.raise_floors(reading.month_requests + verdict.admitted, reading.month_tokens)
        grant.allowances.update(allowances(claim, verdict, now))
        if not verdict.admitted:
            raise refusal_for(claim, verdict, now)

    def settle(self, grant: Grant, tokens: int) -> None:
        self._open.discard(grant)
        if grant.claim is not None:
            self._limiting.settle(grant.claim, tokens)

    async def review_open_calls(self) -> None:
        """Withdraw the grants that a change, or the passing of time, has made invalid."""
        history, now = self._cache.history, self._clock()
        for grant in list(self._open):
            if history.holds(grant.key.record) and now < grant.key.ends_at:
                continue
            try:
                grant.key = await self._find(grant.digest, now)
                self._check(grant.key, grant.route, grant.method, grant.client)
                if grant.content is not None:
                    grant.content.recheck(grant.key)
            except Refusal as refusal:
                if grant in self._open:
                    self._open.remove(grant)
                    grant.withdraw(refusal)

    async def _find(self, digest: bytes, now: float, secret: bytes | None = None) -> Key:
        key = await self._cache.find(digest, now, secret)
        if key is None:
            raise Refusal(Code.INVALID_KEY)
        return key

    def _check(self, key: Key, route: Route | None, method: str, client: Client) -> Route:
        if key.record.environment not in self._environments:
            accepted = " or ".join(self._environments)
            raise Refusal(Code.INVALID_KEY, f"This gateway takes only {accepted} keys. Use one.")
        key.check_usable(client, self._clock())
        if route is None:  # only now, so that strangers cannot map the routes
            raise Refusal(Code.ROUTE_NOT_FOUND)
        key.check_route(route, method)
        return route
