"""What h2oGPTe's routes share."""

from typing import Annotated

from pydantic import Field

from admin_api.services.fields import Text
from admin_api.web.request_context import RequestContext
from admin_api.web.translation import Foreign, Translation, admins_only

PERMISSION_PREFIX = "h2ogpte/"

api = Translation(
    "/api/v1", admins_only, their_fields={"owner": "user_id", "project": "collection_id"}
)


class Window(Foreign):
    offset: Annotated[int, Field(ge=0, lt=2**31)] = 0
    limit: Annotated[int, Field(ge=0, lt=2**31)] = 100
    filter: Text | None = None


def user_named(ctx: RequestContext, reference: str) -> str:
    return (ctx.actor.user_id or reference) if reference == "current" else reference
