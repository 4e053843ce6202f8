"""Wires the data plane. What starts first stops last."""

import asyncio
import logging
import socket
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial

from prometheus_client import CollectorRegistry

from gateway.admission.admission import Admission
from gateway.admission.charging import Charging
from gateway.admission.end_users import EndUsers
from gateway.admission.ownership import Ownership
from gateway.admission.pricing import Pricing
from gateway.admission.shaping import Shaping
from gateway.auth.access_tokens import AccessTokens
from gateway.auth.child_keys import ChildKeys
from gateway.auth.exchange_tokens import ExchangeTokens
from gateway.auth.follower import POLL_INTERVAL, ChangeFollower
from gateway.auth.identifier import Identifier
from gateway.auth.key_cache import KeyCache
from gateway.auth.keyring import Keyring
from gateway.auth.signing import stored_algorithm
from gateway.auth.tokens import TokenIssuer
from gateway.auth.workloads import Workloads
from gateway.backends.memory import MemoryLimiter
from gateway.backends.openid import OpenIdIssuer
from gateway.backends.sql.changes import SqlChangeLog
from gateway.backends.sql.history import SqlHistory, SqlRunningCalls
from gateway.backends.sql.keys import SqlKeySource
from gateway.backends.sql.ledger import SqlLedger
from gateway.backends.sql.owned_resources import SqlResourceRecords
from gateway.backends.sql.schema import read_installation
from gateway.backends.sql.signing_keys import SqlSigningKeys
from gateway.backends.sql.usage import SqlUsageStore
from gateway.backends.stores import Stores, in_background
from gateway.config.schema import Settings
from gateway.config.sockets import server_tls
from gateway.domain.calls import CallRecord
from gateway.domain.changes import Change
from gateway.domain.errors import StoreUnavailable, StoreUnfit
from gateway.domain.keys import new_id
from gateway.domain.times import Clock
from gateway.http.limits import ClientLimits
from gateway.http.server import Server
from gateway.llm.presets import upstream_scopes
from gateway.llm.pricing.prices import PriceList
from gateway.proxy.calls import OpenCalls
from gateway.proxy.child_tokens import ChildTokens
from gateway.proxy.forward_auth import ForwardAuth
from gateway.proxy.key_report import KeyReports
from gateway.proxy.own_routes import OwnRoutes
from gateway.proxy.peers import Peers
from gateway.proxy.pipeline import Pipeline
from gateway.proxy.placing import Placing
from gateway.proxy.reading import RequestReading
from gateway.proxy.relaying import Relaying
from gateway.proxy.routing import Router
from gateway.proxy.running import RunningReport
from gateway.proxy.settling import Settling
from gateway.proxy.stages import Stages
from gateway.telemetry.access_log import AccessLog
from gateway.telemetry.history_buffer import HistoryBuffer
from gateway.telemetry.logs import wants_json
from gateway.telemetry.metrics import Metrics
from gateway.telemetry.tracing import Tracing
from gateway.telemetry.usage_buffer import FLUSH_INTERVAL, UsageBuffer
from gateway.upstreams.manager import UpstreamManager
from gateway.upstreams.reporting import report_forever

log = logging.getLogger("keyturn")


class Gateway:
    def __init__(
        self,
        settings: Settings,
        stores: Stores,
        keyring: Keyring,
        registry: CollectorRegistry,
        clock: Clock,
        gateway_id: str | None = None,
        worker: int = 0,
    ) -> None:
        self._settings, self._stores, self._keyring, self._clock = settings, stores, keyring, clock
        self._tls = server_tls(settings.tls, "tls")
        self._waiting_for: str | None = "the first contact with the database"
        self._access_log: AccessLog | None = None
        self._tracing = Tracing(settings.tracing, settings.upstreams) if settings.tracing else None
        self._ended: list[CallRecord] = []
        database = stores.database
        metrics = self._metrics = Metrics(registry)

        scopes = upstream_scopes(settings)
        tokens = self.tokens = TokenIssuer(settings.jwt, SqlSigningKeys(database), keyring, scopes)
        key_source = SqlKeySource(database, keyring.fingerprint, clock)
        cache = self._cache = KeyCache(
            settings.key_cache,
            keyring,
            key_source,
            database.health,
            stores.shared_cache,
            clock,
            metrics.count_lookup,
        )
        # An embedded gateway is the only one, so after a crash it takes over its own lease.
        gateway_id = gateway_id or ("embedded" if settings.embedded else new_id("gateway"))
        changes = SqlChangeLog(database)
        self._follower = ChangeFollower(
            gateway_id, changes, stores.bus, cache, tokens, settings.stale_grace
        )
        local = self.local_limiter = MemoryLimiter(clock)
        fallback = local if settings.limiter_outage == "local" else None
        ledger = SqlLedger(database)
        charging = Charging(
            stores.shared_limiter or local,
            fallback,
            metrics.fallbacks.inc,
            cache,
            EndUsers(ledger, settings.llm.end_users_per_key),
            settings.currency,
            clock,
        )
        self._issuers = {
            name: OpenIdIssuer(issuer.issuer, issuer.audience, clock, issuer.jwks_url)
            for name, issuer in settings.trusted_issuers.items()
        }
        workloads = Workloads(self._issuers, settings.jwt.issuer, key_source, cache.history)
        access_tokens = AccessTokens(keyring.token_key)
        identifier = Identifier(
            keyring,
            ExchangeTokens(tokens),
            workloads,
            access_tokens,
            ChildKeys(ledger),
            cache,
            self._follower,
        )
        self.usage = UsageBuffer(
            SqlUsageStore(database, clock), metrics.dropped.labels("usage").inc
        )

        self.history = None
        if settings.history.retention:
            self.history = HistoryBuffer(SqlHistory(database), metrics.count_dropped)

        ownership = Ownership(SqlResourceRecords(database, settings.llm.responses_per_owner))
        upstreams = self._upstreams = UpstreamManager(
            settings, tokens, clock, worker, metrics.count_overflow
        )
        metrics.start_series(settings.upstreams)
        metrics.servers.report = upstreams.report
        calls = OpenCalls(identifier, settings.environments, clock)
        self._running = RunningReport(calls, upstreams, SqlRunningCalls(database, gateway_id))
        pricing = Pricing(PriceList(settings))
        self._report_forever = partial(
            report_forever, upstreams, lambda: pricing.prices, changes, gateway_id
        )
        shaping = Shaping(keyring.salt_key)
        reading = RequestReading(settings.llm)
        stages = self._stages = Stages(
            Router(settings, upstreams.catalogue),
            identifier,
            calls,
            reading,
            Admission(identifier, ownership, upstreams, pricing, charging, shaping),
            Placing(upstreams, calls, shaping, metrics.count_failover),
            Relaying(ownership, settings.llm.max_body_size, reading.memory),
            Settling(calls, upstreams, pricing, charging, self._record),
            upstreams,
            ownership,
            pricing,
            charging,
            shaping,
            settings.quota_status,
            clock,
        )
        pipeline = Pipeline(
            stages,
            Peers(settings.trusted_proxies),
            OwnRoutes(
                settings,
                stages,
                tokens,
                KeyReports(ledger, self.usage.flush, settings.currency),
                ChildTokens(stages, access_tokens, tokens, settings.currency),
            ),
            ForwardAuth(settings.forward_auth, stages, tokens) if settings.forward_auth else None,
            self._tracing,
        )
        server = self._server = Server(ClientLimits(**dict(settings.clients)), pipeline)
        metrics.in_flight.set_function(lambda: server.in_flight)
        metrics.connections.set_function(lambda: len(server.connections))

    @asynccontextmanager
    async def serving(self, listener: socket.socket) -> AsyncIterator[None]:
        """Responds with 503 until the stores are reached, and only then enters the block."""
        async with AsyncExitStack() as stack:
            if self._settings.log.access:
                as_json = wants_json(self._settings.log, sys.stdout)
                dropped = self._metrics.dropped.labels("access_log").inc
                self._access_log = AccessLog(sys.stdout, as_json, dropped)
                stack.callback(self._access_log.close)
            if self._tracing is not None:
                stack.push_async_callback(self._tracing.close)
            stack.push_async_callback(self._follower.sign_off)
            stack.push_async_callback(self._running.close)
            if self.history is not None:
                stack.push_async_callback(self.history.flush)
            stack.push_async_callback(self.usage.close)
            # Entered before the listener, so that this work goes on while calls drain.
            background = await stack.enter_async_context(AsyncExitStack())
            stack.callback(self._upstreams.close_pools)
            drain = self._settings.drain_delay, self._settings.drain_timeout
            await stack.enter_async_context(self._server.serving(listener, self._tls, *drain))
            await self._wait_for_stores()
            for work in (
                self._follower.follow_forever(self._react),
                self._stages.charging.renew_forever(),
                self.usage.flush_forever(),
                *([self.history.flush_forever()] if self.history else []),
                self._running.report_forever(),
                self._recount_after_lapses(),
                self._upstreams.check_health_forever(),
                self._report_forever(),
                *(issuer.refresh_forever() for issuer in self._issuers.values()),
            ):
                await background.enter_async_context(in_background(work))
            yield

    def reload(self, settings: Settings) -> None:
        self._upstreams.configure(settings)
        self._metrics.start_series(settings.upstreams)
        self._stages.router.configure(settings, self._upstreams.catalogue)
        self._stages.pricing.prices = PriceList(settings)
        self.tokens.set_scopes(upstream_scopes(settings))
        if self._tracing is not None:
            self._tracing.upstreams = settings.upstreams

    def unready_reason(self) -> str | None:
        """Why the gateway is not ready, if it is not."""
        if self._server.is_draining:
            return "stopping"
        if self._waiting_for:
            return f"waiting for {self._waiting_for}"
        if not self._follower.trusted:
            return "out of touch with its stores"
        return None

    async def _wait_for_stores(self) -> None:
        while True:
            try:
                lacking = await self._connect()
            except StoreUnfit:
                raise
            except StoreUnavailable:
                lacking = "the database"
            if lacking and lacking != self._waiting_for:
                log.warning("Waiting for %s", lacking)
            self._waiting_for = lacking
            if lacking is None:
                return
            await asyncio.sleep(POLL_INTERVAL / 2)

    async def _connect(self) -> str | None:
        installation = await self._stores.database.read(read_installation)
        if installation is None:
            return "`keyturn admin` or `keyturn migrate` to set up the database"
        self._keyring.check_opens(installation)
        self._stores.join(installation)
        await self.tokens.reload()
        if not self.tokens.can_sign(self._clock()):
            algorithm = stored_algorithm(self._settings.jwt)
            return f"a signing key: start `keyturn admin` with jwt.algorithm {algorithm} too"
        await self._follower.poll(self._react)
        return None if self._follower.trusted else "the database"

    async def _recount_after_lapses(self) -> None:
        while await self._stores.redis_lapsed.wait():
            self._stores.redis_lapsed.clear()
            for pause in (0, FLUSH_INTERVAL + 1):  # again when the other gateways have written
                await asyncio.sleep(pause)
                await self.usage.flush()
                self._cache.recount()

    async def _react(self, changes: Sequence[Change]) -> None:
        if request_ids := {change.subject for change in changes if change.kind == "cancel"}:
            self._stages.calls.cancel(request_ids)
        # So many changes at once that they are not named may be to limits too.
        recounts = [change for change in changes if change.kind in ("limits", "everything")]
        if principal_ids := [change.subject for change in recounts]:
            await self.usage.flush()  # a new limit starts from the usage in SQL
            for pause in (0, FLUSH_INTERVAL + 1):  # again when the other gateways have written
                asyncio.get_running_loop().call_later(pause, self._cache.recount, principal_ids)
        await self._stages.calls.review_all()
        if changes:
            self._upstreams.queue.reconsider()  # a waiting call's priority may have changed

    def _record(self, call: CallRecord) -> None:
        """Calls that end in one turn of the loop are recorded together, which is cheaper."""
        if not self._ended:
            asyncio.get_running_loop().call_soon(self._record_ended)
        self._ended.append(call)

    def _record_ended(self) -> None:
        calls, self._ended = self._ended, []
        self.usage.record(calls)
        self._metrics.record(calls)
        if self.history is not None:
            self.history.record(calls)
        if self._tracing is not None:
            self._tracing.record(calls)
        if self._access_log is not None:
            self._access_log.record(calls)
