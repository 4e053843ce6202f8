"""Runs the servers that a command asks for, until a signal stops them."""

import asyncio
import logging
import socket
import time
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from prometheus_client import CollectorRegistry

from admin_api.cli.serving.threads import LentLimiter, on_own_thread
from gateway.app import Gateway
from gateway.auth.keyring import Keyring
from gateway.backends.stores import Stores, open_stores
from gateway.config.data_dir import DataDir
from gateway.config.reloading import reloaded
from gateway.config.schema import Settings
from gateway.config.sockets import bind, bind_for_workers, local_url
from gateway.config.values import Endpoint
from gateway.domain.errors import SetupError, StoreUnavailable, StoreUnfit
from gateway.domain.ports import LimitReader
from gateway.domain.times import Clock
from gateway.signals import on_hangup, run_until_signalled
from gateway.telemetry.metrics import process_registry
from gateway.telemetry.ops import serving_ops
from gateway.telemetry.serving import serving
from gateway.workers.supervisor import Supervisor

if TYPE_CHECKING:
    from admin_api.app import AdminApp

log = logging.getLogger("keyturn")

Role = Literal["up", "gateway", "admin"]


@dataclass
class Node:
    """One process's servers."""

    settings: Settings
    ops_listener: socket.socket
    gateway_listener: socket.socket | None = None
    admin_listener: socket.socket | None = None
    gateway: Gateway | None = None
    admin: "AdminApp | None" = None

    @property
    def gateway_url(self) -> str | None:
        listener = self.gateway_listener
        return local_url(listener, tls=self.settings.tls is not None) if listener else None

    @property
    def admin_url(self) -> str | None:
        listener = self.admin_listener
        return local_url(listener, tls=self.settings.admin_tls is not None) if listener else None

    def reload(self, settings: Settings) -> None:
        self.settings = settings
        if self.gateway:
            self.gateway.reload(settings)
        if self.admin:
            self.admin.core.settings = settings  # routes name scopes

    def unready_reason(self) -> str | None:
        if self.admin_listener and not self.admin:
            return "starting"
        return next(
            filter(None, (part.unready_reason() for part in (self.gateway, self.admin) if part)),
            None,
        )


@asynccontextmanager
async def running(
    settings: Settings, role: Role, demo: socket.socket | None = None, clock: Clock = time.time
) -> AsyncIterator[Node]:
    """Starts the servers of a role, and enters the block once all are ready."""
    async with AsyncExitStack() as stack:
        # Ports come first, so that a taken one leaves no half-made data folder behind.
        node = _bind(settings, role, stack)
        if node.gateway_listener and settings.embedded:
            stack.enter_context(DataDir(settings.data_dir).sole_gateway())
        keyring = Keyring.of(settings)
        stores = await stack.enter_async_context(open_stores(settings))
        registry = process_registry(stores.health)
        if node.gateway_listener:
            node.gateway = Gateway(settings, stores, keyring, registry, clock)
        await stack.enter_async_context(
            serving_ops(node.ops_listener, registry, node.unready_reason)
        )
        if node.gateway and demo:
            await stack.enter_async_context(_serving_demo(node.gateway, settings, demo, clock))
        if node.gateway is None:
            await stack.enter_async_context(_serving_admin(node, stores, keyring, registry, clock))
        elif node.admin_listener:
            limiter = LentLimiter(node.gateway.local_limiter)

            @asynccontextmanager
            async def beside_the_gateway() -> AsyncIterator[None]:
                async with open_stores(settings) as own:
                    if settings.redis_url is None:
                        own.bus = stores.bus
                    async with _serving_admin(
                        node, own, keyring, registry, clock, limiter, demo is not None
                    ):
                        yield

            # Or whatever keeps the admin app busy would hold every call.
            await stack.enter_async_context(on_own_thread(beside_the_gateway))
        if node.gateway and node.gateway_listener:
            await stack.enter_async_context(node.gateway.serving(node.gateway_listener))
        yield node


def run(
    load: Callable[[], Settings], settings: Settings, role: Role, demo: socket.socket | None = None
) -> None:
    """Serves until a signal stops it. `load` reads the settings again, on SIGHUP."""

    def reload(server: Node | Supervisor) -> None:
        if new := reloaded(server.settings, load):
            server.reload(new)

    async def serve() -> None:
        async with running(settings, role, demo) as node:
            on_hangup(lambda: reload(node))
            _log_addresses(node)
            await asyncio.Event().wait()

    async def supervise() -> None:
        supervisor = Supervisor(
            settings, bind_for_workers(settings.listen, "--listen", settings.workers)
        )
        ops_listener = bind(_ops_endpoint(settings, role), "--ops-listen")
        on_hangup(lambda: reload(supervisor))
        log.info("Gateway on %s, with %d workers", settings.listen, settings.workers)
        await supervisor.run(ops_listener)

    several = settings.workers > 1 and role != "admin"
    if several and settings.redis_url is None:
        raise SetupError(
            "More than one worker needs redis_url. Without it, each would count limits on its own."
        )
    if several and role == "up":
        raise SetupError(
            "`up` is one process. For workers, run `keyturn gateway` and `keyturn admin`."
        )
    run_until_signalled(supervise if several else serve)


def _ops_endpoint(settings: Settings, role: Role) -> Endpoint:
    return settings.ops_listen or Endpoint("127.0.0.1", 8703 if role == "admin" else 8702)


def _bind(settings: Settings, role: Role, stack: AsyncExitStack) -> Node:
    def listen(endpoint: Endpoint, flag: str) -> socket.socket:
        return stack.enter_context(bind(endpoint, flag))

    gateway = listen(settings.listen, "--listen") if role != "admin" else None
    admin = listen(settings.admin_listen, "--admin-listen") if role != "gateway" else None
    return Node(settings, listen(_ops_endpoint(settings, role), "--ops-listen"), gateway, admin)


@asynccontextmanager
async def _serving_admin(
    node: Node,
    stores: Stores,
    keyring: Keyring,
    registry: CollectorRegistry,
    clock: Clock,
    local_limiter: LimitReader | None = None,
    demo: bool = False,
) -> AsyncIterator[None]:
    # A gateway is smaller and starts faster without these.
    from admin_api.app import AdminApp
    from admin_api.cli.serving.welcome import deliver

    assert node.admin_listener is not None
    admin = node.admin = AdminApp(node.settings, stores, keyring, clock, local_limiter, registry)
    folder = DataDir(node.settings.data_dir)
    while True:
        try:
            await admin.prepare(
                lambda credentials: deliver(credentials, folder, node.gateway_url, demo=demo),
                client_key=node.gateway is not None,
            )
            break
        except StoreUnfit:
            raise
        except StoreUnavailable:
            await asyncio.sleep(0.5)
    async with admin.serving(node.admin_listener):
        yield


@asynccontextmanager
async def _serving_demo(
    gateway: Gateway, settings: Settings, listener: socket.socket, clock: Clock
) -> AsyncIterator[None]:
    from admin_api.cli.serving.demo import Demo

    name = settings.default_upstream or ""
    audience = settings.upstreams[name].audience or name
    demo = Demo(settings.jwt, audience, lambda: gateway.tokens.keys.jwks(clock()))
    async with serving(demo.application(), listener):
        yield


def _log_addresses(node: Node) -> None:
    if node.gateway:
        upstreams = ", ".join(
            str(url) for upstream in node.settings.upstreams.values() for url in upstream.url
        )
        log.info("Gateway on %s, in front of %s", node.gateway_url, upstreams)
        if node.settings.database_url and not node.settings.redis_url:
            log.warning("With no redis_url, each gateway counts limits on its own")
    if node.admin:
        log.info("Admin app and console on %s", node.admin_url)
    log.info("Metrics and health on %s", local_url(node.ops_listener))
