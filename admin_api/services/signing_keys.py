"""The keys that sign tokens."""

from admin_api.services.core import Core
from gateway.admission.signing import SigningKeySet
from gateway.backends.sql.signing_keys import read_signing_keys


async def key_set(core: Core) -> SigningKeySet:
    return SigningKeySet(await core.read(read_signing_keys), core.keyring)
