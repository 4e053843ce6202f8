"""The `keyturn` command's entry point. It imports only what the chosen command needs."""

import io
import signal
import sys
from collections.abc import Callable
from functools import partial

from gateway.domain.errors import Refusal, SetupError

_SERVERS = ("up", "gateway", "admin")
_FOR_A_COLLEAGUE = ("login", "logout", "token", "whoami", "run")


def main() -> None:
    if sys.argv[1:2] and sys.argv[1] in _SERVERS:
        # It would kill a server that is still starting. Held, it reloads once that is possible.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # for a name that the locale cannot spell
    try:
        _command_for(sys.argv[1:])()
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except SetupError as error:
        sys.exit(f"keyturn: {error}")
    except Refusal as refusal:
        sys.exit(f"keyturn: {refusal.cause or refusal.message}")


def _command_for(words: list[str]) -> Callable[[], object]:
    if words == ["token"]:  # agents run it again and again
        from admin_api.cli.terminal.saved_login import print_token

        return print_token
    if words and words[0] in _FOR_A_COLLEAGUE:
        from admin_api.cli.terminal.commands import commands as app
    else:
        from admin_api.cli.commands import app
    return partial(app, prog_name="keyturn")
