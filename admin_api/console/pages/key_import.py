"""Importing keys, after a preview."""

import asyncio
import hashlib

from aiohttp import web

from admin_api.console.page_context import PageContext, Pages
from admin_api.services.imports import key_files
from admin_api.services.imports.terms import ImportBatch
from admin_api.services.keys import importing
from admin_api.services.keys.models import ImportReport, KeyImport
from admin_api.services.refusals import invalid
from admin_api.web.parsing import validate
from gateway.domain.errors import Refusal

pages = Pages()


@pages("GET POST", "/keys/import")
async def import_keys(ctx: PageContext) -> web.Response:
    ctx.actor.require_admin("write")
    form, preview = ctx.form, None
    # What is imported is what was previewed, even if the text has been edited since.
    submitted = "\n".join(form[name] for name in ("text", "budgets", "skip_existing"))
    version = hashlib.sha256(submitted.encode()).hexdigest()
    if ctx.is_post:
        with form.catching():
            is_confirmed = form["previewed"] == version
            preview = await _import(ctx, dry_run=not is_confirmed)
            if is_confirmed:
                return ctx.redirect("/keys", f"Keys imported: {preview[1].imported}.")
    return ctx.render("key_import", preview=preview, version=version)


async def _import(ctx: PageContext, *, dry_run: bool) -> tuple[ImportBatch, ImportReport]:
    form = ctx.form
    try:
        batch = await asyncio.to_thread(
            key_files.read_keys,
            form["text"].encode(),
            ctx.core.clock(),
            takes_budgets=bool(form["budgets"]),
        )
    except ValueError as error:
        raise invalid("text", f"{error}.") from None
    options = {"skip_existing": bool(form["skip_existing"]), "dry_run": dry_run}
    try:
        spec = validate(KeyImport, {"keys": [entry.fields for entry in batch.entries], **options})
        return batch, await importing.import_keys(*ctx.service_args, spec)
    except Refusal as refusal:
        if refusal.code.status not in (400, 409):
            raise
        raise invalid("text", key_files.with_places(refusal.message, batch.entries)) from None
