"""Commands that work on the stores directly, with the master secret and no admin app."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, TypeVar

from typer import Exit, Typer

from admin_api.cli.options import Config, DataDirectory, settings_from
from admin_api.cli.output import say
from admin_api.cli.servers import Upstream

if TYPE_CHECKING:
    from admin_api.app import AdminApp
    from gateway.config.schema import Settings

T = TypeVar("T")

commands = Typer()
_PANEL = "Maintenance"


@commands.command(rich_help_panel=_PANEL)
def migrate(config: Config = None, data_dir: DataDirectory = None) -> None:
    """Bring the database's schema up to date, and set it up if it is new."""
    from admin_api.cli.welcome import deliver
    from gateway.config.data_dir import DataDir

    settings = settings_from(config, data_dir=data_dir)
    folder = DataDir(settings.data_dir)
    _with_admin(
        settings,
        lambda admin: admin.prepare(
            lambda it: deliver(it, folder, None, demo=False), client_key=False
        ),
    )
    say("The database is up to date.")


@commands.command(rich_help_panel=_PANEL)
def check(config: Config = None, data_dir: DataDirectory = None, upstream: Upstream = None) -> None:
    """Test the settings, the stores and the upstreams. Changes nothing."""
    from admin_api.cli.checks import run_checks

    findings = asyncio.run(run_checks(settings_from(config, data_dir=data_dir, upstream=upstream)))
    for finding in findings:
        say(f"{'ok    ' if finding.ok else 'FAILED'}  {finding.subject}: {finding.detail}")
    if not all(finding.ok for finding in findings):
        raise Exit(1)


def _with_admin(settings: "Settings", work: Callable[["AdminApp"], Awaitable[T]]) -> T:
    from admin_api.app import AdminApp
    from gateway.admission.keyring import Keyring
    from gateway.backends.stores import open_stores
    from gateway.config.data_dir import master_secret

    async def run() -> T:
        keyring = Keyring(master_secret(settings))
        async with open_stores(settings) as stores:
            return await work(AdminApp(settings, stores, keyring, time.time))

    return asyncio.run(run())
