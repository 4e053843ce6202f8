import json
import random

import pytest

from gateway.llm.apis import gemini, openai
from gateway.llm.json.editor import spliced
from gateway.llm.request.edits import HeldBody, splices_for
from gateway.llm.request.fields import Wanted
from gateway.llm.request.reader import BodyReader
from tests.support.messages import cut


def held(api, pieces):
    reader, body = BodyReader(api, Wanted(model=True, edits=True)), HeldBody(decoded=pieces)
    for at, piece in enumerate(pieces):
        reader.feed(piece, last=at == len(pieces) - 1)
    body.read_by(reader)
    return body


def edited(body, *edits):
    return b"".join(spliced(body.decoded, splices_for(body, *edits)))


@pytest.mark.parametrize("seed", range(50))
def test_edits_combine_wherever_the_fields_are_and_however_the_body_is_cut(seed):
    chance = random.Random(seed)
    fields = [
        ("model", "alias"),
        ("messages", [{"model": "alias"}, "}" * chance.choice([1, 10**5])]),
    ]
    optional = [("priority", -1), ("a", {"priority": [1]}), ("b", "x,"), ("stream_options", None)]
    fields += chance.sample(optional, chance.randint(0, 4))
    chance.shuffle(fields)
    text = json.dumps(dict(fields), indent=chance.choice([None, 1])).encode() + b"\n"
    body = held(openai.CHAT, cut(chance, text))
    changes = {name: chance.choice([None, b"[2]"]) for name in ("priority", "a", "b")}
    expected = {name: value for name, value in fields if name not in changes}
    expected |= {name: [2] for name, text in changes.items() if text}
    expected |= {"model": "real", "stream_options": {}}
    assert json.loads(edited(body, openai.CHAT, changes, ("alias", "real"), b"{}")) == expected
    assert edited(body, openai.CHAT, {}, None, None) == text


def test_each_item_of_a_batch_is_renamed_but_no_text():
    api = next(row.api for row in gemini.DIALECT.rows if "batchEmbed" in row.paths)
    text = '"model": "models/alias"'
    batch = {"requests": [{"model": "models/alias", "text": text}, {"model": "alias"}]}
    body = held(api, [json.dumps(batch).encode()])
    assert json.loads(edited(body, api, {}, ("alias", "real"), None)) == {
        "requests": [{"model": "models/real", "text": text}, {"model": "models/real"}]
    }
