import pytest


@pytest.fixture
def before(start):
    """Keyturn in front of these upstreams, and a key. A bare server is one with `models: auto`."""

    def described(it):
        if not isinstance(it, dict):
            return {"url": it.url, "models": "auto"}
        servers = it["url"] if isinstance(it["url"], list) else [it["url"]]
        return {**it, "url": [getattr(server, "url", server) for server in servers]}

    async def before(settings=(), **upstreams):
        upstreams = {name: described(it) for name, it in upstreams.items()}
        stack = await start(upstreams=upstreams, **dict(settings))
        return stack, await stack.new_key()

    return before
