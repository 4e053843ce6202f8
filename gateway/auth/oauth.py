"""Describes the admin app as an OAuth server (RFC 8414). The gateway gives the same description."""

from typing import Any

METADATA_PATH = "/.well-known/oauth-authorization-server"
DEVICE_PATH, TOKEN_PATH, REVOCATION_PATH = "/oauth/device", "/oauth/token", "/oauth/revoke"
DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code"


def metadata(admin_url: str, gateway_url: str) -> dict[str, Any]:
    return {
        "issuer": admin_url,
        "device_authorization_endpoint": admin_url + DEVICE_PATH,
        "token_endpoint": admin_url + TOKEN_PATH,
        "revocation_endpoint": admin_url + REVOCATION_PATH,
        "grant_types_supported": [DEVICE_GRANT, "refresh_token"],
        "response_types_supported": [],
        "token_endpoint_auth_methods_supported": ["none"],
        "revocation_endpoint_auth_methods_supported": ["none"],
        "keyturn_gateway_url": gateway_url.rstrip("/").removesuffix("/v1"),
    }
