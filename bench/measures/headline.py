"""CPU for a call and for an agent's turn, against Caddy, nginx and another commit."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from statistics import median

from bench import peers, report
from bench.audit import check_usage
from bench.chart import bar_chart
from bench.fleet import Fleet
from bench.load import Load
from bench.machine import Server
from bench.rig import KEYTURN, Rig
from bench.workloads import AGENT_TURN, CALL

# For each workload and proxy, the microseconds of CPU per call in every round.
Results = dict[str, dict[str, list[float]]]


def measure(rig: Rig) -> str:
    results = _run_rounds(rig)
    medians = {
        f"{workload}: CPU in µs": {proxy: median(rounds) for proxy, rounds in cpu.items()}
        for workload, cpu in results.items()
    }
    (rig.folder / "performance.svg").write_text(bar_chart(medians))
    rows = [
        (workload, proxy, f"{median(rounds):,.0f}", report.ratio(rounds, cpu["Caddy"]))
        for workload, cpu in results.items()
        for proxy, rounds in sorted(cpu.items())
    ]
    tables = [report.table(("Workload", "Proxy", "CPU, µs", "Against Caddy"), rows)]
    for other in rig.trees.keys() - {KEYTURN}:
        comparisons = [
            (workload, report.ratio(cpu[KEYTURN], cpu[other], digits=3))
            for workload, cpu in results.items()
        ]
        tables.append(report.table(("Workload", f"CPU of this tree against {other}"), comparisons))
    return "\n\n".join(tables)


def _run_rounds(rig: Rig) -> Results:
    results: Results = defaultdict(lambda: defaultdict(list))
    with ExitStack() as stack:
        fleets = [stack.enter_context(rig.fleet(name)) for name in rig.trees]
        secrets = {fleet.name: fleet.add_users_with_keys() for fleet in fleets}
        secrets |= dict.fromkeys(("nginx", "Caddy"), secrets[KEYTURN])
        finished: list[Load] = []
        for _ in range(rig.rounds):
            with _new_proxies(rig, fleets) as proxies:
                calls, turns = (
                    {proxy.name: Load(proxy, workload, secrets[proxy.name]) for proxy in proxies}
                    for workload in (CALL, AGENT_TURN)
                )
                _warm_up(calls.values(), turns.values())
                for loads in (calls, turns):
                    for name, run in rig.run_round(loads).items():
                        results[loads[name].workload.name][name].append(run.cpu_per_call * 1e6)
                    finished += loads.values()
        for fleet in fleets:
            check_usage(fleet, (load for load in finished if load.server.name == fleet.name))
    return results


@contextmanager
def _new_proxies(rig: Rig, fleets: list[Fleet]) -> Iterator[list[Server]]:
    """Starts the proxies afresh, since memory layout makes each process a bit faster or slower."""
    proxies = [peer(rig.folder, rig.upstream.port) for peer in (peers.nginx, peers.caddy)]
    proxies += [fleet.gateway(rig.upstream.port) for fleet in fleets]
    random.shuffle(proxies)
    with ExitStack() as stack:
        yield [stack.enter_context(proxy) for proxy in proxies]


def _warm_up(calls: Iterable[Load], turns: Iterable[Load]) -> None:
    """Uses every key for a call, and then every connection for a turn, on all proxies at once."""
    with ThreadPoolExecutor() as pool:
        list(pool.map(Load.warm_up, calls))
        list(pool.map(lambda load: load.run(0), turns))
