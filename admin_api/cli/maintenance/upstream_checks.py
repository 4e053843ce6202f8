"""The checks that `keyturn check` runs on every upstream server, every alias and their prices."""

import asyncio
import time
from collections.abc import Awaitable, Iterator

from gateway.config.schema import AliasTarget, Settings
from gateway.config.values import UpstreamAddress
from gateway.domain.calls import NO_USAGE
from gateway.domain.errors import SetupError
from gateway.http.errors import HttpError
from gateway.llm.names import ModelNames
from gateway.llm.pricing.price import PLAIN_ORDER
from gateway.llm.pricing.prices import PriceList
from gateway.upstreams.catalogue import models_of
from gateway.upstreams.probes import NoModelList, ProbeFailed, probing
from gateway.upstreams.servers import Server, Upstream

Servers = dict[str, list[Server]]  # the reachable ones, by upstream


def upstream_checks(settings: Settings) -> Iterator[tuple[str, Awaitable[str]]]:
    reachable: Servers = {name: [] for name in settings.upstreams}
    probes = []
    for name, upstream in settings.upstreams.items():
        for address in upstream.url:
            probes.append(probe := asyncio.create_task(_server(settings, name, address, reachable)))
            yield f"upstream {name}", probe
    for name, targets in settings.aliases.items() if probes else ():
        yield f"alias {name}", _alias(targets, probes, reachable)
    if probes and settings.has_prices:
        yield "prices", _prices(settings, probes, reachable)


async def _server(
    settings: Settings, name: str, address: UpstreamAddress, reachable: Servers
) -> str:
    upstream = Upstream(name, settings)
    server, found = Server(upstream, address), "accepts connections"
    try:
        (await server.pool.dial()).abort()
        async with probing(server) as probe:
            if path := upstream.settings.health_path:
                await probe.check_path(path)
            if settings.chooses_by_model or settings.has_prices or upstream.uses_an_account:
                form, entries = await probe.find_list()
                server.models = ModelNames(entries[form.listing.entries])
                found = f"lists {len(server.models)} model{'s' * (len(server.models) != 1)}"
    except NoModelList as problem:
        if problem.is_a_refusal and upstream.settings.auth == "jwt":
            found += "; only a running gateway has the token to ask for its models"
        elif probe.credential_refusal and upstream.uses_an_account:
            raise ProbeFailed(f"{problem}, at {server.url}; check its credential") from None
        elif upstream.is_auto or (problem.is_a_refusal and settings.chooses_by_model):
            raise ProbeFailed(f"{problem}, at {server.url}") from None
    except (ProbeFailed, HttpError) as problem:
        raise ProbeFailed(f"{problem}, at {server.url}") from None
    reachable[name].append(server)
    return f"{server.url} {found}"


async def _alias(
    targets: list[AliasTarget], probes: list[asyncio.Task[str]], reachable: Servers
) -> str:
    await asyncio.wait(probes)
    if problems := [problem for target in targets if (problem := _problem_with(target, reachable))]:
        start = "it leads nowhere: " * (len(problems) == len(targets))
        raise SetupError(start + "; ".join(problems))
    return "leads to " + ", then ".join(
        f"{target.model} on {target.upstream}" for target in targets
    )


def _problem_with(target: AliasTarget, reachable: Servers) -> str | None:
    if not (servers := reachable[target.upstream]):
        return f"no server of {target.upstream} answers"
    allowed = servers[0].upstream.allowed
    if allowed is not None and target.model in allowed:
        return None
    has_lists = any(server.models is not None for server in servers)
    if any(server.names_of(target.model) for server in servers) or not (has_lists or allowed):
        return None
    return f"{target.upstream} does not list {target.model}"


async def _prices(settings: Settings, probes: list[asyncio.Task[str]], reachable: Servers) -> str:
    """Names the models that a budget would refuse. That may be what the operator wants."""
    await asyncio.wait(probes)
    prices, now, unpriced, count = PriceList(settings), time.time(), [], 0
    for name, upstream in settings.upstreams.items():
        servers = reachable[name] or [Server(Upstream(name, settings), upstream.url[0])]
        targets = [target for alias in settings.aliases.values() for target in alias]
        served = {model: server for server in servers for model in models_of(server.upstream)}
        served |= {target.model: servers[0] for target in targets if target.upstream == name}
        models = {server.names_of(model) or (model,) for model, server in served.items()}
        count += len(models)
        for names in sorted(models):
            price = prices.price(name, names, now)
            if price is None or not (
                price.is_flat or price.estimate(PLAIN_ORDER, NO_USAGE) is not None
            ):
                unpriced.append(f"{names[0]} on {name}")
    if unpriced:
        return f"a budget refuses these models, which have no price: {', '.join(unpriced)}"
    if count == 1:
        return "the one model that is known to be served has a price"
    return f"each of the {count} models that are known to be served has a price"
