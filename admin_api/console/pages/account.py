"""Logging in and out, invitations, and one's own password."""

from typing import Any

from aiohttp import web

from admin_api.console import cookies
from admin_api.console.forms import Form
from admin_api.console.visit import Pages, Visit
from admin_api.services.key_secrets import random_text
from admin_api.services.people import identity, invitations, logins
from admin_api.services.permissions import CREATE_GLOBAL_KEYS, CREATE_KEYS
from admin_api.services.refusals import invalid
from admin_api.services.usage import budgets
from admin_api.web.context import client_of
from admin_api.web.parsing import validate

pages = Pages()


@pages("GET POST", "/login")
async def log_in(visit: Visit) -> web.Response:
    request, form = visit.request, visit.form
    if visit.is_post:
        with form.catching():
            credentials = validate(
                logins.Credentials, {name: form[name] for name in ("username", "password")}
            )
            login = await logins.log_in(visit.core, credentials, client_of(request).address)
            response = visit.go(visit.destination)
            cookies.put(request, response, cookies.LOGIN, login.access_token, login.expires_in)
            return response
    return _page_for_a_visitor(visit, "login", changed="changed" in request.query)


@pages("GET POST", "/invitation/{token}")
async def accept_invitation(visit: Visit) -> web.Response:
    request, form = visit.request, visit.form
    user = await invitations.invitee(visit.core, visit["token"])
    if visit.is_post:
        with form.catching():
            given = {"password": form["password"], "name": form.text("name")}
            spec, address = validate(invitations.Acceptance, given), client_of(request).address
            if form["repeated"] != spec.password:
                raise invalid("repeated", "the two passwords differ.")
            login, key = await invitations.accept(visit.core, visit["token"], spec, address)
            notice = cookies.Notice("Your password is set.", secret=key.secret if key else None)
            response = visit.page("invitation", user=user, notice=notice, is_done=True)
            cookies.put(request, response, cookies.LOGIN, login.access_token, login.expires_in)
            return response
    offers_a_key = {CREATE_KEYS, CREATE_GLOBAL_KEYS} <= {*user.permissions}
    form = form if visit.is_post else Form([("name", "First key")])
    return _page_for_a_visitor(
        visit, "invitation", form=form, user=user, is_done=False, offers_a_key=offers_a_key
    )


def _page_for_a_visitor(visit: Visit, template: str, **values: Any) -> web.Response:
    request = visit.request
    visitor = request.cookies.get(cookies.VISITOR) or random_text(32)
    response = visit.page(template, csrf=cookies.csrf_token(request, visitor), **values)
    if visitor != request.cookies.get(cookies.VISITOR):
        cookies.put(request, response, cookies.VISITOR, visitor)
    return response


@pages("POST", "/logout")
async def log_out(visit: Visit) -> web.Response:
    await logins.log_out(*visit.on)
    response = visit.go("/login")
    response.del_cookie(cookies.LOGIN, path=cookies.ROOT)
    return response


@pages("GET POST", "/account")
async def account(visit: Visit) -> web.Response:
    form = visit.form
    if visit.is_post:
        with form.catching():
            change = validate(
                logins.PasswordChange,
                {name: form[name] for name in ("current_password", "new_password")},
            )
            if form["repeated"] != change.new_password:
                raise invalid("repeated", "the two new passwords differ.")
            await logins.change_password(*visit.on, change)
            return visit.go("/login?changed")
    month = await budgets.of_user(*visit.on, visit.actor.user_id or "")
    return visit.page("account", me=await identity.describe(*visit.on), month=month)
