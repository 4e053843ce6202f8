"""Signing keys: making them, opening them and publishing their public halves."""

import secrets
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes

from gateway.auth.keyring import Keyring
from gateway.config.schema import JwtSettings
from gateway.domain.ports import StoredSigningKey

JWKS_PATH = "/.well-known/jwks.json"
DISCOVERY_PATH = "/.well-known/openid-configuration"

_GENERATORS: dict[str, Callable[[], PrivateKeyTypes]] = {
    "ES256": lambda: ec.generate_private_key(ec.SECP256R1()),
    "RS256": lambda: rsa.generate_private_key(65537, 2048),
    "EdDSA": ed25519.Ed25519PrivateKey.generate,
}


class SigningKey(NamedTuple):
    stored: StoredSigningKey
    private: Any  # parsed once: PyJWT would parse a PEM for every token
    public_jwk: dict[str, Any]


def stored_algorithm(settings: JwtSettings) -> str:
    """The key pair's algorithm. Even HS256 needs a pair, for tokens that no upstream may forge."""
    return "ES256" if settings.algorithm == "HS256" else settings.algorithm


def new_signing_key(algorithm: str, keyring: Keyring, signs_from: float) -> StoredSigningKey:
    pem = _GENERATORS[algorithm]().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return StoredSigningKey(secrets.token_hex(8), algorithm, keyring.encrypt(pem), signs_from, None)


class SigningKeySet:
    def __init__(self, stored: Iterable[StoredSigningKey], keyring: Keyring) -> None:
        self._keys = [_open(key, keyring) for key in stored]

    def published(self, now: float) -> list[SigningKey]:
        return [key for key in self._keys if (end := key.stored.retires_at) is None or now < end]

    def signer(self, algorithm: str, now: float) -> SigningKey | None:
        keys = [key for key in self.published(now) if key.stored.algorithm == algorithm]
        # On a clock that runs behind, even the first key seems to lie in the future.
        due = [key for key in keys if key.stored.signs_from <= now] or keys[:1]
        return due[-1] if due else None

    def jwks(self, now: float) -> dict[str, Any]:
        return {"keys": [key.public_jwk for key in self.published(now)]}


def discovery_document(settings: JwtSettings, base_url: str) -> dict[str, Any]:
    if settings.issuer.startswith(("http://", "https://")):
        base_url = settings.issuer.rstrip("/")
    return {
        "issuer": settings.issuer,
        "jwks_uri": base_url + JWKS_PATH,
        "id_token_signing_alg_values_supported": [settings.algorithm],
        "response_types_supported": ["id_token"],
        "subject_types_supported": ["public"],
    }


def _open(stored: StoredSigningKey, keyring: Keyring) -> SigningKey:
    private = serialization.load_pem_private_key(keyring.decrypt(stored.encrypted_pem), None)
    jwk = jwt.get_algorithm_by_name(stored.algorithm).to_jwk(private.public_key(), as_dict=True)
    jwk.pop("key_ops", None)  # RFC 7517 advises against sending it with `use`
    jwk |= {"kid": stored.kid, "alg": stored.algorithm, "use": "sig"}
    return SigningKey(stored, private, jwk)
