import pytest


@pytest.fixture
def start_raw(start, raw_upstream):
    """Keyturn in front of the raw upstream, and a key."""

    async def start_raw(upstream_options=(), **settings):
        upstreams = {"default": {"url": raw_upstream.url, **dict(upstream_options)}}
        stack = await start(upstreams=upstreams, unlisted_routes="allow", **settings)
        return stack, await stack.new_key()

    return start_raw


@pytest.fixture
async def raw(start_raw):
    return await start_raw()
