"""Plain calls: as many as a proxy can take, with wrk, or one at a time."""

import http.client
import re
import socket
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bench.machine import Server, program


class Run(NamedTuple):
    requests: int
    cpu_each: float
    per_second: float


@dataclass
class Load:
    server: Server
    requests: Sequence[bytes]
    connections: int = 64
    expected: Collection[int] = (200,)
    sent: int = 0

    def run(self, seconds: int) -> Run:
        with tempfile.NamedTemporaryFile() as file:
            file.write(b"\0".join(self.requests))
            file.flush()
            command = [program("wrk"), "-t1", f"-c{self.connections}", f"-d{seconds}s"]
            command += ["--timeout=30s", "-s", str(Path(__file__).with_name("replay.lua"))]
            command += [f"http://127.0.0.1:{self.server.port}", "--", file.name, str(self.sent)]
            before = self.server.cpu_seconds
            output = subprocess.check_output(command, text=True)
            cpu = self.server.cpu_seconds - before
        statuses = +Counter(
            {int(a): int(b) for a, b in re.findall(r"status\t(\d+)\t(\d+)", output)}
        )
        if not statuses or not set(statuses) <= set(self.expected):
            raise SystemExit(f"{self.server.name} answered {dict(statuses)}. 0 is a socket error.")
        self.sent += statuses.total()
        return Run(statuses.total(), cpu / statuses.total(), statuses.total() / seconds)

    def warm_up(self) -> None:
        """Until every request has been sent twice."""
        while self.sent < 2 * max(len(self.requests), self.connections):
            self.run(2)


def connect(port: int) -> socket.socket:
    connection = socket.create_connection(("127.0.0.1", port), timeout=30)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


def call(connection: socket.socket, request: bytes) -> None:
    connection.sendall(request)
    with http.client.HTTPResponse(connection) as answer:
        answer.begin()
        body = answer.read()
    if answer.status != 200:
        raise SystemExit(f"A call got {answer.status}: {body[:300]!r}")


def latencies(port: int, requests: Sequence[bytes], rate: int, seconds: int) -> list[float]:
    """Each from when its call was due, so that a stall counts against all that it holds up."""
    with connect(port) as connection:
        call(connection, requests[0])
        start, found = time.perf_counter(), []
        for number in range(rate * seconds):
            due = start + number / rate
            time.sleep(max(0, due - time.perf_counter()))
            call(connection, requests[number % len(requests)])
            found.append(time.perf_counter() - due)
    return found
