"""Options that several commands share, and the settings that they lead to."""

import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from gateway.config.schema import Settings

Config = Annotated[
    Path | None, Option(envvar="KEYTURN_CONFIG", metavar="FILE", help="A YAML file of settings.")
]
DataDirectory = Annotated[
    Path | None,
    Option(
        "--data-dir",
        envvar="KEYTURN_DATA_DIR",
        metavar="DIR",
        help="Where an embedded Keyturn keeps its data: ./keyturn-data by default.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]


def settings_from(config: Path | None, **flags: Any) -> "Settings":
    # Imported here, like the servers, so that commands which only call the API start quickly.
    from gateway.config.loading import load_settings
    from gateway.llm.presets import check_prefixes
    from gateway.telemetry.logs import configure_logging

    settings, warnings = load_settings(config, os.environ, flags)
    check_prefixes(settings)
    configure_logging(settings.log)
    for warning in warnings:
        logging.getLogger("keyturn").warning("%s", warning)
    return settings
