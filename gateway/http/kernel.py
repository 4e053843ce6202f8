"""What the kernel knows of a socket and asyncio does not say."""

import array
import asyncio
import fcntl
import select
import socket
import struct
import termios
from contextlib import suppress

_GONE = select.POLLERR | select.POLLHUP | getattr(select, "POLLRDHUP", 0)


def unacknowledged(transport: asyncio.Transport) -> int:
    """The send queue's size, which can hide megabytes of a reader's progress. 0 off Linux."""
    count = array.array("i", [0])
    with suppress(OSError, ValueError):
        fcntl.ioctl(_descriptor(transport), termios.TIOCOUTQ, count)
    return count[0]


def peer_has_gone(transport: asyncio.Transport) -> bool:
    """Detects a hang-up on a socket that is not being read, which the event loop would miss."""
    poller = select.poll()
    with suppress(ValueError):
        poller.register(_descriptor(transport), _GONE)
    return bool(poller.poll(0))


def reset_on_close(transport: asyncio.Transport) -> None:
    if sock := transport.get_extra_info("socket"):
        with suppress(OSError):
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def _descriptor(transport: asyncio.Transport) -> int:
    sock = transport.get_extra_info("socket")
    return -1 if sock is None else int(sock.fileno())
