"""Sends a workload to a proxy, checks every response, and measures the proxy's CPU."""

import json
import random
import selectors
import time
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import NamedTuple

from bench.client import TIMEOUT, Connection, Response
from bench.machine import Server
from bench.workloads import Workload


class Run(NamedTuple):
    calls: int
    cpu_seconds: float
    seconds: float

    @property
    def cpu_per_call(self) -> float:
        return self.cpu_seconds / self.calls

    @property
    def calls_per_second(self) -> float:
        return self.calls / self.seconds


def combined(runs: Iterable[Run]) -> Run:
    return Run(*map(sum, zip(*runs, strict=True)))


def _content(completion: bytes) -> list[str]:
    return [choice["message"]["content"] for choice in json.loads(completion).get("choices", ())]


@dataclass
class Load:
    server: Server
    workload: Workload
    secrets: Sequence[str]
    rewrites_responses: bool = False
    completed: int = 0
    _unused_secrets: list[str] = field(default_factory=list)

    def next_request(self) -> bytes:
        secret = self._unused_secrets.pop() if self._unused_secrets else random.choice(self.secrets)
        return self.workload.request(secret)

    def accept(self, response: Response) -> None:
        """Counts a response, and ends the benchmark unless it is a 200 with the upstream's body."""
        expected = self.workload.response_body
        if self.rewrites_responses:
            is_intact = _content(response.body) == _content(expected)
        else:
            is_intact = response.body == expected
        if response.status != 200 or not is_intact:
            raise SystemExit(
                f"{self.server.name} sent status {response.status} and {len(response.body):,} "
                f"bytes, not 200 and the upstream's {len(expected):,}. "
                f"The body ends: {response.body[-300:]!r}"
            )
        self.completed += 1

    def warm_up(self) -> None:
        """Runs until every key has been used."""
        self._unused_secrets = list(self.secrets)
        while self._unused_secrets:
            self.run(self.workload.slice_seconds)

    def run(self, seconds: float) -> Run:
        """Keeps every connection busy for `seconds`, then waits for the calls still in flight."""
        with ExitStack() as stack:
            connections = [
                stack.enter_context(Connection(self.server.port))
                for _ in range(self.workload.connections)
            ]
            time.sleep(0.01)  # accepting them is no part of a call
            completed, cpu, start = self.completed, self.server.cpu_seconds, time.monotonic()
            self._keep_busy(connections, start, start + seconds)
            elapsed = time.monotonic() - start
            return Run(self.completed - completed, self.server.cpu_seconds - cpu, elapsed)

    def _keep_busy(self, connections: list[Connection], start: float, deadline: float) -> None:
        step = self.workload.ramp_seconds / len(connections)
        waiting = deque(enumerate(connections))
        with selectors.DefaultSelector() as busy:
            while waiting or busy.get_map():
                while waiting and start + waiting[0][0] * step <= time.monotonic():
                    _, connection = waiting.popleft()
                    busy.register(connection.socket, selectors.EVENT_READ, connection)
                    connection.send(self.next_request())
                readable = busy.select(step if waiting else TIMEOUT)
                if not readable and not waiting:
                    raise SystemExit(f"{self.server.name} sent nothing for {TIMEOUT} s.")
                for key, _ in readable:
                    if response := key.data.receive():
                        self.accept(response)
                        if time.monotonic() < deadline:
                            key.data.send(self.next_request())
                        else:
                            busy.unregister(key.fileobj)

    def latencies(self, rate: int, seconds: int) -> list[float]:
        """Times each call from when it was due, so that a stall counts against all it delays."""
        with Connection(self.server.port) as connection:
            self.accept(connection.exchange(self.next_request()))
            start, latencies = time.perf_counter(), []
            for number in range(rate * seconds):
                request, due = self.next_request(), start + number / rate
                time.sleep(max(0, due - time.perf_counter()))
                self.accept(connection.exchange(request))
                latencies.append(time.perf_counter() - due)
        return latencies
