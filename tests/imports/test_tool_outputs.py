"""What PostgreSQL 15, MariaDB 10.11, SQLite 3.40 and LibreOffice 7.4 wrote, of made-up keys."""

from pathlib import Path

import pytest

from admin_api.services.imports.key_files import read_keys

OUTPUTS = Path(__file__).with_name("outputs")
NOW = 1_800_000_000


def read(name):
    batch = read_keys((OUTPUTS / name).read_bytes(), NOW)
    return [entry.fields for entry in batch.entries], [
        warning.partition(" (")[0] for warning in batch.warnings
    ]


@pytest.mark.parametrize(
    "name",
    [
        "tokens-pg_dump-inserts.sql",
        "tokens-psql-aligned.txt",
        "tokens-mysqldump-ansi.sql",
        "tokens-mysql-batch.tsv",
        "tokens-sqlite3-dump.sql",
        "tokens-libreoffice.csv",
        "own-mysql-batch.tsv",
        "own-sqlite3-dump.sql",
    ],
)
def test_a_table_reads_as_its_csv_does(name):
    keys, warnings = read(name)
    assert len(keys) == 3
    assert (keys, warnings) == read(name.partition("-")[0] + "-psql-copy.csv")


@pytest.mark.parametrize("name", ["litellm-pg_dump.sql", "litellm-pg_dump-inserts.sql"])
def test_litellms_logs_are_passed_over_and_its_blocked_teams_stay_out(name):
    keys, warnings = read(name)
    assert [key["name"] for key in keys] == ["ci-bot", "Imported, row 2"]
    assert warnings == [
        f"A key that {reason} is left out"
        for reason in ("is blocked", "has expired", "belongs to a blocked team")
    ]


def test_an_insert_inside_a_function_is_no_row():
    keys, _ = read("kong-pg_dump.sql")
    assert [key["secret"] for key in keys] == ["sample-kong-key-01", "sample-kong-key-02"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("tokens-sqlite3-tabs.tsv", "line 4: cells are missing, or one runs over two lines"),
        ("wrapped-sqlite3.txt", "line 3: the key may go on in the next line"),
        ("wrapped-psql.txt", "line 3: the key may go on in the next line"),
        ("kong-psql-expanded.txt", "line 1: each field has a line to itself"),
    ],
)
def test_an_output_that_loses_the_bounds_of_its_cells_stops(name, message):
    with pytest.raises(ValueError, match=message):
        read(name)


def test_a_dump_that_is_cut_between_two_rows_stops():
    data = (OUTPUTS / "tokens-mysqldump-ansi.sql").read_bytes()
    with pytest.raises(ValueError, match="line 51: the dump ends in the middle"):
        read_keys(data[: data.index(b"(3,2,")], NOW)
