"""The context of a console request, with its two kinds of response: a page or a redirect."""

import re
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from aiohttp import web
from jinja2 import Environment, PackageLoader, StrictUndefined

from admin_api.call_stories import spell_time
from admin_api.console import cookies, wording
from admin_api.console.cookies import ROOT, Notice
from admin_api.console.forms import Form
from admin_api.services.keys.models import KeyView
from admin_api.services.people.models import Impact
from admin_api.services.permissions import CREATE_KEYS
from admin_api.web.context import ACTOR, gateway_url
from admin_api.web.request_context import RequestContext
from admin_api.web.responses import PROPAGATED
from gateway.domain.limits import LIMITS
from gateway.domain.rule_fields import RULES, ChoiceRule, ListRule, NumberRule, rules_on
from gateway.domain.scopes import Scopes

PAGE_SIZE = 25

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_UNCONFIRMED = (
    " Not every gateway has confirmed it yet, so one may use the old terms a little longer."
)


@cache
def _templates() -> Environment:
    loader = PackageLoader("admin_api.console")
    templates = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        function.__name__: function
        for function in (
            wording.day,
            wording.ago,
            wording.plural,
            wording.brief,
            wording.money,
            wording.cure,
            wording.value,
            wording.changes,
            spell_time,
        )
    }
    templates.filters["number"] = "{:,}".format
    templates.tests["list_rule"] = lambda rule: isinstance(rule, ListRule)
    templates.tests["number_rule"] = lambda rule: isinstance(rule, NumberRule)
    templates.tests["choice_rule"] = lambda rule: isinstance(rule, ChoiceRule)
    templates.globals |= {
        "root": ROOT,
        "reasons": wording.STATUS_REASONS,
        "limit_fields": LIMITS,
        "limit_choices": [(name, limit.label) for name, limit in LIMITS.items()],
        "rule_labels": {rule.name: rule.label for rule in RULES},
        "rules_on": rules_on,
    }
    return templates


@dataclass(frozen=True)
class PageContext(RequestContext):
    form: Form = field(default_factory=Form)  # what was posted

    @property
    def is_post(self) -> bool:
        return self.request.method == "POST"

    @property
    def may_create_keys(self) -> bool:
        user = self.actor.user
        return self.actor.is_admin() or (user is not None and CREATE_KEYS in user.permissions)

    @property
    def filters(self) -> Form:
        return Form(self.request.query.items())

    @property
    def destination(self) -> str:
        """The page that was requested before logging in."""
        wanted = self.request.query.get("next", "")
        return wanted if re.fullmatch(r"(/[\w-]+)+(\?[\w%&=+.-]*)?", wanted, re.ASCII) else "/keys"

    @property
    def paging(self) -> dict[str, Any]:
        return {
            "limit": PAGE_SIZE,
            "offset": self.filters.text("offset") or 0,
            "q": self.filters.text("q"),
        }

    @property
    def gateway_url(self) -> str:
        return gateway_url(self.request)

    def render(
        self, template: str, form: Form | None = None, status: int | None = None, **values: Any
    ) -> web.Response:
        request, form = self.request, form or self.form
        shared = {
            "ctx": self,
            "actor": request.get(ACTOR),
            "form": form,
            "now": self.core.clock(),
            "notice": cookies.read_notice(request),
            "csrf": cookies.csrf_token(request, request.cookies.get(cookies.LOGIN, "")),
            "page_size": PAGE_SIZE,
            "currency": self.core.settings.currency,
        }
        html = _templates().get_template(f"{template}.html").render({**shared, **values})
        response = web.Response(
            body=html.encode(errors="replace"), status=status or form.status, headers=_HEADERS
        )
        response.content_type, response.charset = "text/html", "utf-8"
        cookies.clear_notice(request, response)
        return response

    def redirect(
        self,
        path: str,
        notice: str | None = None,
        *,
        showing: tuple[KeyView, str] | None = None,
        link: str | None = None,
    ) -> web.Response:
        """Redirects with a flash message. `showing` is a key and its secret, to be shown once."""
        response = web.Response(status=303, headers={"Location": ROOT + path})
        if notice:
            late = not self.request.get(PROPAGATED, True)
            secret, model = (showing[1], _chat_model(showing[0])) if showing else (None, None)
            left = Notice(notice + _UNCONFIRMED * late, late, secret, model, link)
            cookies.leave_notice(self.request, response, left)
        return response

    def confirm_expiry(
        self, impact: Impact, doing: str, back: str, removed: Sequence[str] = ()
    ) -> web.Response | None:
        """Renders a page that lists the keys that a change would expire. None once confirmed."""
        seen = self.form["confirmed_keys"]
        is_as_seen = not seen or seen == str(impact.keys_that_would_expire)
        if (self.form["confirmed"] and is_as_seen) or not (impact.keys or removed):
            return None
        return self.render("impact", impact=impact, doing=doing, back=back, removed=removed)


def _chat_model(key: KeyView) -> str | None:
    scopes = Scopes(key.scopes)
    if scopes.allows("models", "read") or not scopes.allows("chat", "write"):
        return None
    return next(
        (model for model in key.models if re.fullmatch(r"[\w./:@-]{1,128}", model)), "your-model"
    )


Handler = Callable[[PageContext], Awaitable[web.StreamResponse]]


@dataclass
class Pages:
    routes: list[tuple[str, str, Handler]] = field(default_factory=list)

    def __call__(self, methods: str, path: str) -> Callable[[Handler], Handler]:
        def declare(handler: Handler) -> Handler:
            self.routes += [(method, ROOT + path, handler) for method in methods.split()]
            return handler

        return declare
