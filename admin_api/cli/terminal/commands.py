"""`login`, `logout`, `token`, `whoami` and `run`."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

from admin_api.cli.api.month import show_budgets
from admin_api.cli.output import say, show, show_fields, warn
from admin_api.cli.terminal import agents, device_flow, saved_login
from admin_api.cli.terminal.child_process import exit_as, run_to_its_end
from admin_api.cli.terminal.gateway import Gateway
from admin_api.cli.terminal.http import checked_url
from gateway.domain.errors import SetupError
from gateway.domain.money import spell_amount

commands = Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

_NOT_FOUND = 127  # as a shell has it


@commands.command()
def login(url: Annotated[str, Argument(help="The gateway's address, or the console's.")]) -> None:
    """Log in from this terminal, by approving it in a browser."""
    new = device_flow.log_in(checked_url(url))
    with saved_login.locked():
        with suppress(SetupError):
            if replaced := saved_login.load():
                device_flow.revoke(replaced)
        saved_login.save(new)
    say(f"You are logged in to {new.gateway_url}. Try `keyturn whoami`.")


@commands.command()
def logout() -> None:
    """Revoke this terminal's login, and every token that it made."""
    with saved_login.locked():
        if current := saved_login.load():
            try:
                device_flow.revoke(current)
            except SetupError as error:
                raise SetupError(f"You are still logged in. {error}") from None
            saved_login.login_file().unlink()
    say("You are logged out." if current else "You were not logged in.")


@commands.command()
def token() -> None:
    """Print a live access token of this terminal's login."""
    saved_login.print_token()


@commands.command()
def whoami(as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False) -> None:
    """Show the address, the models that you may use, and what is left of each budget."""

    def for_people(found: dict[str, Any]) -> None:
        facts = {"address": found["address"], "user": found["owner"]["name"], "key": found["name"]}
        facts["project"] = found["project"] and found["project"]["name"]
        show_fields({**facts, "models": found["usable_models"], "currency": found["currency"]})
        show_budgets(found["budgets"])

    gateway = Gateway.of_caller()
    found = {"address": gateway.url, **gateway.key(), "usable_models": gateway.models()}
    show(found, as_json, for_people)


@commands.command(context_settings={"allow_interspersed_args": False})
def run(
    command: Annotated[list[str], Argument(metavar="-- COMMAND...")],
    budget: Annotated[str | None, Option(metavar="AMOUNT", help="The most to spend.")] = None,
    expires_in: Annotated[str, Option(metavar="DURATION", help="At most 24h.")] = "12h",
    model: Annotated[str | None, Option(metavar="NAME", help="The model to use.")] = None,
) -> None:
    """Run a command, such as claude, codex or opencode, with a child token."""
    if shutil.which(command[0]) is None:
        warn(f"keyturn: {command[0]} was not found, or is not executable.")
        raise Exit(_NOT_FOUND)
    gateway = Gateway.of_caller()
    limits = {} if budget is None else {"cost_total": budget}
    child = gateway.child_token({"expires_in": expires_in, "limits": limits})
    model = _chosen_model(gateway, command, model)
    try:
        with TemporaryDirectory(prefix="keyturn-") as folder:
            target = agents.Target(child, model, Path(folder))
            status = run_to_its_end(*agents.pointed_at(target, command, os.environ))
    except OSError as error:
        raise SetupError(f"Cannot run {command[0]}: {error.strerror}") from None
    try:
        warn(f"keyturn: {_spending(child.key())}")
    except SetupError as error:
        warn(f"keyturn: See `keyturn whoami` or the console for what was spent. {error}")
    exit_as(status)


def _chosen_model(gateway: Gateway, command: list[str], named: str | None) -> str | None:
    is_agent, models = agents.is_agent(command), gateway.models()
    names = ", ".join(name for name in models if name.isprintable())
    if named := named or (agents.model_named_in(command) if is_agent else None):
        if models and named not in models:  # it may still be another name of one
            warn(f"keyturn: {named} is not in your list of models, which has these: {names}")
        return named
    if len(models) <= 1:
        return next(iter(models), None)
    if is_agent:  # its own default would most likely be refused
        raise SetupError(f"Choose a model with --model. You may use these: {names}")
    warn(f"keyturn: You may use these models: {names}")
    return None


def _spending(key: dict[str, Any]) -> str:
    used, currency = key["token"]["usage"], key["currency"]
    if used is None:
        raise SetupError("The gateway cannot reach its database.")
    cost, of_budget = used["cost"], ""
    for budget in key["budgets"]:
        if (budget["holder"], budget["name"]) == ("token", "cost_total"):
            cost = max(cost, budget["used"])  # which has other gateways' latest calls too
            of_budget = f" of {spell_amount(budget['limit'], currency)}"
    calls = f"{used['requests']:,} call{'s' * (used['requests'] != 1)}"
    spent = spell_amount(cost, currency) + of_budget
    return f"Spent {spent}, on {calls} and {used['tokens']:,} tokens."
