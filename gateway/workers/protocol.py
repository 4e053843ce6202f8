"""What the supervisor tells a worker, down the worker's standard input."""

import asyncio
import pickle
from typing import NamedTuple

from gateway.config.schema import Settings

EXIT_BAD_CONFIG = 78  # EX_CONFIG: the exit status of a worker that a restart cannot help


class WorkerConfig(NamedTuple):
    """All that a worker needs. It reads no settings file, so a bad edit cannot stop a restart."""

    settings: Settings
    gateway_id: str
    worker: int
    listener_fd: int
    ops_fd: int

    def encode(self) -> bytes:
        data = pickle.dumps(self)
        return len(data).to_bytes(4) + data


async def read_config(pipe: asyncio.StreamReader) -> WorkerConfig | None:
    """Reads the next config. Returns None once the supervisor has closed the pipe, or died."""
    try:
        size = int.from_bytes(await pipe.readexactly(4))
        config: WorkerConfig = pickle.loads(await pipe.readexactly(size))
    except (asyncio.IncompleteReadError, ConnectionError):
        return None
    return config
