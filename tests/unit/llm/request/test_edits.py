import json
import random

import pytest

from gateway.llm.apis import gemini, openai
from gateway.llm.request.edits import HeldBody, drop_priority, rename_model, set_field
from tests.support.messages import cut


@pytest.mark.parametrize("seed", range(50))
def test_edits_combine_wherever_the_fields_are_and_however_the_body_is_cut(seed):
    chance = random.Random(seed)
    fields = [("model", "alias"), ("priority", -1), ("messages", [{"model": "alias"}, "}"])]
    fields += [("stream_options", None)] * chance.randint(0, 1)
    chance.shuffle(fields)
    text = json.dumps(dict(fields), indent=chance.choice([None, 1])).encode() + b"\n"
    body = HeldBody(decoded=cut(chance, text))
    edits = [
        *rename_model(body, openai.CHAT, "alias", "real"),
        *drop_priority(body),
        *set_field(body, "stream_options", b"{}"),
    ]
    expected = dict(fields) | {"model": "real", "stream_options": {}}
    del expected["priority"]
    assert json.loads(b"".join(body.edited(edits))) == expected
    assert b"".join(body.edited([])) == text


def test_each_item_of_a_batch_is_renamed_but_no_text():
    api = next(row.api for row in gemini.DIALECT.rows if "batchEmbed" in row.paths)
    text = '"model": "models/alias"'
    batch = {"requests": [{"model": "models/alias", "text": text}, {"model": "alias"}]}
    body = HeldBody(decoded=[json.dumps(batch).encode()])
    edited = json.loads(b"".join(body.edited(rename_model(body, api, "alias", "real"))))
    assert edited == {
        "requests": [{"model": "models/real", "text": text}, {"model": "models/real"}]
    }
