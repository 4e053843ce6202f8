"""Commands that work on the stores directly, with the master secret and no admin app."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from typer import Argument, Exit, Option, Typer

from admin_api.cli.options import Config, DataDirectory, settings_from
from admin_api.cli.output import say, warn
from admin_api.cli.serving.commands import Upstream
from gateway.domain.errors import SetupError

if TYPE_CHECKING:
    from admin_api.app import AdminApp
    from gateway.config.schema import Settings

T = TypeVar("T")

commands = Typer()


@commands.command()
def migrate(config: Config = None, data_dir: DataDirectory = None) -> None:
    """Bring the database's schema up to date, and set it up if it is new."""
    from admin_api.cli.serving.welcome import deliver
    from gateway.config.data_dir import DataDir

    settings = settings_from(config, data_dir=data_dir)
    folder = DataDir(settings.data_dir)
    _with_admin(
        settings,
        lambda admin: admin.prepare(
            lambda credentials: deliver(credentials, folder, None, demo=False), client_key=False
        ),
    )
    say("The database is up to date.")


@commands.command()
def check(config: Config = None, data_dir: DataDirectory = None, upstream: Upstream = None) -> None:
    """Test the settings, the stores and the upstreams. Changes no data."""
    from admin_api.cli.maintenance.checks import run_checks

    settings = settings_from(config, data_dir=data_dir, upstream=upstream)
    if config and settings.model_fields_set <= {"data_dir"}:
        raise SetupError(f"{config} is empty, so there is no upstream. Add one under `upstreams`.")
    findings = asyncio.run(run_checks(settings))
    for finding in findings:
        say(f"{'ok    ' if finding.ok else 'FAILED'}  {finding.subject}: {finding.detail}")
    if not all(finding.ok for finding in findings):
        raise Exit(1)


@commands.command()
def export(
    file: Annotated[Path, Argument(help="Where to write, or - for standard output.")],
    config: Config = None,
    data_dir: DataDirectory = None,
) -> None:
    """Write everything to a file, while Keyturn runs or not. Keep the master secret too."""
    from admin_api.cli.maintenance.backup import export_to

    rows = _with_admin(
        _existing(settings_from(config, data_dir=data_dir)),
        lambda admin: export_to(admin.core, file),
        standby_will_do=True,
    )
    warn(f"Exported {rows} rows. Importing them takes the master secret, so keep that too.")


@commands.command("import")
def import_all(
    file: Annotated[Path, Argument(help="A file from `keyturn export`.")],
    replace: Annotated[
        bool, Option("--replace", help="Overwrite a database that is in use.")
    ] = False,
    config: Config = None,
    data_dir: DataDirectory = None,
) -> None:
    """Restore an export into SQLite or PostgreSQL. A bad file changes nothing."""
    from admin_api.cli.maintenance.backup import import_from
    from gateway.config.data_dir import DataDir

    settings = settings_from(config, data_dir=data_dir)
    stored = DataDir(settings.data_dir).secret
    if settings.secret is None and not stored.exists():
        raise SetupError(
            f"Set KEYTURN_SECRET to the export's master secret, or copy its file to {stored}."
        )
    rows = _with_admin(settings, lambda admin: import_from(admin.core, file, replace=replace))
    say(f"Imported {rows} rows.")


@commands.command()
def reset_admin(config: Config = None, data_dir: DataDirectory = None) -> None:
    """Regain access with the master secret: a new password and key for the user `admin`."""
    credentials = _with_admin(
        _existing(settings_from(config, data_dir=data_dir)), lambda admin: admin.reset_admin()
    )
    say("The user admin has its role again, and these. Its other keys still work.\n")
    say(f"  Admin key         {credentials.admin_key}\n  Console password  {credentials.password}")


def _existing(settings: "Settings") -> "Settings":
    from gateway.config.data_dir import DataDir

    folder = DataDir(settings.data_dir)
    if settings.database_url is None and not folder.database.exists():
        raise SetupError(f"There is no database in {folder.path}. Give its --data-dir or --config.")
    return settings


def _with_admin(
    settings: "Settings",
    work: Callable[["AdminApp"], Awaitable[T]],
    *,
    standby_will_do: bool = False,
) -> T:
    from admin_api.app import AdminApp
    from gateway.auth.keyring import Keyring
    from gateway.backends.sql.schema import read_installation
    from gateway.backends.stores import open_stores

    async def run() -> T:
        keyring = Keyring.of(settings)
        async with open_stores(settings, standby_will_do=standby_will_do) as stores:
            if installation := await stores.database.read(read_installation):
                stores.join(installation)
            return await work(AdminApp(settings, stores, keyring, time.time))

    return asyncio.run(run())
