"""Brings the schema up to date, and says whether it is."""

from pathlib import Path

from sqlalchemy import Connection, inspect, select, text
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql import tables
from gateway.domain.errors import SetupError
from gateway.domain.ports import Installation

_MIGRATIONS = Path(__file__).with_name("migrations")
LATEST_REVISION = max(file.name[:4] for file in _MIGRATIONS.glob("versions/[0-9]*.py"))
INSTALLATION = "installation"
_MIGRATION_LOCK = 0x6B65797475726E  # "keyturn"


async def migrate(connection: AsyncConnection) -> None:
    """Migrates the schema. Call it in a write transaction; other processes wait for that to end."""
    if connection.dialect.name == "postgresql":
        await connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
    revision = await connection.run_sync(_revision)
    if revision > LATEST_REVISION:
        raise SetupError("The database was written by a newer Keyturn. Upgrade this one.")
    if not revision:
        await check_encoding(connection)
    if revision < LATEST_REVISION:
        await connection.run_sync(_upgrade)


async def check_encoding(connection: AsyncConnection) -> None:
    """Requires UTF-8. In another encoding, one unusual name would fail a whole batch of usage."""
    if connection.dialect.name == "postgresql":
        encoding = await connection.scalar(text("SHOW server_encoding"))
        if encoding not in ("UTF8", "SQL_ASCII"):
            raise SetupError(
                f"The database's encoding is {encoding}, which cannot hold every name. "
                "Create one with ENCODING 'UTF8'."
            )


async def read_installation(connection: AsyncConnection) -> Installation | None:
    """Reads the installation's identity. Returns None until the admin app has set it up.

    A newer schema passes, so that old gateways keep serving during an upgrade.
    """
    if await connection.run_sync(_revision) < LATEST_REVISION:
        return None
    stored = await connection.scalar(
        select(tables.settings.c.value).where(tables.settings.c.name == INSTALLATION)
    )
    return Installation(stored["id"], stored["fingerprint"]) if stored else None


def _revision(connection: Connection) -> str:
    if not inspect(connection).has_table("keyturn_version"):
        return ""
    return str(connection.scalar(text("SELECT version_num FROM keyturn_version")) or "")


def _upgrade(connection: Connection) -> None:
    # Alembic is slow to import, and most starts have nothing to migrate.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
