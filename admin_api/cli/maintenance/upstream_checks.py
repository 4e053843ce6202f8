"""The checks that `keyturn check` runs on every upstream server and every alias."""

import asyncio
from collections.abc import Awaitable, Iterator

from gateway.config.schema import AliasTarget, Settings
from gateway.config.values import UpstreamAddress
from gateway.domain.errors import SetupError
from gateway.domain.models import without_default_tag
from gateway.http.errors import HttpError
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
            if settings.chooses_by_model:
                form, entries = await probe.find_list()
                server.models = {
                    without_default_tag(entry): entry for entry in entries[form.listing.entries]
                }
                found = f"lists {len(server.models)} model{'s' * (len(server.models) != 1)}"
    except NoModelList as problem:
        if problem.is_a_refusal and upstream.settings.auth == "jwt":
            found += "; only a running gateway has the token to ask for its models"
        elif upstream.is_auto or problem.is_a_refusal:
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
    allowed, name = servers[0].upstream.allowed, without_default_tag(target.model)
    if allowed is not None and target.model in allowed:
        return None
    lists = [server.models for server in servers if server.models is not None]
    if any(name in names for names in lists) or not (lists or allowed):
        return None
    return f"{target.upstream} does not list {target.model}"
