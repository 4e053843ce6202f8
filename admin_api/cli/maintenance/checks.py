"""The checks that `keyturn check` runs."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from typing import NamedTuple

from admin_api.cli.maintenance.upstream_checks import upstream_checks
from admin_api.services.people import sign_ins
from admin_api.services.people.provider import CALLBACK_PATH, Provider
from admin_api.store.trials import try_creating, try_writing
from gateway.auth.keyring import Keyring
from gateway.backends.openid import OpenIdIssuer
from gateway.backends.redis.bus import RedisBus
from gateway.backends.redis.link import RedisLink
from gateway.backends.redis.trials import try_out
from gateway.backends.sql.database import open_database
from gateway.backends.sql.schema import check_encoding, read_installation
from gateway.config.data_dir import DataDir
from gateway.config.schema import IssuerSettings, OidcSettings, Settings
from gateway.config.sockets import server_tls
from gateway.domain.errors import Refusal, SetupError, StoreUnavailable
from gateway.http.errors import HttpError
from gateway.upstreams.probes import ProbeFailed


class Finding(NamedTuple):
    subject: str
    ok: bool
    detail: str


async def run_checks(settings: Settings) -> list[Finding]:
    logging.getLogger("keyturn").setLevel(logging.ERROR)  # the findings say it
    checks = {"settings": _settings(settings), "database": _database(settings)}
    if settings.redis_url:
        checks["redis"] = _redis(settings.redis_url.get_secret_value())
    if settings.oidc:
        checks["sign-in"] = _sign_in(settings, settings.oidc)
    checks |= {
        f"issuer {name}": _issuer(trusted) for name, trusted in settings.trusted_issuers.items()
    }
    every = [*checks.items(), *upstream_checks(settings)]
    return await asyncio.gather(*(_finding(subject, check) for subject, check in every))


async def _finding(subject: str, check: Awaitable[str]) -> Finding:
    try:
        return Finding(subject, True, await check)
    except Refusal as refusal:
        return Finding(subject, False, refusal.cause or refusal.message)
    except (SetupError, HttpError, ProbeFailed) as error:
        return Finding(subject, False, str(error))


async def _settings(settings: Settings) -> str:
    server_tls(settings.tls, "tls")
    server_tls(settings.admin_tls, "admin_tls")
    return f"upstreams: {len(settings.upstreams)}, routes: {len(settings.routes)}"


async def _database(settings: Settings) -> str:
    folder = DataDir(settings.data_dir)
    if settings.database_url is None and not folder.database.exists():
        return f"none yet; the first start makes one in {folder.path}"
    database = open_database(settings)
    try:
        await database.read(check_encoding)
        installation = await database.read(read_installation)
        await database.write(try_writing if installation else try_creating)
    finally:
        await database.close()
    if installation is None:
        return f"{database.health.name} answers; `keyturn migrate` or the admin app will set it up"
    Keyring.of(settings).check_opens(installation)
    return f"{database.health.name} is up to date, and the master secret fits"


async def _redis(url: str) -> str:
    link = RedisLink(url)
    trials: dict[str, Callable[[], Awaitable[object]]] = {
        "Limits": lambda: asyncio.gather(
            *(try_out(link, f"trial-{number}") for number in range(8))
        ),
        "Notices of changes (SUBSCRIBE and PUBLISH)": RedisBus(link).try_out,
    }
    try:
        for needs, trial in trials.items():
            try:
                await link.run(trial)
            except StoreUnavailable as error:
                hint = " For a cluster, use redis+cluster://." * ("+" not in url.partition(":")[0])
                raise SetupError(
                    f"{needs} would not work. {error.cause}{hint * link.is_sharded}"
                ) from None
    finally:
        await link.close()
    return "it counts limits, caches keys and carries notices"


async def _sign_in(settings: Settings, oidc: OidcSettings) -> str:
    site = settings.admin_public_url or ""
    await Provider(oidc, site, time.time).try_out()
    if oidc.roles and (settings.database_url or DataDir(settings.data_dir).database.exists()):
        database = open_database(settings)
        try:
            if await database.read(read_installation):
                await database.read(
                    lambda connection: sign_ins.role_ids(connection, {*oidc.roles.values()})
                )
        finally:
            await database.close()
    return f"the provider answers; it must allow the redirect to {site}{CALLBACK_PATH}"


async def _issuer(trusted: IssuerSettings) -> str:
    issuer = OpenIdIssuer(trusted.issuer, trusted.audience, time.time, trusted.jwks_url)
    return f"signing keys: {await issuer.load_keys()}"
