"""`/users`, and the caller's own login."""

from aiohttp import web

from admin_api.rest.operations import Operations
from admin_api.rest.versions import IfMatch
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Written
from admin_api.services.fields import Page, Report
from admin_api.services.installation import signing_keys
from admin_api.services.keys import changes
from admin_api.services.people import identity, invitations, logins, users
from admin_api.services.people.models import (
    Impact,
    ImpactQuery,
    NewUser,
    UserEdit,
    UserQuery,
    UserView,
)
from admin_api.web.context import base_url, client_of, secret_of

operation = Operations("Users")
session = Operations("Session")


@operation("POST", "/users", 201)
async def create_user(core: Core, actor: Actor, body: NewUser) -> UserView:
    """Create a person or a service."""
    return await users.create(core, actor, body)


@operation("GET", "/users")
async def list_users(core: Core, actor: Actor, query: UserQuery) -> Page[UserView]:
    """List users by name."""
    return await users.search(core, actor, query)


@operation("GET", "/users/{user}")
async def get_user(core: Core, actor: Actor, user: str) -> UserView:
    """Read a user, by id, username or email."""
    return await users.get(core, actor, user)


@operation("PATCH", "/users/{user}")
async def edit_user(
    core: Core, actor: Actor, user: str, body: UserEdit, revise: IfMatch
) -> Written[UserView]:
    """Change a user. Keys that they may no longer hold expire."""
    return await users.edit(core, actor, user, body, revise)


@operation("POST", "/users/{user}/impact")
async def rehearse_user_edit(
    core: Core, actor: Actor, user: str, body: UserEdit, query: ImpactQuery
) -> Impact:
    """Count the keys that a change would expire, without making it."""
    return query.response(await users.dry_run(core, actor, user, body))


@operation("DELETE", "/users/{user}", 204)
async def delete_user(core: Core, actor: Actor, user: str) -> Written[None]:
    """Delete a user and their keys."""
    return await users.delete(core, actor, user)


@operation("PUT", "/users/{user}/roles/{role}", 204)
async def grant_user_role(core: Core, actor: Actor, user: str, role: str) -> Written[UserView]:
    """Give a user one more role."""
    return await users.change_roles(core, actor, user, add=[role])


@operation("DELETE", "/users/{user}/roles/{role}", 204)
async def remove_user_role(core: Core, actor: Actor, user: str, role: str) -> Written[UserView]:
    """Take a role from a user."""
    return await users.change_roles(core, actor, user, remove=[role])


@operation("POST", "/users/{user}/revoke-keys")
async def revoke_user_keys(core: Core, actor: Actor, user: str) -> Written[Report]:
    """Revoke all of a user's keys."""
    return await changes.revoke_all_of(core, actor, user)


@operation("POST", "/users/{user}/invitation", 201)
async def invite_user(
    core: Core, actor: Actor, request: web.Request, user: str, body: invitations.NewInvitation
) -> invitations.Invitation:
    """Make a link at which a person sets a password and takes a first key."""
    return await invitations.create(core, actor, user, body, base_url(request))


@session("POST", "/login")
async def log_in(core: Core, request: web.Request, body: logins.Credentials) -> logins.Login:
    """Get a login token for a username and password."""
    return await logins.log_in(core, body, client_of(request).address)


@session("POST", "/logout", 204)
async def log_out(core: Core, actor: Actor) -> None:
    """End this login."""
    await logins.log_out(core, actor)


@session("GET", "/me")
async def describe_caller(core: Core, actor: Actor) -> identity.Me:
    """Say who is calling, and which policies bind them."""
    return await identity.describe(core, actor)


@session("POST", "/me/password", 204)
async def change_password(core: Core, actor: Actor, body: logins.PasswordChange) -> None:
    """Change your own password, which ends all your logins."""
    await logins.change_password(core, actor, body)


@session("POST", "/exchange", needs_secret=True)
async def exchange_key(core: Core, request: web.Request) -> signing_keys.ExchangeToken:
    """Exchange any valid key for a JWT that stands for it for 15 minutes."""
    return await signing_keys.exchange_key(core, secret_of(request), client_of(request))
