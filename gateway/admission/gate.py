"""The stages that decide whether a call may pass, and the watch over those that have."""

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.admission.end_users import EndUsers
from gateway.admission.limiting import Limiting, in_any_slot
from gateway.auth.exchange_tokens import ExchangeTokens
from gateway.auth.follower import ChangeFollower
from gateway.auth.key_cache import KeyCache
from gateway.auth.keyring import Keyring
from gateway.auth.workloads import Workloads
from gateway.config.schema import Settings
from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import LONGEST_SECRET
from gateway.domain.limit_status import LimitStatus, quota_statuses, rate_statuses
from gateway.domain.limits import CounterSet, Reservation
from gateway.domain.routes import Route
from gateway.domain.rules import Key
from gateway.domain.times import HOUR, Clock
from gateway.domain.verdicts import refusal_for, update_counts

_JWT_START = b"eyJ"
_NO_ISSUER = "This token is no API key, and its issuer is not under trusted_issuers."
# Far longer than usage waits to be written, and shorter than the least `inactivity_days`.
_IDLE_MARGIN = 12 * HOUR


class Gate:
    def __init__(
        self,
        keyring: Keyring,
        exchange: ExchangeTokens,
        workloads: Workloads,
        cache: KeyCache,
        follower: ChangeFollower,
        limiting: Limiting,
        end_users: EndUsers,
        settings: Settings,
        clock: Clock,
    ) -> None:
        self._keyring = keyring
        self._exchange = exchange
        self._workloads = workloads
        self._cache = cache
        self._follower = follower
        self._limiting = limiting
        self._end_users = end_users
        self._environments, self._currency = settings.environments, settings.currency
        self._clock = clock
        self._open: set[Call] = set()

    async def authenticate(self, secrets: list[bytes], now: float) -> Key:
        """The first that is a key here. A client may send another service's beside it."""
        if not self._follower.trusted:
            await self._follower.catch_up()
        refusal = None
        for secret in secrets:
            if len(secret) > LONGEST_SECRET:
                continue
            if secret[:3] == _JWT_START:
                try:
                    digest = self._workloads.cached(secret, now) or await self._digest_in(
                        secret, now
                    )
                except Refusal as error:
                    refusal = refusal or error
                    continue
                if digest:
                    return await self._find(digest, now)
                refusal = refusal or Refusal(Code.INVALID_KEY, _NO_ISSUER)
            digest = self._keyring.digest(secret)
            if key := self._cache.cached(digest, now) or await self._cache.find(
                digest, now, secret
            ):
                return key
        raise refusal or Refusal(Code.INVALID_KEY)

    async def authorize_within(self, call: Call, socket: Call) -> None:
        """For work that a socket starts, under its key as that stands now."""
        assert socket.rights is not None
        if not self._follower.trusted:
            await self._follower.catch_up()
        key = await self._find(socket.rights.digest, call.started_at)
        self.authorize(call, key, socket.granted_route)

    def authorize(self, call: Call, key: Key, route: Route | None) -> None:
        """Call this with no `await` after `authenticate`, or a change could slip between them."""
        call.key = key.record
        call.granted_route = self._check(call, key, route)
        call.rights = key
        self._open.add(call)

    async def reserve(self, call: Call, estimate: Usage = NO_USAGE, cost: int = 0) -> None:
        key, now = call.rights, call.started_at
        assert key is not None
        if now > key.idle_until - _IDLE_MARGIN:
            await self._cache.note_use(key, now)
        counter_sets = (
            key.counter_sets_at(now)
            if key.end_users is None
            else await self._counter_sets(call, key, now)
        )
        if not counter_sets:
            return
        tokens = estimate.input_tokens + estimate.output_tokens
        reservation = call.reservation = Reservation(
            call.id, key.record.owner.id, counter_sets, tokens, cost
        )
        asked_at = self._clock()
        if call.socket is None:
            verdict = await self._limiting.reserve(reservation, key.needs_lease)
        else:
            verdict = await self._limiting.reserve_within(
                reservation, key.needs_lease, call.socket.reservation
            )
        call.allowances = update_counts(reservation, verdict, now)
        if not verdict.admitted:
            raise refusal_for(reservation, verdict, now, self._currency)
        reservation.charged_at = asked_at

    async def check_room(self, call: Call, *, spends: bool) -> None:
        """For work on a socket: refuses as `reserve` would, but charges nothing."""
        key, now = call.rights, self._clock()
        if key is not None and (counter_sets := await self._counter_sets(call, key, now)):
            reservation = Reservation(
                call.id, key.record.owner.id, in_any_slot(counter_sets), cost=int(spends)
            )
            if not (verdict := await self._limiting.peek(reservation)).admitted:
                raise refusal_for(reservation, verdict, now, self._currency)

    async def statuses(self, call: Call, key: Key) -> list[LimitStatus]:
        """For a key that asks after its own limits, which needs no scope and costs nothing."""
        call.key, now = key.record, call.started_at
        self._check_usable(call, key)
        if not (counter_sets := await self._counter_sets(call, key, now)):
            return []
        reservation = Reservation(call.id, key.record.owner.id, counter_sets)
        update_counts(reservation, verdict := await self._limiting.peek(reservation), now)
        return [
            status
            for counters, reading in zip(counter_sets, verdict.readings, strict=True)
            for status in (*rate_statuses(counters, reading), *quota_statuses(counters))
        ]

    async def _counter_sets(self, call: Call, key: Key, now: float) -> list[CounterSet]:
        counter_sets = key.counter_sets_at(now)
        if key.end_users is None:
            return counter_sets
        call.end_user, budget = await self._end_users.find(key, call.named_end_user, now)
        return [budget.counters(now), *counter_sets] if budget else counter_sets

    async def confirm(self, call: Call) -> None:
        """For a call that has waited since it was authorized."""
        if not self._follower.trusted:
            await self._follower.catch_up()
        await self._review(call, self._clock())

    def settle(self, call: Call) -> None:
        self._open.discard(call)
        if (reservation := call.reservation) is None:
            return
        tokens = call.usage.input_tokens + call.usage.output_tokens
        if call.socket is not None and call.socket.reservation is not None:
            self._limiting.take_back(call.socket.reservation)
        if reservation.charged_at is not None and not call.admitted:
            self._limiting.refund(reservation, self._clock() - reservation.charged_at)
            return
        self._limiting.settle(reservation, tokens, call.cost or 0)
        if call.is_over_limit and (tokens or call.cost):
            self._limiting.charge(reservation, tokens, call.cost or 0)

    async def review_open_calls(self) -> None:
        """Withdraw those that a change, or the passing of time, has made invalid."""
        now = self._clock()
        for call in list(self._open):
            try:
                await self._review(call, now)
            except Refusal as refusal:
                if call in self._open:
                    self._open.remove(call)
                    call.withdraw(refusal.with_traceback(None))

    async def _review(self, call: Call, now: float) -> None:
        key = call.rights
        if key is not None and not (self._cache.history.holds(key.record) and now < key.ends_at):
            key = call.rights = await self._find(key.digest, now)
            self._check(call, key, call.granted_route)
            content.check_again(call, key)

    async def _digest_in(self, token: bytes, now: float) -> bytes | None:
        return self._exchange.digest_in(token, now) or await self._workloads.digest_for(token, now)

    async def _find(self, digest: bytes, now: float) -> Key:
        key = await self._cache.find(digest, now)
        if key is None:
            raise Refusal(Code.INVALID_KEY)
        return key

    def _check(self, call: Call, key: Key, route: Route | None) -> Route:
        self._check_usable(call, key)
        if route is None:  # only now, so that strangers cannot map the routes
            raise Refusal(Code.ROUTE_NOT_FOUND)
        key.check_route(route, call.route_method)
        return route

    def _check_usable(self, call: Call, key: Key) -> None:
        if key.record.environment not in self._environments:
            accepted = " or ".join(self._environments)
            raise Refusal(Code.INVALID_KEY, f"This gateway takes only {accepted} keys. Use one.")
        key.check_usable(call.client, self._clock())
