"""Generates the secrets of keys, and other random text."""

import secrets
import string

from gateway.domain.keys import ENVIRONMENTS, Environment

# The shapes that scripts for two other products expect.
BARE_PREFIX = "gw_"
LANGGRAPH_PREFIX = "ak_live_"

# Letters and digits only, so that a double click selects the whole secret.
_ALPHABET = string.ascii_letters + string.digits


def random_text(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def native_prefix(environment: Environment) -> str:
    return f"gw_{environment}_"


def new_secret(prefix: str) -> str:
    return prefix + random_text(36 if prefix == BARE_PREFIX else 40)


def prefix_of(secret: str) -> str:
    """Returns a secret's public prefix, or an empty text for an unknown shape."""
    prefixes = (*map(native_prefix, ENVIRONMENTS), BARE_PREFIX, LANGGRAPH_PREFIX)
    return next((prefix for prefix in prefixes if secret.startswith(prefix)), "")
