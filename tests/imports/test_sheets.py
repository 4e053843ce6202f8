import json

import pytest

from admin_api.services.imports.key_files import read_keys
from admin_api.spellings import parse_instant
from gateway.domain.spellings import parse_count
from gateway.domain.times import rfc3339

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


def read(data):
    return read_keys(data if isinstance(data, bytes) else data.encode(), 0).entries


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode("cp1252"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("chat,models", "{chat,models}"),
        CLEAN.replace("chat,models", "['chat', 'models']"),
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
def test_a_file_reads_the_same_however_it_was_saved(data):
    assert [entry.fields for entry in read(data)] == EXPECTED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "no keys"),
        ("ci,sk-first-1\n", "line 1: expected headings"),
        ("secret\nsk-first-1\nsk-...abcd\n", "line 3: the secret is masked"),
        ("key\n" + "ab" * 32, "line 2: 64 hex digits"),
        ("secret,expires_in\nsk-first-1,90", "line 2: expires_in: 90 needs a unit"),
        ("secret,expires\nsk-first-1,03/04/2030", "line 2: expires_at: the day and the month"),
        ("token,key_name,status\nsk-first-1,old,revoked", "line 2: unknown field 'key_name'"),
        ("consumer,key,status\nold,sk-first-1,revoked", "line 2: unknown field 'consumer'"),
        *(
            (line + "\nsk-first-1", "line 1: expected headings")
            for line in ("Password", "-" * 9, "ci:sk-first-2", "KEY1=sk-first-2")
        ),
        *(
            (f"secret\n{secret}", "line 2: the secret is masked")
            for secret in ("sk-xxxxxxxxabcd", "{vault://env/key}", "$2b$12$abcdef", "`sk-first-1`")
        ),
        ("name,secret\n#old,sk-first-1", "line 2: a row that begins with #"),
        ("secret,enabled\nsk-first-1,", "line 2: enabled: expected true or false"),
        ("map $http_apikey $blocked { default 0; sk-first-1 1; }", "keys that are refused"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        ("secret\n", "no keys"),
        (CLEAN.replace("scopes", "allowed_ips"), "line 2: unknown field 'allowed_ips'"),
        (CLEAN.replace("scopes", "Name"), "line 1: two columns"),
        (CLEAN.replace('"', ""), "line 2: a cell has no heading"),
        (CLEAN.replace('s"', "s"), "a quote is not closed"),
        (CLEAN.replace("60", "1.000"), "line 2: requests_per_minute: expected a whole number"),
        ('[{"secret": "sk-first-1"},\n]', "line [12], column"),
        ('["sk-first-1"]', "entry 1: expected an object"),
    ],
)
def test_a_bad_file_gets_a_message_with_the_place_and_no_secret(data, message):
    with pytest.raises(ValueError, match=message) as error:
        read(data)
    assert "sk-" not in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "5000000",
        "5,000,000",
        "5.000.000",
        "5 000 000",
        "50,00,000",
        "5M",
        "5000k",
        "5E+06",
        "5,000,000.00",
    ],
)
def test_a_count_as_people_write_it(text):
    assert parse_count(text) == 5_000_000


@pytest.mark.parametrize("text", ["lots", "-1", "1.5", "1,5", "1.000", "1,0000", "5MB", "", True])
def test_what_is_no_clear_count(text):
    with pytest.raises(ValueError, match="expected a whole number"):
        parse_count(text)


@pytest.mark.parametrize(
    "text",
    [
        "2030-03-24",
        "2030/3/24",
        "24.03.2030",
        "3/24/2030 12:00 AM",
        "24 Mar 2030",
        "Sunday, March 24th, 2030",
        "24-MAR-2030",
        "2030-03-24 01:00:00+01",
        "1900540800",
    ],
)
def test_a_date_as_people_write_it(text):
    assert rfc3339(parse_instant(text)) == "2030-03-24T00:00:00Z"


def test_a_list_of_secrets_and_a_sheet_with_notes_and_dead_keys():
    assert [entry.fields["secret"] for entry in read("sk-first-1\n\n# sk-old-0\nsk-second-2")] == [
        "sk-first-1",
        "sk-second-2",
    ]
    [entry] = read("secret,Notes,Status\nsk-first-1,Nightly,Active\nsk-second-2,,Revoked")
    assert entry.fields["metadata"] == {"notes": "Nightly"}
