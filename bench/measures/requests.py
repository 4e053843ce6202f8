"""Throughput, added latency and Redis's CPU for a call, beside all the peers."""

from contextlib import ExitStack
from functools import partial
from statistics import median, quantiles

from bench import peers, report
from bench.audit import check_usage
from bench.fleet import Fleet
from bench.load import Load, Run
from bench.rig import KEYTURN, Rig
from bench.workloads import CALL

_RATE = 200
_MANY_KEYS = f"{KEYTURN}, 10,000 keys"
_LUA = "nginx, Lua and Redis"
_HEADINGS = "Proxy", "CPU, µs", "Against Caddy", "Calls a second", "Redis CPU, µs"
_LATENCY_HEADINGS = "Added p50, ms", "Added p99, ms"


def measure(rig: Rig) -> str:
    with rig.fleet() as fleet, ExitStack() as stack:
        loads = _start(rig, fleet, stack)
        for load in loads.values():
            load.warm_up()
        redis_cpu: dict[str, list[float]] = {name: [] for name in loads}

        def saturate(name: str) -> Run:
            before = _cpu_of_redis(fleet)
            run = loads[name].run(rig.seconds)
            redis_cpu[name].append((_cpu_of_redis(fleet) - before) / run.calls)
            return run

        runs = rig.interleave({name: partial(saturate, name) for name in loads})
        rates = {name: median(run.calls_per_second for run in runs[name]) for name in loads}
        fast_enough = {name: loads[name] for name in loads if rates[name] > 2 * _RATE}
        added = _added_latency(rig, fast_enough)
        check_usage(fleet, (loads[KEYTURN], loads[_MANY_KEYS]))
    cpu = {name: [run.cpu_per_call * 1e6 for run in runs[name]] for name in loads}
    rows = [
        (
            name,
            f"{median(cpu[name]):,.0f}",
            report.ratio(cpu[name], cpu["Caddy"]),
            f"{rates[name]:,.0f}",
            f"{median(redis_cpu[name]) * 1e6:.0f}" if name in (_LUA, KEYTURN, _MANY_KEYS) else "",
            *added.get(name, ("too slow", "too slow")),
        )
        for name in loads
    ]
    return report.table((*_HEADINGS, *_LATENCY_HEADINGS), rows)


def _start(rig: Rig, fleet: Fleet, stack: ExitStack) -> dict[str, Load]:
    secrets, upstream = fleet.add_users_with_keys(), rig.upstream.port
    fleet.valkey.client.mset({f"key:{secret}": "active" for secret in secrets})
    proxies = (
        peers.nginx(rig.folder, upstream),
        peers.nginx_with_lua(rig.folder, upstream, fleet.valkey.port),
        peers.caddy(rig.folder, upstream),
        fleet.gateway(upstream),
    )
    loads = {proxy.name: Load(proxy, CALL, secrets) for proxy in map(stack.enter_context, proxies)}
    many_secrets = fleet.add_users_with_keys(keys=10_000)
    loads[_MANY_KEYS] = Load(stack.enter_context(fleet.gateway(upstream)), CALL, many_secrets)
    if rig.litellm:
        server = stack.enter_context(peers.litellm(rig.folder, upstream, rig.litellm))
        loads[server.name] = Load(server, CALL, [peers.LITELLM_KEY], rewrites_responses=True)
    return loads


def _cpu_of_redis(fleet: Fleet) -> float:
    used = fleet.valkey.client.info("cpu")
    return float(used["used_cpu_sys"] + used["used_cpu_user"])


def _added_latency(rig: Rig, loads: dict[str, Load]) -> dict[str, list[str]]:
    def percentiles(load: Load) -> list[float]:
        return quantiles(load.latencies(_RATE, rig.seconds), n=100)

    routes = {"direct": Load(rig.upstream, CALL, ["unchecked"]), **loads}
    rounds = rig.interleave({name: partial(percentiles, load) for name, load in routes.items()})

    def added(name: str, percent: int) -> float:
        pairs = zip(rounds[name], rounds["direct"], strict=True)
        return median(proxied[percent - 1] - direct[percent - 1] for proxied, direct in pairs)

    return {name: [f"{added(name, percent) * 1e3:.2f}" for percent in (50, 99)] for name in loads}
