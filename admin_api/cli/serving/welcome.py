"""Shows the first credentials: on a terminal, or else in a private file and never in a log."""

import json
import logging
import sys

from admin_api.services.installation.bootstrap import FirstCredentials
from gateway.config.data_dir import DataDir
from gateway.domain.keys import ADMIN_USER

log = logging.getLogger("keyturn")


def deliver(
    credentials: FirstCredentials, folder: DataDir, gateway_url: str | None, *, demo: bool
) -> None:
    text = _welcome(credentials, gateway_url, demo)
    if demo or sys.stdout.isatty():
        sys.stdout.write(f"\n{text}\n")
        sys.stdout.flush()
    else:
        folder.write_private(folder.first_credentials, text)
        log.warning(
            "The first credentials are in %s. Read it, then delete it.", folder.first_credentials
        )


def _welcome(credentials: FirstCredentials, gateway_url: str | None, demo: bool) -> str:
    admin_key, password, client_key = credentials
    lines = [
        "Keyturn is set up. Save these now: they are not shown again.",
        "",
        f"  Admin key         {admin_key or '(the one in your settings)'}",
        f"  Console password  {password}  (user: {ADMIN_USER})",
    ]
    if client_key:
        curl = f"curl {gateway_url}/v1/models -H 'Authorization: Bearer {client_key}'"
        if demo:
            body = {
                "model": "demo",
                "stream": True,
                "messages": [{"role": "user", "content": "Hi"}],
            }
            curl = curl.replace("/v1/models", "/v1/chat/completions", 1)
            curl += f" -H 'Content-Type: application/json' -d '{json.dumps(body)}'"
        lines += [f"  Client key        {client_key}", "", "Try it:", "", f"  {curl}"]
    return "\n".join(lines) + "\n"
