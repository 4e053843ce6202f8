"""The login that is kept on this machine, and the live access token that it gives."""

import fcntl
import json
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from gateway.domain.errors import SetupError

CLIENT_ID = "keyturn"
_RENEW_WITH_SECONDS_LEFT = 600  # agents keep a token for five minutes


class Login(NamedTuple):
    gateway_url: str
    token_endpoint: str
    revocation_endpoint: str
    refresh_token: str = ""
    access_token: str = ""
    expires_at: float = 0

    def with_tokens(self, response: dict[str, Any]) -> "Login":
        return self._replace(
            refresh_token=response["refresh_token"],
            access_token=response["access_token"],
            expires_at=time.time() + response["expires_in"],
        )


def login_file() -> Path:
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "keyturn/login.json")


@contextmanager
def locked() -> Iterator[None]:
    """Keeps out other commands, since a refresh token works only once."""
    folder = login_file().parent
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with open(folder / "login.lock", "w", opener=_private) as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
    except OSError as error:
        raise SetupError(f"Cannot keep the login in {folder}: {error.strerror}") from None


def load() -> Login | None:
    try:
        return Login(**json.loads(login_file().read_bytes()))
    except FileNotFoundError:
        return None
    except (OSError, ValueError, TypeError):
        raise SetupError(f"{login_file()} cannot be read. Run `keyturn login URL`.") from None


def save(login: Login) -> None:
    """Call it under the lock."""
    draft = login_file().with_suffix(".new")
    with open(draft, "w", opener=_private) as file:
        json.dump(login._asdict(), file)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(login_file())


def live_login() -> Login:
    """Returns the login with an access token that works, and never prompts."""
    if _is_fresh(login := _required()):
        return login
    with locked():
        if _is_fresh(login := _required()):  # another command has renewed it meanwhile
            return login
        save(login := _renewed(login))
    return login


def print_token() -> None:
    sys.stdout.write(live_login().access_token + "\n")


def _required() -> Login:
    if (login := load()) is None:
        raise SetupError("You are not logged in. Run `keyturn login URL`.")
    return login


def _is_fresh(login: Login) -> bool:
    return time.time() < login.expires_at - _RENEW_WITH_SECONDS_LEFT


def _renewed(login: Login) -> Login:
    from admin_api.cli.terminal.http import send  # most runs need no request

    form = {"grant_type": "refresh_token", "refresh_token": login.refresh_token}
    try:
        response = send(login.token_endpoint, form={**form, "client_id": CLIENT_ID})
        if response.status == 200:
            return login.with_tokens(response.document)
        if response.document.get("error") != "invalid_grant":
            raise SetupError(f"The login could not be renewed: {response.problem}")
    except SetupError:
        if time.time() < login.expires_at:
            return login
        raise
    raise SetupError(f"This login has ended. Run `keyturn login {login.gateway_url}`.")


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
