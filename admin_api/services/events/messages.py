"""An event as a request: signed as Standard Webhooks has it, or as a line for Slack."""

import hmac
import html
from base64 import b64encode

import orjson

from admin_api.store.rows import Row
from gateway.config.schema import WebhookSettings
from gateway.config.values import signing_key_in
from gateway.domain.money import spell_amount
from gateway.domain.times import rfc3339

SAMPLE = "webhook.test"

_SENTENCES = {
    "budget.warning": "The {holder} {name} has used {used} of its {limit_name}, which is {limit}.",
    "budget.spent": "The {holder} {name} has reached its {limit_name} of {limit}.",
    "key.expiring": "The key {name} of {owner} expires at {expires_at}.",
    "key.created": "The key {name} was created for {owner}.",
    "key.rotated": "The key {name} of {owner} was rotated.",
    "key.revoked": "The key {name} of {owner} was revoked.",
    "key.unusual new_network": "The key {name} of {owner} was used from a new network, {network}.",
    "key.unusual spike": (
        "The key {name} of {owner} has used far more than usual on {day}: {unit} {used:,}, "
        "against at most {usual:,} a day in the week before."
    ),
    "upstream.down": "{url}, a server of {upstream}, is down: {cause}",
    "upstream.up": "{url}, a server of {upstream}, is back.",
    SAMPLE: "This is a test of Keyturn's webhook.",
}


def sentence(event: Row) -> str:
    data = dict(event["data"])
    if currency := data.get("currency"):
        data |= {name: spell_amount(data[name], currency) for name in ("used", "limit")}
    if data.get("model"):
        data["limit_name"] += f" for {data['model']}"
    kind = f"{event['type']} {data.get('reason', '')}".strip()
    return _SENTENCES.get(kind, kind).format_map(data)


def request_for(webhook: WebhookSettings, event: Row, now: float) -> tuple[dict[str, str], bytes]:
    """Returns the headers and the body of the request that delivers an event."""
    if webhook.format == "slack":
        # Escaped, so that a key's name cannot call a whole channel or pose as a link.
        body = orjson.dumps({"text": html.escape(sentence(event), quote=False)})
    else:
        at = rfc3339(event["created_at"])
        body = orjson.dumps({"type": event["type"], "timestamp": at, "data": event["data"]})
    headers = {"Content-Type": "application/json", "User-Agent": "keyturn"}
    headers |= {"webhook-id": event["id"], "webhook-timestamp": str(int(now))}
    if webhook.secret is not None:
        signed = f"{event['id']}.{int(now)}.".encode() + body
        digest = hmac.digest(signing_key_in(webhook.secret), signed, "sha256")
        headers["webhook-signature"] = "v1," + b64encode(digest).decode()
    return headers, body
