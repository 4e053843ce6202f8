"""Memory for each open stream."""

from collections.abc import Sequence
from contextlib import ExitStack

from bench import report
from bench.client import Connection
from bench.machine import Server
from bench.rig import Rig
from bench.upstream import mock_upstream
from bench.workloads import STREAMED_CALL

_STREAMS, _BATCH, _EVENTS = 5000, 100, 4


def measure(rig: Rig) -> str:
    with (
        rig.fleet() as fleet,
        mock_upstream(rig.folder, event_interval=1) as upstream,
        fleet.gateway(upstream.port) as gateway,
    ):
        secrets = fleet.add_users_with_keys()
        before = _resident_bytes_with_streams(gateway, secrets, len(secrets))
        after = _resident_bytes_with_streams(gateway, secrets, _STREAMS)
    size = (after - before) / (_STREAMS - len(secrets))
    return report.figures({f"Memory per open stream, at {_STREAMS:,}": f"{size / 1024:.1f} KB"})


def _resident_bytes_with_streams(gateway: Server, secrets: Sequence[str], count: int) -> int:
    with ExitStack() as stack:
        streams: list[Connection] = []
        for _ in range(count // _BATCH):
            batch = [stack.enter_context(Connection(gateway.port)) for _ in range(_BATCH)]
            for number, stream in enumerate(batch, len(streams)):
                stream.send(STREAMED_CALL.request(secrets[number % len(secrets)]))
            _receive_from_each(batch)
            streams += batch
        for _ in range(_EVENTS):
            _receive_from_each(streams)
        return gateway.resident_bytes


def _receive_from_each(streams: list[Connection]) -> None:
    for stream in streams:
        if response := stream.receive():
            raise SystemExit(f"A stream ended early: {response.status}, {response.body[-300:]!r}")
