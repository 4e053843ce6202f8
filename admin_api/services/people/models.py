"""The request and response models for users, groups, roles and projects."""

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from admin_api.services import fields
from admin_api.services.fields import Editable, Moment, Name, Paging, Spec, View
from admin_api.services.permissions import PERMISSIONS
from admin_api.services.rule_models import accepts_rules, shows_rules
from gateway.config.values import matching

UserKind = Literal["person", "service"]


def _known(permission: str) -> str:
    if permission not in PERMISSIONS:
        raise ValueError(f"expected one of {', '.join(PERMISSIONS)}")
    return permission


# These stand in paths, alone or in comma-joined lists.
Label = Annotated[Name, matching(r"(?!\.+$)[^/,]+", "a name with no slash or comma")]
Username = Annotated[
    Name, matching(r"(?!\.+$)[^/,:\s]+", "a name with no space, slash, comma or colon")
]
Email = Annotated[Name, matching(r"[^@/,\s]+@[^@/,\s]+", "an address such as name@example.com")]
Subject = Annotated[str, matching(r"[^\x00-\x1f]{1,255}", "the provider's `sub` for them")]
Password = Annotated[str, Field(min_length=8, max_length=1024)]
Permission = Annotated[
    str, AfterValidator(_known), Field(json_schema_extra={"enum": [*PERMISSIONS]})
]
References = Annotated[list[Name], Field(max_length=10_000, description="Names or ids")]


@accepts_rules("user")
class UserEdit(Spec):
    """Only what is named changes. A list replaces the old one. Rules bind all the user's keys."""

    username: Username | None = None
    email: Email | None = None
    password: Password | None = None
    oidc_subject: Subject | None = Field(None, description="Who they are to the OpenID provider")
    disabled: fields.Flag | None = None
    roles: References | None = None
    groups: References | None = None


class NewUser(UserEdit):
    """With no roles given, the role is `user`. A service has no password."""

    username: Username
    kind: UserKind = "person"


class UserQuery(Paging):
    kind: UserKind | None = None
    disabled: bool | None = None


@shows_rules("user")
class UserView(Editable):
    volatile: ClassVar[set[str]] = {"signed_in_at"}

    id: str
    username: str
    email: str | None
    kind: UserKind
    disabled: bool
    has_password: bool
    made_by_provider: bool = Field(False, description="So they can have no password")
    oidc_subject: str | None = None
    signed_in_at: Moment | None = Field(None, description="Through the provider, or when linked")
    roles: list[str]
    groups: list[str]
    projects: list[str]
    permissions: list[str] = Field(description="From all roles, direct or by group")
    created_at: Moment


class NamedEdit(Spec):
    """Only what is named changes. A list replaces the old one."""

    name: Label | None = None
    description: fields.Text | None = None


class NamedView(Editable):
    id: str
    name: str
    description: str
    created_at: Moment


class GroupEdit(NamedEdit):
    roles: References | None = None
    members: References | None = None


class NewGroup(GroupEdit):
    name: Label


class GroupView(NamedView):
    roles: list[str]
    members: list[str]


@accepts_rules("role")
class RoleEdit(NamedEdit):
    """Only what is named changes. Its rules are each member's own allowance."""

    permissions: list[Permission] | None = None


class NewRole(RoleEdit):
    name: Label


@shows_rules("role")
class RoleView(NamedView):
    builtin: bool
    permissions: list[str]


@accepts_rules("project")
class ProjectEdit(NamedEdit):
    """Only what is named changes. Its rules bind all its keys, which share its limits."""

    members: References | None = None


class NewProject(ProjectEdit):
    name: Label


@shows_rules("project")
class ProjectView(NamedView):
    members: list[str]

    if TYPE_CHECKING:  # the rules that code reads by name
        limits: dict[str, int | float]


class PermissionView(View):
    name: str
    description: str


class AffectedKey(View):
    id: str
    name: str
    owner: str


class Impact(View):
    keys_that_would_expire: int
    keys: list[AffectedKey] | None = Field(
        None, exclude_if=lambda keys: keys is None, description="The first 100, with `name_keys`"
    )


class ImpactQuery(Spec):
    name_keys: bool = False

    def response(self, impact: Impact) -> Impact:
        return impact if self.name_keys else impact.model_copy(update={"keys": None})
