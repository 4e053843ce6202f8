"""Logging in and out, and one's own password."""

from aiohttp import web

from admin_api.console import cookies
from admin_api.console.visit import Pages, Visit
from admin_api.services.people import identity, logins
from admin_api.services.refusals import invalid
from admin_api.services.usage import budgets
from admin_api.web.context import client_of
from admin_api.web.parsing import validate
from gateway.domain.keys import random_text

pages = Pages()


@pages("GET POST", "/login")
async def log_in(visit: Visit) -> web.Response:
    request, form = visit.request, visit.form
    if visit.is_post:
        with form.catching():
            credentials = validate(
                logins.Credentials, {it: form[it] for it in ("username", "password")}
            )
            login = await logins.log_in(visit.core, credentials, client_of(request).address)
            response = visit.go(visit.destination)
            cookies.put(request, response, cookies.LOGIN, login.access_token, login.expires_in)
            return response
    visitor = request.cookies.get(cookies.VISITOR) or random_text(32)
    response = visit.page(
        "login", csrf=cookies.csrf_token(request, visitor), changed="changed" in request.query
    )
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
                logins.PasswordChange, {it: form[it] for it in ("current_password", "new_password")}
            )
            if form["repeated"] != change.new_password:
                raise invalid("repeated", "the two new passwords differ.")
            await logins.change_password(*visit.on, change)
            return visit.go("/login?changed")
    month = await budgets.of_user(*visit.on, visit.actor.user_id or "")
    return visit.page("account", me=await identity.describe(*visit.on), month=month)
