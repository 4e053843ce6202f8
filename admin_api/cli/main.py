"""The `keyturn` command's entry point. It acts before the slow imports."""

import signal
import sys

_SERVERS = ("up", "gateway", "admin")


def main() -> None:
    if sys.argv[1:2] and sys.argv[1] in _SERVERS:
        # It would kill a server that is still starting. Held, it reloads once that is possible.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
    try:
        from admin_api.cli.commands import run
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    run()
