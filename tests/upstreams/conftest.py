import pytest


@pytest.fixture
def before(start):
    """Keyturn in front of these upstreams, and a key. A bare server is one with `models: auto`."""

    def described(upstream):
        if not isinstance(upstream, dict):
            return {"url": upstream.url, "models": "auto"}
        servers = upstream["url"] if isinstance(upstream["url"], list) else [upstream["url"]]
        return {**upstream, "url": [getattr(server, "url", server) for server in servers]}

    async def before(settings=(), **upstreams):
        upstreams = {name: described(upstream) for name, upstream in upstreams.items()}
        stack = await start(upstreams=upstreams, **dict(settings))
        return stack, await stack.new_key()

    return before
