"""The console's pages and forms, with no browser."""

import re
from http.cookies import SimpleCookie

from tests.support.stack import PASSWORD


class Visitor:
    def __init__(self, stack, **options):
        self.stack, self.options, self.cookies, self.csrf = stack, options, SimpleCookie(), ""

    async def send(self, method, path, headers=(), **form):
        cookie = "; ".join(f"{name}={it.value}" for name, it in self.cookies.items() if it.value)
        data = {"csrf": self.csrf, **form} if method == "POST" else None
        url = f"{self.stack.admin_url}/console{path}"
        answer = await self.stack.fetch(
            method, url, headers={"Cookie": cookie, **dict(headers)}, data=data, **self.options
        )
        for line in answer.headers.getall("Set-Cookie", ()):
            self.cookies.load(line)
        if token := re.search(rb'name="csrf" value="(\w+)"', answer.body):
            self.csrf = token[1].decode()
        return answer

    async def log_in(self, username):
        await self.send("GET", "/login")
        assert (
            await self.send("POST", "/login", username=username, password=PASSWORD)
        ).status == 303
        await self.send("GET", "/keys")
        return self
