"""What a running installation says about its data. A release and the present tree are asked alike."""

import jwt

from tests.support.stack import CHAT, HELLO

# The time of the answer, and a count that a new built-in role would raise.
_PASSING_FIELDS = ("timestamp", "total")
_PASSING_CLAIMS = ("iat", "nbf", "exp", "jti")


async def answers(stack, questions):
    found = {}
    for question in questions:
        answer = await stack.fetch("GET", stack.admin_url + question["path"], question["secret"])
        assert answer.status == 200, (question["path"], answer.body)
        body = answer.json
        found[question["path"]] = (
            _without(body, _PASSING_FIELDS) if isinstance(body, dict) else body
        )
    return found


async def outcomes(stack, upstream, calls):
    """For each call, its verdict and what the upstream learned from a token that it verified."""
    key_set = jwt.PyJWKSet.from_dict((await stack.call(None, "/.well-known/jwks.json", "GET")).json)
    found = {}
    for name, call in calls.items():
        found[name] = {"verdict": await verdict_of(stack, **call)}
        if found[name]["verdict"] == 200:
            token = upstream.last.token
            public_key = key_set[jwt.get_unverified_header(token)["kid"]]
            # PyJWT would read the real clock.
            untimed = {f"verify_{it}": False for it in ("iat", "nbf", "exp")}
            claims = jwt.decode(token, public_key, ["ES256"], untimed, audience="default")
            claims["scope"] = claims["scope"].split()
            found[name]["claims"] = _without(claims, _PASSING_CLAIMS)
    return found


async def verdict_of(stack, secret, path=CHAT, model=HELLO["model"], headers=None):
    return await stack.verdict(secret, path, json={**HELLO, "model": model}, headers=headers)


def _without(document, names):
    return {name: it for name, it in document.items() if name not in names}
