"""The file handling and the progress bar of `keyturn export` and `keyturn import`."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from admin_api.services.core import Core
from admin_api.services.installation import backup
from admin_api.services.installation.backup_format import FORMAT
from gateway.config.files import read_lines
from gateway.domain.errors import Refusal, SetupError


async def export_to(core: Core, file: Path) -> int:
    """Writes an export atomically, to a file that only its owner may read."""
    with _progress_bar("Exporting") as progress:
        if str(file) == "-":
            return await backup.export(core, sys.stdout.buffer.write, progress)
        try:
            _check_replaceable(file)
            with tempfile.TemporaryDirectory(dir=file.parent) as folder:
                draft = Path(folder, "export")
                draft.touch(0o600)
                with draft.open("wb") as output:
                    rows = await backup.export(core, output.write, progress)
                    output.flush()
                    os.fsync(output.fileno())
                draft.replace(file)
        except OSError as error:
            raise SetupError(f"Cannot write {file}: {error.strerror}.") from None
        return rows


async def import_from(core: Core, file: Path, *, replace: bool) -> int:
    with _progress_bar("Importing") as progress:
        try:
            return await backup.restore(core, read_lines(file), progress, replace=replace)
        except (backup.BadExport, ValueError) as error:
            raise SetupError(f"{file}: {error}. Nothing was changed.") from None
        except Refusal as refusal:
            raise SetupError(
                f"{file}: {refusal.cause or refusal.message} Nothing was changed."
            ) from None


def _check_replaceable(file: Path) -> None:
    """Refuses a path at which an export would overwrite the database or the master secret."""
    if file.is_file():
        with file.open("rb") as old:
            start = old.read(200)
        if not start or FORMAT.encode() in start:
            return
    if file.exists():
        raise SetupError(f"Cannot write {file}: it exists and is not an export. Give another name.")


@contextmanager
def _progress_bar(doing: str) -> Iterator[backup.Progress]:
    console = Console(stderr=True)
    with Progress(console=console, disable=not console.is_terminal, redirect_stdout=False) as bar:
        task = bar.add_task(doing, total=None)

        def advance(done: int, total: int) -> None:
            if done % 100 == 0 or done == total:
                bar.update(task, completed=done, total=total)

        yield advance
