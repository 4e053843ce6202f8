"""Requests to a gateway and to the admin app's OAuth endpoints."""

import json
from http.client import HTTPException
from ipaddress import ip_address
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from gateway.domain.errors import SetupError

_TIMEOUT = 30


class Response(NamedTuple):
    status: int
    document: dict[str, Any]  # empty unless the body is a JSON object

    @property
    def problem(self) -> str:
        error = self.document.get("error")
        message = error.get("message") if isinstance(error, dict) else error
        return str(self.document.get("error_description") or message or f"status {self.status}")


class _NoRedirects(HTTPRedirectHandler):
    """A redirect would take the credential to another address."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


def is_this_machine(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def checked_url(text: str) -> str:
    """An address as a person may paste it: with no scheme, or with the path of an API or a page."""
    text = text.strip()
    try:
        if "://" not in text:
            text = f"{'http' if is_this_machine(f'//{text}') else 'https'}://{text}"
        url = urlsplit(text)
        if url.scheme not in ("http", "https") or not url.hostname or url.username:
            raise ValueError
    except ValueError:
        raise SetupError("Expected an address such as https://llm.example.com.") from None
    path = url.path.partition("/console")[0].rstrip("/").removesuffix("/v1")
    return f"{url.scheme}://{url.netloc}{path}"


def send(
    url: str, secret: str = "", *, body: object = None, form: dict[str, str] | None = None
) -> Response:
    headers, data = {"User-Agent": "keyturn"}, urlencode(form).encode() if form else None
    if body is not None:
        headers["Content-Type"], data = "application/json", json.dumps(body).encode()
    if secret:
        headers["Authorization"] = f"Bearer {secret}"
    try:
        if urlsplit(url).scheme not in ("http", "https"):
            raise ValueError
        opener = build_opener(_NoRedirects, ProxyHandler({} if is_this_machine(url) else None))
        try:
            response = opener.open(Request(url, data, headers), timeout=_TIMEOUT)
        except HTTPError as error:
            response = error
        with response:
            return Response(response.status or 0, _object_in(response.read()))
    except (OSError, HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise SetupError(f"Cannot reach {urlsplit(url).netloc}: {reason}") from None
    except ValueError:  # its message would quote the credential
        raise SetupError("The address or the key is malformed.") from None


def _object_in(body: bytes) -> dict[str, Any]:
    try:
        document = json.loads(body)
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}
