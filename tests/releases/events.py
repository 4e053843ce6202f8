"""Makes an installation send every type of event."""

import base64
from datetime import UTC, datetime

from standardwebhooks import Webhook

from tests.releases.peers import PEERS
from tests.support.waiting import eventually

WEBHOOK_SECRET = "whsec_" + base64.b64encode(b"a secret of thirty-two bytes....").decode()
EVERY_EVENT, SLACK = "/hooks/every-event", "/hooks/slack"
WEBHOOKS = [
    {"url": PEERS + EVERY_EVENT, "secret": WEBHOOK_SECRET},
    {"url": PEERS + SLACK, "format": "slack", "events": ["budget.*", "upstream.*"]},
]
_HEALTH_PATHS = {name: f"/health/{name}" for name in ("recovers", "stays-down")}
FAILING_PATHS = tuple(_HEALTH_PATHS.values())
FAILING_UPSTREAMS = {
    name: {"url": PEERS, "models": [name], "health_path": path}
    for name, path in _HEALTH_PATHS.items()
}


async def send_every_type(stack, peers):
    """Needs `WEBHOOKS`, a price for chat, and `FAILING_UPSTREAMS` that have failed since the start."""
    await stack.new_user("alerts", kind="service", limits={"tokens_per_month": 1})
    project = {"name": "alerts", "members": ["alerts"], "limits": {"cost_total": 0.25}}
    await stack.ok("POST", "/projects", project)
    fields = {"owner": "alerts", "project": "alerts", "limits": {"requests_per_month": 1}}
    assert await stack.verdict(await stack.new_key(name="spent", expires_in="6d", **fields)) == 200
    replaced = await stack.new_key(name="replaced")
    for action in ("rotate", "revoke"):
        await stack.ok("POST", f"/keys/{replaced['id']}/{action}")
    await stack.ok("POST", "/webhooks/test")

    await delivered(stack, "upstream.down", upstream="recovers")
    peers.failing.remove(_HEALTH_PATHS["recovers"])
    await delivered(stack, "upstream.up")
    await delivered(stack, "key.expiring", name="spent")
    for holder, name in (("key", "spent"), ("owner", "alerts"), ("project", "alerts")):
        for event in ("budget.warning", "budget.spent"):
            await delivered(stack, event, holder=holder, name=name)


def is_signed(request):
    """The library's own check would read the real clock."""
    headers = request.headers
    sent_at = datetime.fromtimestamp(int(headers["webhook-timestamp"]), UTC)
    signature = Webhook(WEBHOOK_SECRET).sign(headers["webhook-id"], sent_at, request.body.decode())
    return signature in headers["webhook-signature"].split()


async def delivered(stack, event, **data):
    """Waits until such an event has reached a webhook."""

    async def has_arrived():
        page = await stack.ok("GET", f"/webhooks/deliveries?limit=1000&q={event}")
        found = [delivery for delivery in page["items"] if data.items() <= delivery["data"].items()]
        return found and all(delivery["status"] == "delivered" for delivery in found)

    await eventually(has_arrived)
