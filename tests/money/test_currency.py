"""An amount that names another currency is refused, wherever it is typed."""

import asyncio

import pytest
from typer.testing import CliRunner

from admin_api.cli.commands import app
from gateway.config.loading import load_settings
from gateway.domain.errors import SetupError
from gateway.domain.money import parse_amount
from tests.support.stack import ADMIN_KEY, PASSWORD
from tests.support.visitor import Visitor

REFUSAL = "xpected an amount in EUR"
SHEET = "secret,cost_per_day\nsk-imported-1,{}\n"


@pytest.fixture
async def stack(start):
    return await start(currency="EUR")


@pytest.mark.parametrize(
    ("currency", "own", "foreign"),
    [
        ("USD", ["20", "$20", "US$ 20", "20 usd", "$20 USD"], ["€20", "20 CHF", "C$20", "$20 CAD"]),
        ("eur", ["20 €", "EUR 20"], ["$20", "£20", "€20 USD"]),
        ("CAD", ["$20", "C$20", "CA$20"], ["US$20", "A$20", "20 USD"]),
        ("BRL", ["R$ 20"], ["US$20"]),
        ("CNY", ["¥20", "20 RMB"], ["JP¥20", "₩20"]),
        ("€", ["€20", "20 EUR"], ["$20"]),
        ("credits", ["20"], ["$20", "20 USD"]),
    ],
)
def test_a_sign_or_a_code_must_fit_the_currency(currency, own, foreign):
    assert {parse_amount(typed, currency) for typed in own} == {20}
    for typed in foreign:
        with pytest.raises(ValueError, match=f"expected an amount in {currency};"):
            parse_amount(typed, currency)


@pytest.mark.parametrize(
    "where", ["{prices: {big: %s}}", "{upstreams: {a: {url: 'http://a', prices: {big: %s}}}}"]
)
def test_a_price_is_in_the_currency_of_the_settings(tmp_path, where):
    (file := tmp_path / "keyturn.yaml").write_text(where % "{per_call: €2}")
    with pytest.raises(SetupError, match=r"prices.big.per_call: expected an amount in USD"):
        load_settings(file, {})
    settings = load_settings(file, {"KEYTURN_CURRENCY": "EUR"}).settings
    assert (settings.prices or settings.upstreams["a"].prices)["big"].per_call == 2


async def test_the_api_refuses_another_currency(stack):
    for method, path, body, rule in (
        ("POST", "/keys", {"name": "a"}, "limits"),
        ("POST", "/keys", {"name": "b"}, "end_user_limits"),
        ("POST", "/projects", {"name": "lab"}, "limits"),
        ("PATCH", "/users/default", {}, "limits"),
    ):
        refused = await stack.admin(method, path, {**body, rule: {"cost_per_day": "$20"}})
        assert (refused.status, REFUSAL.encode() in refused.body) == (400, True)
        saved = await stack.ok(method, path, {**body, rule: {"cost_per_day": "€20"}})
        assert saved[rule] == {"cost_per_day": 20}


@pytest.mark.slow
async def test_the_console_refuses_another_currency(stack):
    await stack.new_user("boss", password=PASSWORD, roles=["admin"])
    visitor = await Visitor(stack).log_in("boss")
    for amount, status in (("$20", 400), ("€20", 200)):
        for page in (
            await visitor.send("POST", "/keys/new", name="a", cost_per_day=amount),
            await visitor.send("POST", "/keys/import", text=SHEET.format(amount)),
        ):
            is_refused = page.status == 400 and REFUSAL.encode() in page.body
            assert is_refused if status == 400 else page.status < 400
    [key] = (await stack.ok("GET", "/keys?name=a"))["items"]
    assert key["limits"] == {"cost_per_day": 20}


@pytest.mark.slow
async def test_the_commands_refuse_another_currency(stack, tmp_path):
    async def keyturn(*words):
        variables = {"KEYTURN_ADMIN_URL": stack.admin_url, "KEYTURN_ADMIN_KEY": ADMIN_KEY}
        return await asyncio.to_thread(CliRunner().invoke, app, words, env=variables)

    for amount, is_own in (("$20", False), ("€20", True)):
        (sheet := tmp_path / "keys.csv").write_text(SHEET.format(amount))
        for result in (
            await keyturn("keys", "create", "a", "--cost-per-day", amount),
            await keyturn("keys", "import", str(sheet)),
        ):
            said = f"{result.output} {result.exception}"
            assert (result.exit_code == 0, REFUSAL not in said) == (is_own, is_own), said
    limits = [key["limits"] for key in (await stack.ok("GET", "/keys"))["items"]]
    assert limits.count({"cost_per_day": 20}) == 2
