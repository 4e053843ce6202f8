"""The data folder, and the files in it that only their owner may read."""

import fcntl
import os
import secrets
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gateway.config.schema import Settings
from gateway.domain.errors import SetupError


class DataDir:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.database = self.path / "keyturn.db"
        self.secret = self.path / "secret"
        self.first_credentials = self.path / "first-credentials.txt"
        self.local_admin = self.path / "local-admin.json"

    def prepare(self) -> None:
        with self._explaining():
            is_new = not self.path.exists()
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            mode = self.path.stat().st_mode
            if mode & stat.S_ISVTX:
                raise SetupError(f"{self.path} is shared by all users. Choose another --data-dir.")
            if mode & 0o077:
                self.path.chmod(0o700)
            if is_new:
                self.write_private(self.path / ".gitignore", "*\n")

    def write_private(self, file: Path, text: str, *, replace: bool = True) -> None:
        """Write a whole file or none. Without `replace`, the first writer wins."""
        self.prepare()
        with self._explaining(), tempfile.NamedTemporaryFile("w", dir=self.path) as draft:
            draft.write(text)
            draft.flush()
            os.fsync(draft.fileno())
            if replace:
                file.unlink(missing_ok=True)
            with suppress(FileExistsError):
                os.link(draft.name, file)

    def prepare_database(self) -> Path:
        # SQLite gives its journal files the mode of this one.
        self.write_private(self.database, "", replace=False)
        return self.database

    def stored_secret(self) -> str:
        """The master secret, made on first use."""
        with self._explaining():
            has_data = self.database.exists() and self.database.stat().st_size > 0
            if not self.secret.exists():
                if has_data:
                    raise SetupError(
                        f"{self.path} holds a database but not its master secret. "
                        f"Set KEYTURN_SECRET, or restore {self.secret}."
                    )
                self.write_private(self.secret, secrets.token_urlsafe(48) + "\n", replace=False)
            if self.secret.stat().st_mode & 0o077:
                self.secret.chmod(0o600)
            return self.secret.read_text().strip()

    @contextmanager
    def sole_gateway(self) -> Iterator[None]:
        """Locks out a second gateway, which without Redis would count limits on its own."""
        self.prepare()
        with open(os.open(self.path / "gateway.lock", os.O_CREAT, 0o600)) as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                advice = "Stop it, or choose another --data-dir."
                raise SetupError(f"Another gateway is using {self.path}. {advice}") from None
            yield

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SetupError(
                f"Cannot use the data folder {self.path}: {error.strerror}. "
                "Mend that, or choose another --data-dir."
            ) from None


def master_secret(settings: Settings) -> str:
    if settings.secret is not None:
        return settings.secret.get_secret_value()
    return DataDir(settings.data_dir).stored_secret()
