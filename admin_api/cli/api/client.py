"""The command line's client for the admin API."""

import json
import os
import ssl
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from admin_api.cli.output import warn
from gateway.domain.errors import SetupError

_DEFAULT_URL = "http://127.0.0.1:8701"


class ApiError(SetupError):
    """The admin app refused."""


class AdminClient:
    def __init__(
        self, url: str, secret: str, ca_file: str | None, *, any_name: bool = False
    ) -> None:
        self._url = url.rstrip("/").removesuffix("/api/admin")
        self._secret = secret
        self._ca_file = ca_file
        self._any_name = any_name

    def as_caller(self, secret: str) -> "AdminClient":
        return AdminClient(self._url, secret, self._ca_file, any_name=self._any_name)

    def call(self, method: str, *segments: str, body: Any = None, **query: Any) -> Any:
        """Sends a request, and returns the response's JSON, or its text if it is not JSON."""
        path = "/api/admin/" + "/".join(quote(segment, safe="") for segment in segments)
        parameters = {name: value for name, value in query.items() if value is not None}
        status, headers, data = self._send(
            method, path + "?" * bool(parameters) + urlencode(parameters), body
        )
        is_json = headers.get("Content-Type", "").startswith("application/json")
        result = json.loads(data) if is_json else data.decode(errors="replace")
        if status >= 300:
            error = result.get("error") if isinstance(result, dict) else None
            if not isinstance(error, dict) or error.get("code") == "route_not_found":
                raise SetupError(f"{self._url} answered {status}. Is that the admin app's address?")
            raise ApiError(str(error.get("message")))
        if headers.get("X-Keyturn-Propagated") == "false":
            warn("Saved, but not every gateway has confirmed it yet (propagated: false).")
        return result

    def _send(self, method: str, target: str, body: Any) -> tuple[int, Any, bytes]:
        headers = {"Authorization": f"Bearer {self._secret}", "Content-Type": "application/json"}
        try:
            connection = self._connect()
            payload = None if body is None else json.dumps(body)
            connection.request(method, urlsplit(self._url).path + target, payload, headers)
            with connection.getresponse() as response:
                return response.status, response.headers, response.read()
        except (OSError, HTTPException) as error:
            reason = getattr(error, "strerror", None) or error
            raise SetupError(
                f"Cannot reach the admin app at {self._url}: {reason}. Is it running?"
            ) from None
        except ValueError:  # its message would quote the key
            raise SetupError("KEYTURN_ADMIN_URL or KEYTURN_ADMIN_KEY is malformed.") from None

    def _connect(self) -> HTTPConnection:
        url = urlsplit(self._url)
        if url.scheme == "http":
            return HTTPConnection(url.netloc, timeout=300)
        if url.scheme != "https":
            raise SetupError("KEYTURN_ADMIN_URL must start with http:// or https://.")
        context = ssl.create_default_context(cafile=self._ca_file)
        if self._any_name:  # the local app's own certificate, reached by a loopback address
            context.check_hostname = False
            context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        return HTTPSConnection(url.netloc, timeout=300, context=context)


def connect(data_dir: Path | None, *, needs_key: bool = True) -> AdminClient:
    """Returns a client for the admin app in the environment, or else for the local one."""
    url, secret = os.environ.get("KEYTURN_ADMIN_URL"), _admin_key()
    note = (data_dir or Path("keyturn-data")).expanduser() / "local-admin.json"
    if not url:
        try:
            local = json.loads(note.read_text())
            return AdminClient(
                local["url"], secret or local["token"], local["certificate"], any_name=True
            )
        except PermissionError:
            if not secret:
                raise SetupError(
                    f"{note.parent} belongs to another user. Run this as them."
                ) from None
        except (OSError, ValueError):
            pass
    if needs_key and not secret:
        raise SetupError(
            "Set KEYTURN_ADMIN_KEY to an admin key."
            if url
            else f"No Keyturn is running on {note.parent}. Start `keyturn up` here, give its "
            "--data-dir, or set KEYTURN_ADMIN_URL and KEYTURN_ADMIN_KEY."
        )
    return AdminClient(url or _DEFAULT_URL, secret, os.environ.get("KEYTURN_ADMIN_CA_FILE"))


def _admin_key() -> str:
    if file := os.environ.get("KEYTURN_ADMIN_KEY_FILE"):
        from gateway.config.files import read_text

        try:
            return read_text(Path(file)).strip()
        except ValueError as error:
            raise SetupError(f"KEYTURN_ADMIN_KEY_FILE: {error}") from None
    return os.environ.get("KEYTURN_ADMIN_KEY", "").strip()
