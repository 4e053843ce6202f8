"""`keyturn up`, `keyturn gateway` and `keyturn admin`."""

import socket
from typing import Annotated, Any

from typer import Option, Typer

from admin_api.cli.options import Config, DataDirectory, settings_from
from gateway.domain.errors import SetupError

commands = Typer()


def _address(default: str, what: str) -> Any:
    return Option(metavar="HOST:PORT", help=f"Where {what} listens: by default {default}.")


Listen = Annotated[str | None, _address("127.0.0.1:8700", "the gateway")]
AdminListen = Annotated[str | None, _address("127.0.0.1:8701", "the admin app")]
OpsListen = Annotated[str | None, _address("127.0.0.1:8702; 8703 for admin", "the metrics server")]
Upstream = Annotated[
    str | None, Option(metavar="URL", help="The server to guard, such as http://localhost:11434.")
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
        upstream = f"http://127.0.0.1:{demo_listener.getsockname()[1]}"
    settings = settings_from(
        config,
        upstream=upstream,
        data_dir=data_dir,
        listen=listen,
        admin_listen=admin_listen,
        ops_listen=ops_listen,
        unlisted_routes="allow" if allow_unlisted else None,
    )
    if not settings.upstreams:
        raise SetupError("There is no upstream. Give --upstream URL, or try it out with --demo.")
    from admin_api.cli.running import run_until_signalled

    run_until_signalled(settings, "up", demo_listener)


@commands.command()
def gateway(
    upstream: Upstream = None,
    config: Config = None,
    data_dir: DataDirectory = None,
    listen: Listen = None,
    ops_listen: OpsListen = None,
    allow_unlisted: AllowUnlisted = False,
) -> None:
    """Run the gateway alone."""
    settings = settings_from(
        config,
        upstream=upstream,
        data_dir=data_dir,
        listen=listen,
        ops_listen=ops_listen,
        unlisted_routes="allow" if allow_unlisted else None,
    )
    if not settings.upstreams:
        raise SetupError("There is no upstream. Give --upstream URL, or set `upstreams`.")
    from admin_api.cli.running import run_until_signalled

    run_until_signalled(settings, "gateway")


@commands.command()
def admin(
    config: Config = None,
    data_dir: DataDirectory = None,
    admin_listen: AdminListen = None,
    ops_listen: OpsListen = None,
) -> None:
    """Run the admin app alone. It migrates the database first."""
    settings = settings_from(
        config, data_dir=data_dir, admin_listen=admin_listen, ops_listen=ops_listen
    )
    from admin_api.cli.running import run_until_signalled

    run_until_signalled(settings, "admin")
