"""The process's own log, on standard error."""

import logging
import sys
from typing import TextIO

import orjson

from gateway.config.schema import LogSettings
from gateway.domain.times import rfc3339


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": rfc3339(record.created, "milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return orjson.dumps(line).decode()


def wants_json(settings: LogSettings, stream: TextIO) -> bool:
    return settings.format == "json" or (settings.format == "auto" and not stream.isatty())


def configure_logging(settings: LogSettings) -> None:
    handler = logging.StreamHandler(sys.stderr)
    text = logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%H:%M:%S")
    handler.setFormatter(_JsonFormatter() if wants_json(settings, sys.stderr) else text)
    # Libraries stay at warning: their debug output has queries and headers in it.
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("keyturn").setLevel(settings.level.upper())
    # The pool logs a traceback for each connection that an outage takes; `Health` says it once.
    logging.getLogger("sqlalchemy.pool").setLevel(logging.CRITICAL)
