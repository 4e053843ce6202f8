"""Gets a login through the device flow (RFC 8628), and ends one."""

import os
import socket
import sys
import time
import webbrowser
from typing import Any

from admin_api.cli.output import say, warn
from admin_api.cli.terminal.http import is_this_machine, send
from admin_api.cli.terminal.saved_login import CLIENT_ID, Login
from gateway.domain.errors import SetupError

_GRANT = "urn:ietf:params:oauth:grant-type:device_code"
_SLOWER_BY = 5
_ENDINGS = {
    "access_denied": "The login was denied.",
    "expired_token": "Nobody approved the login in time. Run this again.",
}


def log_in(url: str) -> Login:
    server = send(f"{url}/.well-known/oauth-authorization-server").document
    if "keyturn_gateway_url" not in server:
        raise SetupError(
            f"{url} offers no login. If it is a Keyturn gateway, use the address of its console, "
            "or ask the operator to set admin_public_url."
        )
    login = Login(
        server["keyturn_gateway_url"], server["token_endpoint"], server["revocation_endpoint"]
    )
    for address in dict.fromkeys((url, server["issuer"], login.gateway_url)):
        if address.startswith("http://") and not is_this_machine(address):
            warn(f"Warning: {address} is plain HTTP, so others on the network can take your login.")
    asker = {"client_id": CLIENT_ID, "machine": socket.gethostname()}
    codes = send(server["device_authorization_endpoint"], form=asker)
    if codes.status != 200:
        raise SetupError(f"The login could not begin: {codes.problem}")
    link = codes.document["verification_uri_complete"]
    say(f"Open this link, and approve the code {codes.document['user_code']}:\n{link}")
    sys.stdout.flush()
    if _has_a_browser() and link.startswith(("http://", "https://")):
        webbrowser.open(link)
    return login.with_tokens(_wait_for_approval(login.token_endpoint, codes.document))


def revoke(login: Login) -> None:
    form = {"token": login.refresh_token, "client_id": CLIENT_ID}
    if (response := send(login.revocation_endpoint, form=form)).status != 200:
        raise SetupError(f"The login could not be revoked: {response.problem}")


def _has_a_browser() -> bool:
    """Elsewhere, Python would start a text browser in this very terminal."""
    has_a_screen = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return bool(has_a_screen or os.environ.get("BROWSER")) or sys.platform == "darwin"


def _wait_for_approval(token_endpoint: str, codes: dict[str, Any]) -> dict[str, Any]:
    form = {"grant_type": _GRANT, "device_code": codes["device_code"], "client_id": CLIENT_ID}
    interval, deadline = codes["interval"], time.monotonic() + codes["expires_in"]
    while time.monotonic() < deadline:
        time.sleep(interval)
        if (response := send(token_endpoint, form=form)).status == 200:
            return response.document
        error = str(response.document.get("error"))
        if error == "slow_down":
            interval += _SLOWER_BY
        elif error != "authorization_pending" and response.status < 500:
            raise SetupError(_ENDINGS.get(error, f"The login failed: {response.problem}"))
    raise SetupError(_ENDINGS["expired_token"])
