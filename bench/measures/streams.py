"""CPU for each event of a stream, and memory for each open one."""

import asyncio
from statistics import median

import uvloop

from bench import peers, report
from bench.fleet import Fleet
from bench.machine import Server
from bench.rig import Rig
from bench.streaming import Upstream, open_streams

_STREAMS, _EVENTS_A_SECOND, _HELD = 300, 50, 5000


def measure(rig: Rig) -> str:
    with rig.fleet() as fleet:
        return uvloop.run(_measure(rig, fleet, *fleet.add_keys(1)))


async def _measure(rig: Rig, fleet: Fleet, secret: str) -> str:
    async with Upstream().serving() as upstream:

        async def cpu_for_an_event(server: Server) -> float:
            async with open_streams(server.port, secret, _STREAMS) as readers:
                before = server.cpu_seconds
                await upstream.send(rig.seconds, _EVENTS_A_SECOND)
                await asyncio.sleep(0.3)
                cpu, events = server.cpu_seconds - before, sum(it.events - 1 for it in readers)
            if events != _STREAMS * _EVENTS_A_SECOND * rig.seconds:
                raise RuntimeError(f"{server.name} passed on only {events} events")
            return cpu / events * 1e6

        with peers.nginx(rig.folder, upstream.port) as nginx, fleet.gateway(upstream.port) as ours:
            rounds = [
                [await cpu_for_an_event(it) for it in (ours, nginx)] for _ in range(rig.rounds)
            ]
        with fleet.gateway(upstream.port) as ours:
            async with open_streams(ours.port, secret, 10):
                before = ours.resident_bytes
            async with open_streams(ours.port, secret, _HELD):
                await upstream.send(2, events_a_second=2)
                held = (ours.resident_bytes - before) / _HELD
    mine, theirs = zip(*rounds, strict=True)
    return report.figures(
        {
            f"CPU per event, {_STREAMS} streams": f"{median(mine):.1f} µs",
            "The same, for nginx": f"{median(theirs):.1f} µs",
            "Against nginx": report.ratio(mine, theirs),
            f"Memory per open stream, at {_HELD:,}": f"{held / 1024:.1f} KB",
        }
    )
