import json

import pytest

from admin_api.cli.imports.key_files import read_keys

CLEAN = (
    'name,secret,scopes,requests_per_minute\nBüro,sk-first-1,"chat,models",60\nci,sk-second-2,,\n'
)
EXPECTED = [
    {
        "name": "Büro",
        "secret": "sk-first-1",
        "scopes": ["chat", "models"],
        "limits": {"requests_per_minute": 60},
    },
    {"name": "ci", "secret": "sk-second-2"},
]


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "keys").write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_keys(tmp_path / "keys")

    return read


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Keys, exported today\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
        CLEAN.replace(
            "name,secret,scopes,requests_per_minute", " Name ,API Key,SCOPES,Requests per minute"
        ),
        CLEAN.replace("\n", ",,\n").replace(",60", ", 60.0 "),
        json.dumps(EXPECTED).encode("utf-16"),
        json.dumps({"keys": EXPECTED}, indent=2),
        "\r\n".join(map(json.dumps, EXPECTED)),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(read, data):
    assert [it.fields for it in read(data)] == EXPECTED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "line 1: expected headings"),
        ("sk-first-1\nsk-second-2\n", "line 1: expected headings"),
        ("secret\n", "no keys"),
        (CLEAN.encode("cp1252"), "line 2 is not UTF-8"),
        (CLEAN.replace("scopes", "allowed_ips"), "line 2: unknown field 'allowed_ips'"),
        (CLEAN.replace("scopes", "Name"), "line 1: two columns"),
        (CLEAN.replace('"', ""), "line 2: a cell has no heading"),
        (CLEAN.replace('s"', "s"), "a quote is not closed"),
        (CLEAN.replace("60", "1.000"), "line 2: requests_per_minute: expected a whole number"),
        ('[{"secret": "sk-first-1"},\n]', "line [12], column"),
        ('["sk-first-1"]', "entry 1: expected an object"),
    ],
)
def test_a_bad_file_gets_a_message_with_the_place_and_no_secret(read, data, message):
    with pytest.raises(ValueError, match=message) as error:
        read(data)
    assert "sk-" not in str(error.value)
