"""One worker. It serves until its supervisor closes the pipe, so it cannot be left an orphan."""

import asyncio
import logging
import socket
import sys
import time

from gateway.app import Gateway
from gateway.auth.keyring import Keyring
from gateway.backends.stores import in_background, open_stores
from gateway.domain.errors import SetupError
from gateway.signals import run_until_signalled
from gateway.telemetry.logs import configure_logging
from gateway.telemetry.metrics import process_registry
from gateway.telemetry.ops import serving_ops
from gateway.workers.protocol import EXIT_BAD_CONFIG, read_config


async def _serve() -> None:
    pipe = asyncio.StreamReader()
    protocol = asyncio.StreamReaderProtocol(pipe)
    await asyncio.get_running_loop().connect_read_pipe(lambda: protocol, sys.stdin)
    config, serving = await read_config(pipe), asyncio.current_task()
    if config is None or serving is None:
        return
    settings, gateway_id, worker, listener_fd, ops_fd = config
    configure_logging(settings.log)
    async with open_stores(settings) as stores:
        registry, keyring = process_registry(stores.health), Keyring.of(settings)
        gateway = Gateway(settings, stores, keyring, registry, time.time, gateway_id, worker)

        async def follow_supervisor() -> None:
            while update := await read_config(pipe):
                gateway.reload(update.settings)
            if not serving.cancelling():
                serving.cancel()

        async with (
            in_background(follow_supervisor()),
            serving_ops(socket.socket(fileno=ops_fd), registry, gateway.unready_reason),
            gateway.serving(socket.socket(fileno=listener_fd)),
        ):
            await asyncio.Event().wait()


if __name__ == "__main__":
    try:
        run_until_signalled(_serve)
    except SetupError as error:
        logging.getLogger("keyturn").error("%s", error)
        sys.exit(EXIT_BAD_CONFIG)
