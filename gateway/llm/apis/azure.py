"""Azure OpenAI: OpenAI's routes under /openai, and its deployments."""

from collections.abc import Iterator
from dataclasses import replace

from gateway.llm.apis import openai
from gateway.llm.apis.terms import Dialect, ModelIn, Row, added

_UNDER_A_DEPLOYMENT = ("/chat/completions", "/completions", "/embeddings", "/images/", "/audio/")
_ALSO_UNVERSIONED = ("/responses", "/realtime", "/models")


def _rows_for(row: Row, path: str) -> Iterator[Row]:
    yield row._replace(paths="/openai" + path)
    rest = path.removeprefix("/v1")
    if rest.startswith(_ALSO_UNVERSIONED):
        yield row._replace(paths="/openai" + rest)
    if rest.startswith(_UNDER_A_DEPLOYMENT) and row.api and row.methods == "POST":
        # The deployment is the model, whatever a JSON body says. A form may name another too.
        others = ("model",) if row.api.takes_form else row.api.other_models
        api = replace(row.api, model_in=ModelIn.PATH, model_fields=(), other_models=others)
        yield row._replace(paths="/openai/deployments/{model}" + rest, api=api)


_ROUTES = [(row, path) for row in openai.ROWS for path in row.paths.split()]
DIALECT = Dialect(rows=added(*(row for route in _ROUTES for row in _rows_for(*route))))
