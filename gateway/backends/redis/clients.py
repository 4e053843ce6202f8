"""A redis-py client for a single server, a Sentinel service or a cluster.

None of them retries: a script whose reply was lost may have run.
"""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from redis.asyncio import Redis, RedisCluster, Sentinel
from redis.asyncio.cluster import ClusterNode
from redis.asyncio.connection import parse_url
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

TIMEOUT = 1.0

_OPTIONS: dict[str, Any] = {
    "retry": Retry(NoBackoff(), 0),
    # Callers set a deadline for the whole call. This one is for subscribing, and for a node that
    # a cluster client passes over.
    "socket_connect_timeout": 5 * TIMEOUT,
    "socket_timeout": None,
    # Callers bound their own parallelism. A full pool would raise, and look like an outage.
    "max_connections": 10_000,
}


class Clients(NamedTuple):
    commands: Redis | RedisCluster
    subscribers: Iterator[Redis]  # to try in turn
    all: list[Redis | RedisCluster]


def clients_for(url: str) -> Clients:
    """Builds the clients without connecting. Raises `TypeError` or `ValueError` for a bad URL."""
    parts = urlsplit(url)
    scheme, _, topology = parts.scheme.partition("+")
    if not topology:
        if scheme != "unix":
            int(parts.path.strip("/") or 0)  # redis-py would take any other text for database 0
        client = Redis.from_url(url, **_OPTIONS)
        client.connection_pool.make_connection()  # type: ignore[no-untyped-call]  # checks options
        return Clients(client, itertools.repeat(client), [client])

    login, at, hosts = parts.netloc.rpartition("@")
    from_url: dict[str, Any] = dict(parse_url(f"{scheme}://{login}{at}host?{parts.query}"))
    sentinel_password = from_url.pop("sentinel_password", None)
    options = {**_OPTIONS, **from_url, "ssl": scheme == "rediss"}
    for name in ("host", "connection_class"):
        options.pop(name, None)
    default_port = 26379 if topology == "sentinel" else 6379
    seeds = [
        (address.hostname or "", address.port or default_port)
        for address in (urlsplit("//" + host) for host in hosts.split(","))
    ]

    if topology == "cluster":
        cluster = RedisCluster(
            startup_nodes=[ClusterNode(*seed) for seed in seeds],
            dynamic_startup_nodes=False,
            **options,
        )
        # Any node hears what is published on any other.
        nodes = [Redis(host=host, port=port, **options) for host, port in seeds]
        return Clients(cluster, itertools.cycle(nodes), [cluster, *nodes])

    service, _, database = parts.path.strip("/").partition("/")
    if not service:
        raise ValueError("no service name")
    # Short, so that a dead sentinel leaves time to ask the next.
    quick = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), TIMEOUT / 4)
    to_sentinels = {**options, **quick, "username": None, "password": sentinel_password}
    sentinel = Sentinel(seeds, sentinel_kwargs=to_sentinels)
    primary = sentinel.master_for(unquote(service), db=int(database or 0), **options)
    return Clients(primary, itertools.repeat(primary), [primary, *sentinel.sentinels])
