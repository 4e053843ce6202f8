"""Two cores: one for the proxy that is measured, and one for all else."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.support.servers import wait_for_port

_CORES = sorted(os.sched_getaffinity(0))
PROXY_CORE, LOAD_CORE = _CORES[0], _CORES[-1]
THIS_TREE = Path(__file__).resolve().parents[1]


@dataclass
class Server:
    name: str
    port: int
    process: psutil.Process

    @property
    def cpu_seconds(self) -> float:
        """CPU time so far, in user and kernel mode, over all threads and child processes."""
        processes = self.process, *self.process.children(recursive=True)
        # The id that clock_getcpuclockid(3) returns. /proc counts only in ticks of 10 ms.
        return sum(time.clock_gettime(~process.pid << 3 | 2) for process in processes)

    @property
    def resident_bytes(self) -> int:
        return int(self.process.memory_info().rss)


def program(name: str) -> str:
    if path := shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin"):
        return path
    raise SystemExit(f"The benchmark needs {name}. docs/performance.md lists the packages.")


@contextmanager
def serving(
    name: str,
    port: int,
    command: Sequence[object],
    folder: Path,
    variables: Mapping[str, str] | None = None,
    core: int = PROXY_CORE,
) -> Iterator[Server]:
    """Runs a server on one core until the context ends."""
    clean = {key: value for key, value in os.environ.items() if not key.startswith("KEYTURN_")}
    with (log := folder / f"{port}.log").open("wb") as output:
        process = subprocess.Popen(
            [program("taskset"), "-c", str(core), *map(str, command)],
            cwd=folder,
            env={**clean, **(variables or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        try:
            wait_for_port(port, process)
        except (AssertionError, TimeoutError):
            raise SystemExit(f"{name} did not start:\n{log.read_text()[-2000:]}") from None
        yield Server(name, port, psutil.Process(process.pid))
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        process.kill()
        process.wait()
        log.unlink()
