import pytest

from tests.support.stack import PASSWORD
from tests.support.terminals import Terminal
from tests.support.visitor import Visitor


@pytest.fixture
async def stack(start, upstream):
    """A plain chat call costs 0.25."""
    prices = {"qwen-*": {"input": 10_000, "output": 20_000}}
    return await start(prices=prices, llm={"default_output_tokens": 7})


@pytest.fixture
async def person(stack):
    """The user ops, logged in to the console."""
    await stack.new_user("ops", password=PASSWORD)
    return await Visitor(stack).log_in("ops")


@pytest.fixture
def terminal(tmp_path):
    return Terminal(tmp_path / "home")
