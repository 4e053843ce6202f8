"""For tests with several upstreams."""

from tests.support.stack import HELLO


def asking(model, **more):
    return {**HELLO, "model": model, **more}


def alias(*targets):
    """Each target is `upstream:model`."""
    return [dict(zip(("upstream", "model"), it.split(":", 1), strict=True)) for it in targets]


def paid(server, **more):
    return {"url": server, "auth": "static", "credential": "paid-secret", **more}


async def listed(stack, key, path="/v1/models"):
    answer = await stack.call(key, path, "GET")
    return [it["id"] for it in answer.json["data"]] if answer.status == 200 else answer.verdict
