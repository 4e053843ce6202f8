"""The keys derived from the master secret, one for each purpose."""

import base64
import hashlib
import hmac
from collections.abc import Sequence

from cryptography.fernet import Fernet, MultiFernet
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.hmac import HMAC
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from gateway.config.data_dir import master_secret
from gateway.config.schema import Settings
from gateway.domain.errors import SetupError
from gateway.domain.keys import Digests
from gateway.domain.ports import Installation


class _DerivedKeys:
    def __init__(self, secret: str) -> None:
        def derive(purpose: str) -> bytes:
            # These labels are part of the stored format.
            hkdf = HKDF(SHA256(), 32, salt=None, info=f"keyturn {purpose}".encode())
            return hkdf.derive(secret.encode())

        self.digest_key = derive("key digest")
        self.import_key = derive("imported digest")
        self.login_key = derive("login token")
        self.salt_key = derive("cache salt")
        self.token_key = derive("access token")
        self.fernet = Fernet(base64.urlsafe_b64encode(derive("encryption")))
        self.fingerprint = derive("fingerprint")[:8].hex()


class Keyring:
    """Writes under the current master secret, and reads under the previous ones too."""

    def __init__(self, secret: str, previous: Sequence[str] = ()) -> None:
        self._all = [_DerivedKeys(master) for master in (secret, *previous)]
        self._current = self._all[0]
        self._keyed = HMAC(self._current.digest_key, SHA256())
        self._fernet = MultiFernet([keys.fernet for keys in self._all])
        self.fingerprint = self._current.fingerprint
        self.fingerprints = [keys.fingerprint for keys in self._all]
        self.login_key, self.salt_key = self._current.login_key, self._current.salt_key
        self.token_key = self._current.token_key

    @classmethod
    def of(cls, settings: Settings) -> "Keyring":
        previous = [secret.get_secret_value() for secret in settings.previous_secrets]
        return cls(master_secret(settings), previous)

    def digest(self, secret: bytes) -> bytes:
        mac = self._keyed.copy()  # a third of the work of keying it anew
        mac.update(secret)
        return mac.finalize()

    def digests(self, secret: bytes) -> Digests:
        current, *earlier = [hmac.digest(keys.digest_key, secret, "sha256") for keys in self._all]
        imported = self.imported_digests(hashlib.sha256(secret).digest())
        return Digests(current, earlier + imported, imported[0])

    def imported_digests(self, sha256: bytes) -> list[bytes]:
        """Keys a SHA-256 under each secret, current first. A bare hash would expose a weak key."""
        return [hmac.digest(keys.import_key, sha256, "sha256") for keys in self._all]

    def encrypt(self, plain: bytes) -> str:
        return self._fernet.encrypt(plain).decode()

    def decrypt(self, encrypted: str) -> bytes:
        return self._fernet.decrypt(encrypted)

    def check_opens(self, installation: Installation) -> None:
        if installation.fingerprint not in self.fingerprints:
            raise SetupError(
                "The data was made under another master secret, so none of its keys would work. "
                "Set `secret` (KEYTURN_SECRET) to that one, or list it in `previous_secrets`."
            )
