"""What a running installation says about its data. A release and the present tree are asked alike."""

import jwt

from tests.support.stack import CHAT, HELLO, PASSWORD
from tests.support.visitor import Visitor

# The time of the answer, and a count that a new built-in role would raise.
_PASSING_FIELDS = ("timestamp", "total")
_PASSING_CLAIMS = ("iat", "nbf", "exp", "jti")
_AUDIENCES = ("default", "paid", "replicas")


async def answers(stack, questions):
    found = {}
    for question in questions:
        site = stack.url if question["path"].startswith("/_keyturn/") else stack.admin_url
        answer = await stack.fetch("GET", site + question["path"], question["secret"])
        assert answer.status == 200, (question["path"], answer.body)
        body = answer.json
        found[question["path"]] = (
            _without(body, _PASSING_FIELDS) if isinstance(body, dict) else body
        )
    return found


async def outcomes(stack, peers, calls):
    """For each call, its verdict and what the upstream learned from a token that it verified."""
    key_set = jwt.PyJWKSet.from_dict((await stack.call(None, "/.well-known/jwks.json", "GET")).json)
    found = {}
    for name, call in calls.items():
        request = dict(call)
        if workload := request.pop("claims", None):
            request["secret"] = peers.token(**workload)
        found[name] = {"verdict": await verdict_of(stack, **request)}
        if found[name]["verdict"] == 200:
            token = peers.last.token
            public_key = key_set[jwt.get_unverified_header(token)["kid"]]
            # PyJWT would read the real clock.
            untimed = {f"verify_{claim}": False for claim in ("iat", "nbf", "exp")}
            claims = jwt.decode(token, public_key, ["ES256"], untimed, audience=_AUDIENCES)
            claims["scope"] = claims["scope"].split()
            found[name]["claims"] = _without(claims, _PASSING_CLAIMS)
            found[name]["target"] = peers.last.target
    return found


async def verdict_of(stack, secret, path=CHAT, model=HELLO["model"], method="POST", **options):
    if method == "POST":
        options.setdefault("json", {**HELLO, "model": model})
    response = await stack.call(secret, path, method, **options)
    if response.status == 200 and "error" in response.json:  # as JSON-RPC refuses
        return response.error["data"]["code"]
    return response.verdict


async def accept_invitation(stack, token):
    visitor, page = Visitor(stack), f"/invitation/{token}"
    assert (await visitor.send("GET", page)).status == 200
    accepted = await visitor.send("POST", page, password=PASSWORD, repeated=PASSWORD)
    assert accepted.status == 200


def _without(document, names):
    return {name: value for name, value in document.items() if name not in names}
