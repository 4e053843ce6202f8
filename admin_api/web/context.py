"""What a request handler can reach: the services, and who is calling."""

import hmac

from aiohttp import web
from yarl import URL

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.people import identity
from admin_api.web.user_slots import acquire_slot
from gateway.auth.credentials import KEY_HEADERS, read_secrets
from gateway.domain.addresses import Networks, parse_address, trace_client
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import LONGEST_SECRET
from gateway.domain.rules import Client

CORE = web.AppKey("core", Core)
ACTOR = web.RequestKey("actor", Actor)
TRUSTED_PROXIES = web.AppKey("trusted_proxies", Networks)
# Made anew at each start, and left in the data folder for the `keyturn` command to find.
LOCAL_TOKEN = web.AppKey("local_token", str)


def client_of(request: web.Request) -> Client:
    forwarded_for = request.headers.getall("X-Forwarded-For", ())
    peer = parse_address(request.remote or "")
    address = trace_client(peer, forwarded_for, request.config_dict[TRUSTED_PROXIES])[0]
    headers = request.raw_headers

    def header_values(wanted: bytes) -> list[bytes]:
        return [value for name, value in headers if name.lower() == wanted]

    return Client(address, request.method, header_values)


def base_url(request: web.Request) -> str:
    """The address that the caller used, which a trusted proxy may know better."""
    scheme, host = request.scheme, request.host
    if parse_address(request.remote or "") in request.config_dict[TRUSTED_PROXIES]:
        scheme = request.headers.get("X-Forwarded-Proto", scheme)
        host = request.headers.get("X-Forwarded-Host", host)
    return f"{scheme}://{host}"


def admin_url(request: web.Request) -> str:
    return request.config_dict[CORE].settings.admin_public_url or base_url(request)


def gateway_url(request: web.Request) -> str:
    settings = request.config_dict[CORE].settings
    scheme, host = "https" if settings.tls else "http", URL(base_url(request)).host
    guess = URL.build(scheme=scheme, host=host or "localhost", port=settings.listen.port)
    return (settings.public_url or str(guess)).rstrip("/").removesuffix("/v1")


def secret_of(request: web.Request) -> bytes:
    """Reads the caller's secret. It ignores Basic, which a browser sends even across sites."""
    sent = [
        (name, value)
        for name, value in request.raw_headers
        if name.lower() in KEY_HEADERS and value[:6].lower() != b"basic "
    ]
    secret = read_secrets(lambda wanted: [value for name, value in sent if name.lower() == wanted])[
        0
    ]
    if len(secret) > LONGEST_SECRET:
        raise Refusal(Code.INVALID_KEY)
    return secret


async def actor_of(request: web.Request) -> Actor:
    secret, client = secret_of(request), client_of(request)
    if hmac.compare_digest(secret, request.config_dict[LOCAL_TOKEN].encode()):
        request[ACTOR] = Actor("local", address=client.address)
    else:
        request[ACTOR] = await identity.identify(request.config_dict[CORE], secret, client)
    await acquire_slot(request, request[ACTOR])
    return request[ACTOR]
