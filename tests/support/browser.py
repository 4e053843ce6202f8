from contextlib import asynccontextmanager

from playwright.async_api import async_playwright

from tests.support.processes import system_program

_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@asynccontextmanager
async def chromium(*flags):
    program = system_program("chromium", "chromium-browser", "google-chrome")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=program, args=[*_OFFLINE, *flags]
        )
        try:
            yield browser
        finally:
            await browser.close()
