"""The console's pages and forms, with no browser."""

import html
import json
import re
from http.cookies import SimpleCookie
from urllib.parse import urlencode

from tests.support.stack import PASSWORD


class Visitor:
    def __init__(self, stack, **options):
        self.stack, self.options, self.cookies, self.csrf = stack, options, SimpleCookie(), ""

    async def send(self, method, path, headers=(), **form):
        cookie = "; ".join(
            f"{name}={value.value}" for name, value in self.cookies.items() if value.value
        )
        data = urlencode({"csrf": self.csrf, **form}, doseq=True) if method == "POST" else None
        url = self.stack.admin_url + (path if path.startswith("/auth/") else f"/console{path}")
        response = await self.stack.fetch(
            method, url, headers={"Cookie": cookie, **dict(headers)}, data=data, **self.options
        )
        for line in response.headers.getall("Set-Cookie", ()):
            self.cookies.load(line)
        if token := re.search(rb'name="csrf" value="(\w+)"', response.body):
            self.csrf = token[1].decode()
        return response

    async def open_form(self, path):
        """What the page's main form would send if nothing were touched."""
        page = (await self.send("GET", path)).body.decode()
        shown = html.unescape(re.search(r'name="_shown" value="([^"]*)"', page)[1])
        form = {"_shown": [shown]}
        for name, value in json.loads(shown):
            form.setdefault(name, []).append(value)
        return form

    async def log_in(self, username):
        await self.send("GET", "/login")
        assert (
            await self.send("POST", "/login", username=username, password=PASSWORD)
        ).status == 303
        await self.send("GET", "/keys")
        return self
