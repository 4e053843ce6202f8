"""All that is derived from the master secret. Each use has a key of its own."""

import base64
import hmac

from cryptography.fernet import Fernet
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from gateway.domain.errors import SetupError
from gateway.domain.ports import Installation


class Keyring:
    def __init__(self, secret: str) -> None:
        self._secret = secret.encode()
        self._digest_key = self._derive("key digest")
        self._fernet = Fernet(base64.urlsafe_b64encode(self._derive("encryption")))
        self.fingerprint = self._derive("fingerprint")[:8].hex()

    def digest(self, secret: bytes) -> bytes:
        return hmac.digest(self._digest_key, secret, "sha256")

    def encrypt(self, plain: bytes) -> str:
        return self._fernet.encrypt(plain).decode()

    def decrypt(self, encrypted: str) -> bytes:
        return self._fernet.decrypt(encrypted)

    def check_opens(self, installation: Installation) -> None:
        if installation.fingerprint != self.fingerprint:
            raise SetupError(
                "The database was made under another master secret, so none of its keys would "
                "work. Set `secret` (KEYTURN_SECRET) to the one that it was made under."
            )

    def _derive(self, purpose: str) -> bytes:
        # These labels are part of the stored format.
        return HKDF(SHA256(), 32, salt=None, info=f"keyturn {purpose}".encode()).derive(
            self._secret
        )
