import pytest


@pytest.fixture
async def stack(start):
    """A plain chat call costs 0.25, and a call for `flat` costs 1."""
    prices = {
        "qwen-*": {"input": 10_000, "output": 20_000},
        "flat": {"per_call": 1},
        "free": {"input": 0, "output": 0},
    }
    return await start(prices=prices, llm={"default_output_tokens": 7, "end_users_per_key": 3})
