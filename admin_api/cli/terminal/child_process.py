"""Runs a command as if it had been run directly."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import NoReturn

_FROM_THE_KEYBOARD = (signal.SIGINT, signal.SIGQUIT)
_PASSED_ON = (*_FROM_THE_KEYBOARD, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2)


def run_to_its_end(command: Sequence[str], environment: Mapping[str, str]) -> int:
    """Passes signals on. Returns the exit status, or the negative of the signal that ended it."""
    process, early = None, []

    def pass_on(number: int, _: object) -> None:
        if process is None:
            early.append(number)
        elif not (number in _FROM_THE_KEYBOARD and _is_in_the_foreground()):  # then it got its own
            process.send_signal(number)

    numbers = [number for number in _PASSED_ON if signal.getsignal(number) != signal.SIG_IGN]
    earlier = {number: signal.signal(number, pass_on) for number in numbers}
    try:
        process = subprocess.Popen(command, env=environment, close_fds=False)
        for number in early:
            process.send_signal(number)
        status = process.wait()
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
    return status


def exit_as(status: int) -> NoReturn:
    if status == -signal.SIGINT and _is_in_the_foreground():  # so that a script stops too
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    sys.exit(128 - status if status < 0 else status)


def _is_in_the_foreground() -> bool:
    try:
        with open("/dev/tty", "rb") as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False
