"""CPU, throughput and added latency of a plain call, beside the peers."""

from contextlib import ExitStack
from functools import partial
from statistics import median, quantiles

from bench import calls, peers, report
from bench.fleet import CONTENT_RULES
from bench.load import Load, Run, latencies
from bench.rig import Rig

_RATE = 200
_HOT, _MANY = "Keyturn, one key", "Keyturn, 10,000 keys"
_SDK = ", SDK call"
_LUA = "nginx, Lua and Redis"


def measure(rig: Rig) -> str:
    with ExitStack() as stack:
        loads = _start(rig, stack)
        for load in loads.values():
            load.warm_up()
        redis_cpu: dict[str, list[float]] = {name: [] for name in loads}

        def saturate(name: str) -> Run:
            before = _cpu_of_redis(rig)
            run = loads[name].run(rig.seconds)
            redis_cpu[name].append((_cpu_of_redis(rig) - before) / run.requests)
            return run

        runs = rig.interleave({name: partial(saturate, name) for name in loads})
        fast_enough = [it for it in loads if median(run.per_second for run in runs[it]) > 2 * _RATE]
        added = _added_latency(rig, {name: loads[name] for name in fast_enough})
    cpu = {name: [run.cpu_each * 1e6 for run in some] for name, some in runs.items()}
    (rig.folder / "performance.svg").write_text(report.chart({it: median(cpu[it]) for it in cpu}))
    headings = ("Proxy", "CPU, µs", "Against Caddy", "Requests a second", "Redis CPU, µs")
    rows = [
        (
            name,
            f"{median(cpu[name]):,.0f}",
            report.ratio(cpu[name], cpu["Caddy" + _SDK * name.endswith(_SDK)]),
            f"{median(run.per_second for run in runs[name]):,.0f}",
            f"{median(redis_cpu[name]) * 1e6:.0f}" if "Redis" in name or "Keyturn" in name else "",
            *added.get(name, ("too slow", "too slow")),
        )
        for name in loads
    ]
    redis = {
        f"Redis CPU against the Lua peer's: {it}": report.ratio(redis_cpu[it], redis_cpu[_LUA])
        for it in loads
        if "Keyturn" in it
    }
    table = report.table((*headings, "Added p50, ms", "Added p99, ms"), rows)
    return f"{table}\n\n{report.figures(redis)}"


def _start(rig: Rig, stack: ExitStack) -> dict[str, Load]:
    fleet = stack.enter_context(rig.fleet())
    secrets = fleet.add_keys(10_000)
    requests = [calls.request(it) for it in secrets]
    rig.valkey.client.set(f"key:{secrets[0]}", "active")
    others = (
        peers.nginx(rig.folder, rig.upstream),
        peers.nginx_with_lua(rig.folder, rig.upstream, rig.valkey.port),
        peers.caddy(rig.folder, rig.upstream),
    )
    loads = {it.name: Load(it, requests[:1]) for it in map(stack.enter_context, others)}
    for name, some in ((_HOT, requests[:1]), (_MANY, requests)):
        loads[name] = Load(stack.enter_context(fleet.gateway(rig.upstream)), some)
    from_the_sdk = [calls.sdk_request(*fleet.add_keys(1, **CONTENT_RULES))]
    loads["Caddy" + _SDK] = Load(loads["Caddy"].server, from_the_sdk)
    loads["Keyturn" + _SDK] = Load(loads[_HOT].server, from_the_sdk)
    unalike = [calls.request(secrets[0], headers=f"X-Turn: {it}\r\n") for it in range(10_000)]
    loads["Keyturn, no two heads alike"] = Load(loads[_HOT].server, unalike)
    if rig.earlier:
        server = stack.enter_context(fleet.gateway(rig.upstream, rig.earlier))
        loads["The other Keyturn"] = Load(server, requests[:1])
    if rig.litellm:
        server = stack.enter_context(peers.litellm(rig.folder, rig.upstream, rig.litellm))
        # Few connections, or the calls that wrk abandons would be a large part of its work.
        loads[server.name] = Load(server, [calls.request(peers.LITELLM_KEY)], connections=4)
    return loads


def _cpu_of_redis(rig: Rig) -> float:
    used = rig.valkey.client.info("cpu")
    return float(used["used_cpu_sys"] + used["used_cpu_user"])


def _added_latency(rig: Rig, loads: dict[str, Load]) -> dict[str, list[str]]:
    def percentiles(port: int, load: Load) -> list[float]:
        return quantiles(latencies(port, load.requests, _RATE, rig.seconds), n=100)

    runs = {name: partial(percentiles, load.server.port, load) for name, load in loads.items()}
    found = rig.interleave({"direct": partial(percentiles, rig.upstream, loads[_HOT]), **runs})

    def added(name: str, percent: int) -> float:
        pairs = zip(found[name], found["direct"], strict=True)
        return median(via[percent - 1] - direct[percent - 1] for via, direct in pairs)

    return {name: [f"{added(name, it) * 1e3:.2f}" for it in (50, 99)] for name in loads}
