"""Logging in and out, invitations, and one's own password."""

from typing import Any

from aiohttp import web

from admin_api.console import cookies
from admin_api.console.page_context import PageContext, Pages
from admin_api.console.pages.connect import render_connect
from admin_api.services.actors import Actor
from admin_api.services.key_secrets import random_text
from admin_api.services.people import identity, invitations, logins
from admin_api.services.permissions import CREATE_GLOBAL_KEYS, CREATE_KEYS
from admin_api.services.refusals import invalid
from admin_api.services.usage import budgets
from admin_api.web.context import ACTOR, client_of
from admin_api.web.parsing import validate

pages = Pages()


@pages("GET POST", "/login")
async def log_in(ctx: PageContext) -> web.Response:
    request, form = ctx.request, ctx.form
    if ctx.is_post:
        with form.catching():
            credentials = validate(
                logins.Credentials, {name: form[name] for name in ("username", "password")}
            )
            login = await logins.log_in(ctx.core, credentials, client_of(request).address)
            response = ctx.redirect(ctx.destination)
            cookies.put(request, response, cookies.LOGIN, login.access_token, login.expires_in)
            return response
    return _anonymous_page(ctx, "login", changed="changed" in request.query)


@pages("GET POST", "/invitation/{token}")
async def accept_invitation(ctx: PageContext) -> web.Response:
    request, form = ctx.request, ctx.form
    user = await invitations.invitee(ctx.core, ctx["token"])
    if ctx.is_post:
        with form.catching():
            submitted = {"password": form["password"], "name": form.text("name")}
            spec, address = validate(invitations.Acceptance, submitted), client_of(request).address
            if form["repeated"] != spec.password:
                raise invalid("repeated", "the two passwords differ.")
            login, key = await invitations.accept(ctx.core, ctx["token"], spec, address)
            text = f"Your password is set. From now on, log in as {user.username}."
            notice = cookies.Notice(text, secret=key.secret if key else None)
            request[ACTOR] = Actor(user.username, user, address=address)
            csrf = cookies.csrf_token(request, login.access_token)
            response = await render_connect(ctx, notice=notice, csrf=csrf)
            cookies.put(request, response, cookies.LOGIN, login.access_token, login.expires_in)
            return response
    offers_a_key = {CREATE_KEYS, CREATE_GLOBAL_KEYS} <= {*user.permissions}
    return _anonymous_page(ctx, "invitation", user=user, offers_a_key=offers_a_key)


def _anonymous_page(ctx: PageContext, template: str, **values: Any) -> web.Response:
    request = ctx.request
    visitor = request.cookies.get(cookies.VISITOR) or random_text(32)
    response = ctx.render(template, csrf=cookies.csrf_token(request, visitor), **values)
    if visitor != request.cookies.get(cookies.VISITOR):
        cookies.put(request, response, cookies.VISITOR, visitor)
    return response


@pages("POST", "/logout")
async def log_out(ctx: PageContext) -> web.Response:
    await logins.log_out(*ctx.service_args)
    response = ctx.redirect("/login")
    response.del_cookie(cookies.LOGIN, path=cookies.ROOT)
    return response


@pages("GET POST", "/account")
async def account(ctx: PageContext) -> web.Response:
    form = ctx.form
    if ctx.is_post:
        with form.catching():
            change = validate(
                logins.PasswordChange,
                {name: form[name] for name in ("current_password", "new_password")},
            )
            if form["repeated"] != change.new_password:
                raise invalid("repeated", "the two new passwords differ.")
            await logins.change_password(*ctx.service_args, change)
            return ctx.redirect("/login?changed")
    month = await budgets.of_user(*ctx.service_args, ctx.actor.user_id or "")
    return ctx.render("account", me=await identity.describe(*ctx.service_args), month=month)
