"""Wires the control plane."""

import asyncio
import json
import secrets
import socket
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager, suppress
from weakref import WeakValueDictionary

from aiohttp import web
from prometheus_client import CollectorRegistry

from admin_api.compat import routes as compat_routes
from admin_api.console import site as console
from admin_api.rest import oauth, routes
from admin_api.services.actors import SYSTEM
from admin_api.services.core import Core
from admin_api.services.events.watching import serve_webhooks
from admin_api.services.installation import bootstrap, upkeep
from admin_api.services.installation.bootstrap import FirstCredentials
from admin_api.web import context, user_slots
from admin_api.web.errors import add_common_headers, rendering_errors
from admin_api.web.hang_ups import finishing_changes
from admin_api.web.parsing import knowing_the_currency
from gateway.auth.keyring import Keyring
from gateway.backends.sql.changes import latest_change
from gateway.backends.stores import Stores, in_background
from gateway.config.data_dir import DataDir
from gateway.config.schema import Settings
from gateway.config.sockets import local_url, server_tls
from gateway.domain.addresses import Networks
from gateway.domain.errors import StoreUnavailable
from gateway.domain.ports import LimitReader
from gateway.domain.times import Clock
from gateway.telemetry.metrics import delivery_counter
from gateway.telemetry.serving import serving

_PROBE_INTERVAL = 2.0


def web_application(core: Core) -> web.Application:
    app = web.Application(
        middlewares=[
            finishing_changes,
            rendering_errors,
            user_slots.releasing_slots,
            knowing_the_currency,
        ]
    )
    app.on_response_prepare.append(add_common_headers)
    app[context.CORE] = core
    app[user_slots.USER_SLOTS] = WeakValueDictionary()
    app[context.TRUSTED_PROXIES] = Networks(core.settings.trusted_proxies)
    app[context.LOCAL_TOKEN] = "local_" + secrets.token_urlsafe(32)
    routes.add_routes(app.router)
    oauth.add_routes(app.router)
    compat_routes.install(app, core.settings.compat)
    console.install(app, routes.openapi_document)
    return app


class AdminApp:
    def __init__(
        self,
        settings: Settings,
        stores: Stores,
        keyring: Keyring,
        clock: Clock,
        local_limiter: LimitReader | None = None,
        registry: CollectorRegistry | None = None,
    ) -> None:
        self.core = Core(
            settings,
            stores.database,
            stores.bus,
            keyring,
            clock,
            stores.shared_limiter or local_limiter,
        )
        self._stores = stores
        self._tls = server_tls(settings.admin_tls, "admin_tls")
        self._is_serving = False
        self._tries = delivery_counter(registry)

    async def prepare(
        self, deliver: Callable[[FirstCredentials], None], *, client_key: bool
    ) -> None:
        """Migrate and set up the database."""
        self._stores.join(await bootstrap.prepare(self.core, deliver, client_key=client_key))
        await bootstrap.report_master_secrets(self.core)

    async def reset_admin(self) -> FirstCredentials:
        return await bootstrap.reset_admin(self.core)

    @asynccontextmanager
    async def serving(self, listener: socket.socket) -> AsyncIterator[None]:
        app = web_application(self.core)
        async with AsyncExitStack() as stack:
            await stack.enter_async_context(serving(app, listener, self._tls))
            await stack.enter_async_context(in_background(self._probe_forever()))
            await stack.enter_async_context(in_background(upkeep.keep_up_forever(self.core)))
            await stack.enter_async_context(in_background(serve_webhooks(self.core, self._tries)))
            if self.core.settings.database_url is None:
                stack.enter_context(self._local_access(listener, app[context.LOCAL_TOKEN]))
            self._is_serving = True
            try:
                yield
            finally:
                self._is_serving = False

    def unready_reason(self) -> str | None:
        """Why the admin app is not ready, if it is not."""
        if not self._is_serving:
            return "not serving"
        return None if self.core.database.health.up else "the database is unavailable"

    @contextmanager
    def _local_access(self, listener: socket.socket, token: str) -> Iterator[None]:
        """Leaves an access token in the data folder, whose readers have the database anyway."""
        folder, tls = DataDir(self.core.settings.data_dir), self.core.settings.admin_tls
        access = {
            "url": local_url(listener, tls=tls is not None),
            "token": token,
            "certificate": str(tls.cert_file.absolute()) if tls else None,
        }
        folder.write_private(folder.local_admin, json.dumps(access))
        try:
            yield
        finally:
            folder.local_admin.unlink(missing_ok=True)

    async def _probe_forever(self) -> None:
        """Probes the database, so that its health is current while no request comes."""
        database = self.core.database
        while True:
            await asyncio.sleep(_PROBE_INTERVAL)
            with suppress(StoreUnavailable):
                await database.read(latest_change, _PROBE_INTERVAL)
                if database.write_health.up is False:
                    await self.core.dry_run(SYSTEM, lambda _: asyncio.sleep(0))
