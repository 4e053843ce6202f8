"""`keyturn up`, `keyturn gateway` and `keyturn admin`."""

import socket
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option, Typer

from admin_api.cli.options import Config, DataDirectory, settings_from
from gateway.domain.errors import SetupError

if TYPE_CHECKING:
    from admin_api.cli.serving.running import Role
    from gateway.config.schema import Settings

commands = Typer()


def _address(default: str, what: str) -> Any:
    return Option(metavar="HOST:PORT", help=f"Where {what} listens: by default {default}.")


Listen = Annotated[str | None, _address("127.0.0.1:8700", "the gateway")]
AdminListen = Annotated[str | None, _address("127.0.0.1:8701", "the admin app")]
OpsListen = Annotated[str | None, _address("127.0.0.1:8702; 8703 for admin", "the metrics server")]
Upstream = Annotated[
    list[str] | None,
    Option(
        metavar="URL",
        help="The server to guard, such as http://localhost:11434. Repeat it for several, and "
        "each call goes to one that has its model.",
    ),
]
AllowUnlisted = Annotated[
    bool, Option("--allow-unlisted", help="Forward unlisted routes too, under the scope 'other'.")
]


@commands.command()
def up(
    upstream: Upstream = None,
    demo: Annotated[bool, Option("--demo", help="Guard a built-in stand-in for a model.")] = False,
    config: Config = None,
    data_dir: DataDirectory = None,
    listen: Listen = None,
    admin_listen: AdminListen = None,
    ops_listen: OpsListen = None,
    allow_unlisted: AllowUnlisted = False,
) -> None:
    """Run the gateway and the admin app in one process."""
    if demo and upstream:
        raise SetupError("Give --demo or --upstream, not both.")
    demo_listener = socket.create_server(("127.0.0.1", 0)) if demo else None
    if demo_listener:
        upstream = [f"http://127.0.0.1:{demo_listener.getsockname()[1]}"]
    flags = _flags(locals(), "admin_listen")
    _serve("up", config, flags, demo_listener)


@commands.command()
def gateway(
    upstream: Upstream = None,
    config: Config = None,
    data_dir: DataDirectory = None,
    listen: Listen = None,
    ops_listen: OpsListen = None,
    allow_unlisted: AllowUnlisted = False,
    workers: Annotated[
        int | None, Option(metavar="N", help="Processes on the port. More than 1 needs Redis.")
    ] = None,
) -> None:
    """Run the gateway alone."""
    _serve("gateway", config, _flags(locals(), "workers"))


@commands.command()
def admin(
    config: Config = None,
    data_dir: DataDirectory = None,
    admin_listen: AdminListen = None,
    ops_listen: OpsListen = None,
) -> None:
    """Run the admin app alone. It migrates the database first."""
    _serve(
        "admin",
        config,
        {"data_dir": data_dir, "admin_listen": admin_listen, "ops_listen": ops_listen},
    )


def _flags(options: dict[str, Any], *more: str) -> dict[str, Any]:
    flags = {
        name: options[name] for name in ("upstream", "data_dir", "listen", "ops_listen", *more)
    }
    return {**flags, "unlisted_routes": "allow" if options["allow_unlisted"] else None}


def _serve(
    role: "Role", config: Path | None, flags: dict[str, Any], demo: socket.socket | None = None
) -> None:
    def load() -> "Settings":
        settings = settings_from(config, **flags)
        if role != "admin" and not settings.upstreams:
            other_way = "try it out with --demo" if role == "up" else "set `upstreams`"
            raise SetupError(f"There is no upstream. Give --upstream URL, or {other_way}.")
        return settings

    settings = load()
    from admin_api.cli.serving.running import run

    run(load, settings, role, demo)
