"""`/usage`, `/audit`, `/upstreams`, `/webhooks`, `/settings` and `/signing-keys`."""

from aiohttp import web

from admin_api.rest.operations import Operations
from admin_api.rest.versions import IfMatch
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Written
from admin_api.services.events import deliveries
from admin_api.services.fields import Page, Paging
from admin_api.services.installation import audit, signing_keys, upstreams
from admin_api.services.installation.signing_keys import SigningKeyRotation, SigningKeyView
from admin_api.services.keys import policies
from admin_api.services.usage import budgets, reports
from admin_api.services.usage.models import MonthUsage, UsageQuery, UsageReport, UserUsage
from admin_api.web.downloads import usage_csv

records = Operations("Usage and audit")
operation = Operations("Settings")


@records("GET", "/usage")
async def get_usage(core: Core, actor: Actor, query: UsageQuery) -> UsageReport | web.Response:
    """Sum usage by key, owner, project, model, upstream, end user, tool, month, day or hour."""
    return await (usage_csv if query.format == "csv" else reports.report)(core, actor, query)


@records("GET", "/users/{id}/usage")
async def get_user_usage(core: Core, actor: Actor, id: str) -> UserUsage:
    """Read a user's usage in their current month, and their budgets."""
    return await budgets.of_user(core, actor, id)


@records("GET", "/projects/{id}/usage")
async def get_project_usage(core: Core, actor: Actor, id: str) -> MonthUsage:
    """Read a project's usage in its current month, and its budgets."""
    return await budgets.of_project(core, actor, id)


@records("GET", "/audit")
async def list_audit(core: Core, actor: Actor, query: audit.AuditQuery) -> Page[audit.AuditEntry]:
    """List changes and logins, newest first."""
    return await audit.search(core, actor, query)


@operation("GET", "/upstreams")
async def list_upstreams(core: Core, actor: Actor) -> Page[upstreams.UpstreamView]:
    """List the upstreams of the running gateways, with each server's health and load."""
    return await upstreams.search(core, actor)


@operation("GET", "/webhooks/deliveries")
async def list_deliveries(core: Core, actor: Actor, query: Paging) -> Page[deliveries.Delivery]:
    """List the last week's events for webhooks, newest first. `q` is part of a type or an id."""
    return await deliveries.search(core, actor, query)


@operation("POST", "/webhooks/test")
async def send_sample_event(core: Core, actor: Actor) -> Page[deliveries.Delivery]:
    """Send a sample event to every webhook, and say how each responded."""
    return await deliveries.send_sample(core, actor)


@operation("GET", "/settings")
async def get_settings(core: Core, actor: Actor) -> policies.SettingsView:
    """Read the key policies, and how many keys depend on an old master secret."""
    return await policies.get(core, actor)


@operation("PATCH", "/settings")
async def edit_settings(
    core: Core, actor: Actor, body: policies.PolicyEdit, revise: IfMatch
) -> policies.SettingsView:
    """Change the key policies. Existing keys are not affected."""
    return await policies.edit(core, actor, body, revise)


@operation("GET", "/signing-keys")
async def list_signing_keys(core: Core, actor: Actor) -> Page[SigningKeyView]:
    """List the published signing keys, newest first."""
    return await signing_keys.search(core, actor)


@operation("POST", "/signing-keys/rotate")
async def rotate_signing_key(
    core: Core, actor: Actor, body: SigningKeyRotation
) -> Written[SigningKeyView]:
    """Publish a new signing key, which signs after a wait."""
    return await signing_keys.rotate(core, actor, body)


@operation("DELETE", "/signing-keys/{kid}", 204)
async def withdraw_signing_key(core: Core, actor: Actor, kid: str) -> Written[None]:
    """Stop publishing a retiring key now, so that what it signed no longer verifies."""
    return await signing_keys.withdraw(core, actor, kid)
