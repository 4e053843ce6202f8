"""A gateway, as the caller of a command sees it."""

import os
from typing import Any, NamedTuple

from admin_api.cli.terminal.http import checked_url, send
from admin_api.cli.terminal.saved_login import live_login
from gateway.domain.errors import SetupError


class Gateway(NamedTuple):
    url: str
    secret: str

    @classmethod
    def of_caller(cls) -> "Gateway":
        """The one in the environment, or else that of the saved login."""
        url, secret = (os.environ.get(f"KEYTURN_{name}", "").strip() for name in ("URL", "API_KEY"))
        if url and secret:
            return cls(checked_url(url), secret)
        if secret:
            raise SetupError("KEYTURN_API_KEY needs KEYTURN_URL, which is the gateway's address.")
        login = live_login()
        if url and checked_url(url) != login.gateway_url:
            raise SetupError(f"Your login is for {login.gateway_url}, and not for KEYTURN_URL.")
        return cls(login.gateway_url, login.access_token)

    def key(self) -> dict[str, Any]:
        return self._request("/_keyturn/key")

    def child_token(self, request: dict[str, Any]) -> "Gateway":
        return self._replace(secret=self._request("/_keyturn/tokens", request)["token"])

    def models(self) -> list[str]:
        """Empty if the key may not list them, or the server gives no list."""
        entries = send(f"{self.url}/v1/models", self.secret).document.get("data") or []
        return [str(entry["id"]) for entry in entries if isinstance(entry, dict) and "id" in entry]

    def _request(self, path: str, body: object = None) -> dict[str, Any]:
        response = send(self.url + path, self.secret, body=body)
        if response.status >= 300 or not response.document:
            problem = response.problem.replace("limits.cost_total:", "--budget:")
            problem = problem.replace("expires_in:", "--expires-in:")
            raise SetupError(f"{self.url} refused: {problem}")
        return response.document
