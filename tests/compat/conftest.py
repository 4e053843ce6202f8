import json

import pytest

from tests.support.stack import ADMIN_KEY


@pytest.fixture
def send(stack):
    """As a script would: with `curl -d`, which calls its JSON a form."""

    async def send(method, path, body=None, key=ADMIN_KEY, status=200, headers=()):
        headers = {"Content-Type": "application/x-www-form-urlencoded", **dict(headers)}
        data = None if body is None else json.dumps(body)
        response = await stack.fetch(method, stack.admin_url + path, key, headers, data=data)
        assert response.status == status, response.body
        return response.json if response.body else None

    return send
