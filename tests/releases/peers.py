"""One server that stands in for all that Keyturn calls: upstreams, an issuer and receivers."""

import json
import uuid

import jwt
from aiohttp import web
from cryptography.hazmat.primitives.asymmetric import ec
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest
from yarl import URL

from tests.support.upstream import FakeUpstream, Received
from tests.support.visitor import Visitor

# Saved settings have this in place of the server's URL, whose port differs in each run.
PEERS = "{peers}"
CLIENT_ID = "keyturn"
_YEAR_9999 = 253_370_764_800


class Peers(FakeUpstream):
    """`received` has only the requests that a gateway forwarded."""

    def __init__(self):
        super().__init__()
        self.deliveries, self.probes, self.spans = [], [], []
        self.failing = set()  # paths that answer 503
        self._signing_key = ec.generate_private_key(ec.SECP256R1())

    def application(self):
        app = web.Application()
        app.router.add_route("*", "/issuer/{path:.*}", self._as_issuer)
        app.router.add_post("/hooks/{name}", self._as_webhook)
        app.router.add_post("/v1/traces", self._as_collector)
        app.router.add_route("*", "/{path:.*}", self._as_upstream)
        return app

    def filled_in(self, settings):
        return json.loads(json.dumps(settings).replace(PEERS, self.url))

    def delivered_to(self, path):
        return [delivery for delivery in self.deliveries if delivery.target == path]

    def token(self, **claims):
        """It is valid at any time, so that it needs no clock."""
        usual = {"iss": self.url + "/issuer", "aud": CLIENT_ID, "exp": _YEAR_9999}
        return jwt.encode(usual | claims, self._signing_key, "ES256")

    async def sign_in(self, stack, **claims):
        """Returns the status of the callback."""
        browser = Visitor(stack)
        asked = URL((await browser.send("GET", "/auth/oidc/login")).headers["Location"]).query
        code = self.token(nonce=asked["nonce"], **claims)
        callback = f"/auth/oidc/callback?state={asked['state']}&code={code}"
        return (await browser.send("GET", callback)).status

    async def _as_issuer(self, request):
        url = self.url + "/issuer"
        if request.method == "POST":  # a code is the ID token that it stands for
            return web.json_response({"id_token": (await request.post())["code"]})
        if request.path.endswith("/keys"):
            key = jwt.algorithms.ECAlgorithm.to_jwk(self._signing_key.public_key(), True)
            return web.json_response({"keys": [key]})
        endpoints = {f"{name}_endpoint": f"{url}/{name}" for name in ("authorization", "token")}
        return web.json_response({"issuer": url, "jwks_uri": url + "/keys", **endpoints})

    async def _as_webhook(self, request):
        if request.path in self.failing:
            return web.Response(status=503)
        self.deliveries.append(await _received(request))
        return web.Response()

    async def _as_collector(self, request):
        for resource in ExportTraceServiceRequest.FromString(await request.read()).resource_spans:
            self.spans += [span for scope in resource.scope_spans for span in scope.spans]
        return web.Response(content_type="application/x-protobuf")

    async def _as_upstream(self, request):
        if request.path in self.failing:
            return web.Response(status=503)
        if request.headers.get("User-Agent") == "keyturn":
            self.probes.append(await _received(request))
            return web.json_response({"data": []})
        return await self._handle(request)

    async def respond(self, request):
        id = uuid.uuid4().hex
        if request.path.endswith("/sse"):
            event = f"event: endpoint\ndata: /messages/?session_id={id}\n\n"
            return web.Response(text=event, content_type="text/event-stream")
        if request.path.endswith(("/mcp", "/messages/")):
            opens = (await request.json())["method"] == "initialize"
            headers = {"Mcp-Session-Id": id} if opens else {}
            return web.json_response({"jsonrpc": "2.0", "id": 1, "result": {}}, headers=headers)
        if request.path.endswith("/v1/responses"):  # under a replica's base path too
            usage = {"input_tokens": 11, "output_tokens": 7}
            return web.json_response({"id": f"resp_{id}", "object": "response", "usage": usage})
        return await super().respond(request)


def tool_call(name):
    return {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": name}}


async def _received(request):
    return Received(request.method, request.raw_path, request.headers, await request.read())
