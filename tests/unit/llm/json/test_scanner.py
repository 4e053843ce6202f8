import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.llm.json.documents import JsonDocument
from gateway.llm.json.scanner import JsonScanner
from tests.support.messages import cut

texts = st.text(st.sampled_from('a"\\{}[],: é\n/\U0001f600'), max_size=8) | st.just('"model": "x"')
names = st.sampled_from(["model", "Model", "n", "other"]) | texts
values = st.recursive(
    st.none() | st.booleans() | st.integers(-(2**60), 2**60) | st.floats(-1e9, 1e9) | texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3),
    max_leaves=8,
)


def scan(parts, wanted=("model", "n")):
    scanner = JsonScanner(wanted)
    for part in parts:
        scanner.feed(part)
    return scanner


@settings(max_examples=300)
@given(
    st.lists(st.tuples(names, values), max_size=5),
    st.booleans(),
    st.sampled_from(["", " ", "\r\n\t"]),
)
def test_it_finds_the_fields_that_the_standard_parser_finds(pairs, ascii_only, gap):
    def dump(value):
        return gap + json.dumps(value, ensure_ascii=ascii_only, indent=len(gap) or None) + gap

    body = (
        gap + "{" + ",".join(f"{dump(name)}:{dump(value)}" for name, value in pairs) + "}" + gap
    ).encode()
    expected = [
        pair
        for pair in json.loads(body, object_pairs_hook=list)
        if pair[0].lower() in ("model", "n")
    ]
    for parts in (
        [body],
        [body[at : at + 1] for at in range(len(body))],
        cut(random.Random(body), body),
    ):
        scanner = scan(parts)
        assert scanner.is_whole
        assert [field.name for field in scanner.fields] == [name for name, _ in expected]
        assert [field.value for field in scanner.fields] == [
            value for name, value in pairs if name.lower() in ("model", "n")
        ]
        assert all(
            json.loads(body[field.start : field.end]) == field.value for field in scanner.fields
        )
    document = JsonDocument(frozenset({"model", "n"}))
    document.feed(body)
    if (at_a_glance := document.values_if_plain()) is not None:
        assert list(at_a_glance.items()) == [(field.name, field.value) for field in scanner.fields]


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"[]",
        b'"model"',
        b'{"model": "a"',
        b'{"model": "a"}{"model": "b"}',
        b'{"model": "a",}',
        b'{"model" "a"}',
        b'{"model": }',
        b'{"model": nope}',
        b'{"x": ?, "model": "a"}',
        b"{'model': 'a'}",
        b'{model: "a"}',
        b'{"x": [/* " */], "model": "b", "y": [/* " */], "model": "a"}',
        b'{"x": [\'"\'], "model": "a"}',
        b'{"mod\xffel": "b", "model": "a"}',
        b'\xef\xbb\xbf{"model": "a"}',
        '{"model": "a"}'.encode("utf-16-le"),
        b'{"model": "' + b"a" * 100_000 + b'"}',
        b'{"x": [\\"], "model": "b", "y": [\\"], "model": "a"}',
        b'{"model": "a"' + b',"x":0' * 2048 + b"}",
    ],
)
def test_what_parsers_could_read_differently_is_not_whole(body):
    assert not scan([body]).is_whole
    assert not scan(cut(random.Random(1), body)).is_whole


def test_escapes_and_case_folding_do_not_hide_a_field():
    body = '{"\\u006dodel": 1, "MODEL": 2, "ſtream": 3}'.encode()  # noqa: RUF001
    assert [field.value for field in scan([body], ("model", "stream")).fields] == [1, 2, 3]


def test_long_strings_and_deep_nesting_are_skipped_in_bounded_memory():
    prose = json.dumps('a "quoted" \\ line\n' * 20_000).encode()
    body = b'{"a": ' + b"[" * 50_000 + prose + b"]" * 50_000 + b', "model": "m"}'
    scanner = scan([body[at : at + 5000] for at in range(0, len(body), 5000)])
    assert (scanner.is_whole, scanner.values()) == (True, {"model": "m"})


@pytest.mark.parametrize("seed", range(20))
def test_a_long_value_ends_where_it_does_whatever_its_strings_hold(seed):
    chance = random.Random(seed)

    def value(depth):
        if depth == 0 or chance.random() < 0.2:
            return "".join(chance.choices('\\\\""[]{}a\n', k=chance.choice([0, 3, 70, 900])))
        items = [value(depth - 1) for _ in range(chance.randrange(6))]
        return chance.choice([items, {value(0): item for item in items}])

    body = json.dumps({"a": value(5), "n": 1, "b": value(5), "model": "m"}).encode()
    for size in (len(body), chance.randint(2, 9), chance.randint(10, 9999)):
        scanner = scan([body[at : at + size] for at in range(0, len(body), size)])
        assert (scanner.is_whole, scanner.values()) == (True, {"n": 1, "model": "m"})


@pytest.mark.parametrize(
    "other", ['"model"', '"Model"', '"\\u006dodel"', '"mode\\u006C"', '"\\u004dodel"']
)
def test_a_second_spelling_is_never_taken_at_a_glance(other):
    document = JsonDocument(frozenset({"model"}))
    document.feed(f'{{{other}: "forbidden", "model": "allowed"}}'.encode())
    assert document.values_if_plain() is None
