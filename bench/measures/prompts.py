"""CPU for very long prompts, and how long they hold up a stream beside them."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import pairwise
from statistics import median

from bench import report
from bench.audit import check_usage
from bench.client import Connection
from bench.load import Load
from bench.prompts import long_conversation
from bench.rig import KEYTURN, Rig
from bench.upstream import mock_upstream
from bench.workloads import CALL, STREAMED_CALL

_MB = 2**20


def measure(rig: Rig) -> str:
    small, large = (
        replace(CALL, request_body=long_conversation(size * _MB), connections=1) for size in (1, 10)
    )
    with ExitStack() as stack:
        upstream = stack.enter_context(mock_upstream(rig.folder, event_interval=0.01))
        fleets = {name: stack.enter_context(rig.fleet(name)) for name in rig.trees}
        loads = {
            name: Load(
                stack.enter_context(fleet.gateway(upstream.port)),
                small,
                fleet.add_users_with_keys(users=1, keys=1),
            )
            for name, fleet in fleets.items()
        }
        gateway = loads[KEYTURN].server
        loads["large"] = Load(gateway, large, loads[KEYTURN].secrets)
        cpu = rig.cpu_per_call(loads)
        bystander = Load(gateway, STREAMED_CALL, fleets[KEYTURN].add_users_with_keys(1, 1))
        gaps = rig.interleave(
            {name: partial(_longest_gap, bystander, loads[name]) for name in (KEYTURN, "large")}
        )
        for name, fleet in fleets.items():
            check_usage(
                fleet, (load for load in (*loads.values(), bystander) if load.server.name == name)
            )
    times = ", ".join(f"{median(cpu[name]) * 1e3:.1f} ms" for name in (KEYTURN, "large"))
    figures = {
        "CPU for a prompt of 1 MB, and of 10 MB": times,
        "10 MB against 1 MB": report.ratio(cpu["large"], cpu[KEYTURN]),
        "Longest gap in a 10 ms stream beside them": f"{max(map(max, gaps.values())) * 1e3:.0f} ms",
    }
    for other in rig.trees.keys() - {KEYTURN}:
        figures[f"1 MB against {other}"] = report.ratio(cpu[KEYTURN], cpu[other])
    return report.figures(figures)


def _longest_gap(bystander: Load, prompts: Load) -> float:
    """Returns the longest wait between the events of one stream while `prompts` runs."""
    with ThreadPoolExecutor(1) as pool:
        arrivals = pool.submit(_arrival_times, bystander)
        while not arrivals.done():
            prompts.run(prompts.workload.slice_seconds)
    return max(later - earlier for earlier, later in pairwise(arrivals.result()))


def _arrival_times(load: Load) -> list[float]:
    with Connection(load.server.port) as connection:
        connection.send(load.next_request())
        arrivals = []
        while (response := connection.receive()) is None:
            arrivals.append(time.monotonic())
    load.accept(response)
    return arrivals
