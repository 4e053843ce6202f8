"""For tests with several upstreams."""

from tests.support.stack import HELLO


def request_for(model, **more):
    return {**HELLO, "model": model, **more}


def alias(*targets):
    """Each target is `upstream:model`."""
    return [
        dict(zip(("upstream", "model"), target.split(":", 1), strict=True)) for target in targets
    ]


def paid(server, **more):
    return {"url": server, "auth": "static", "credential": "paid-secret", **more}


async def listed(stack, key, path="/v1/models"):
    response = await stack.call(key, path, "GET")
    return (
        [model["id"] for model in response.json["data"]]
        if response.status == 200
        else response.verdict
    )
