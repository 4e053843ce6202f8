"""`keyturn groups`, `keyturn roles` and `keyturn projects`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

from admin_api.cli.api import options as o
from admin_api.cli.api.client import connect
from admin_api.cli.api.month import show_month
from admin_api.cli.api.rules import with_rules
from admin_api.cli.options import DataDirectory, Json
from admin_api.cli.output import Columns, confirm, show, show_fields, show_page, show_table

Reference = Annotated[str, Argument(metavar="NAME", help="Its name or id.")]
Description = Annotated[str | None, Option(help="What it is for.")]
NewName = Annotated[str | None, Option(help="A new name.")]
DryRun = Annotated[bool, Option("--dry-run", help="Only name the keys that would expire.")]


def _commands(plural: str, help: str, *lists: str) -> Typer:
    commands, noun = Typer(help=help, no_args_is_help=True), plural.removesuffix("s")
    columns: Columns = {
        "Name": "name",
        **{field.title(): field for field in lists},
        "Description": "description",
    }

    @commands.command("list", help=f"List {plural}.")
    def list_all(
        search: o.Search = None,
        limit: o.Limit = 50,
        offset: o.Offset = 0,
        as_json: Json = False,
        data_dir: DataDirectory = None,
    ) -> None:
        page = connect(data_dir).call("GET", plural, q=search, limit=limit, offset=offset)
        show_page(
            page,
            as_json,
            columns,
            f"No {plural} match. Make one with `keyturn {plural} create NAME`.",
        )

    @commands.command(help=f"Show a {noun}.")
    def get(reference: Reference, as_json: Json = False, data_dir: DataDirectory = None) -> None:
        show(connect(data_dir).call("GET", plural, reference), as_json, show_fields)

    @commands.command(help=f"Delete a {noun}.")
    def delete(
        reference: Reference,
        yes: o.Yes = False,
        as_json: Json = False,
        data_dir: DataDirectory = None,
    ) -> None:
        confirm(f"Delete the {noun} {reference}?", yes)
        show(connect(data_dir).call("DELETE", plural, reference), as_json, f"Deleted {reference}.")

    for field in lists:
        _add_list_commands(commands, plural, field)
    return commands


def _add_list_commands(commands: Typer, plural: str, field: str) -> None:
    item = field.removesuffix("s")
    named = Argument(metavar=item.upper())

    @commands.command(f"add-{item}", help=f"Add one {item}.")
    def add(
        reference: Reference,
        name: Annotated[str, named],
        as_json: Json = False,
        data_dir: DataDirectory = None,
    ) -> None:
        show(
            connect(data_dir).call("PUT", plural, reference, field, name),
            as_json,
            f"Added {name} to {reference}.",
        )

    @commands.command(
        f"remove-{item}", help=f"Remove one {item}. Keys that depend on it expire for good."
    )
    def remove(
        reference: Reference,
        name: Annotated[str, named],
        dry_run: DryRun = False,
        as_json: Json = False,
        data_dir: DataDirectory = None,
    ) -> None:
        client = connect(data_dir)
        if dry_run:
            rest = [
                entry
                for entry in client.call("GET", plural, reference)[field]
                if entry.lower() != name.lower()
            ]
            edit_or_dry_run(plural, reference, {field: rest}, True, as_json, data_dir)
        else:
            show(
                client.call("DELETE", plural, reference, field, name),
                as_json,
                f"Removed {name} from {reference}.",
            )


def _create(plural: str, body: Any, as_json: bool, data_dir: Path | None) -> None:
    show(connect(data_dir).call("POST", plural, body=body), as_json, show_fields)


def edit_or_dry_run(
    plural: str, reference: str, body: Any, dry_run: bool, as_json: bool, data_dir: Path | None
) -> None:
    if dry_run:
        impact = connect(data_dir).call(
            "POST", plural, reference, "impact", body=body, name_keys=not as_json
        )
        show(impact, as_json, f"Keys that would expire: {impact['keys_that_would_expire']}.")
        if impact.get("keys"):
            show_table(impact["keys"], {"ID": "id", "Name": "name", "Owner": "owner"})
    else:
        show(connect(data_dir).call("PATCH", plural, reference, body=body), as_json, show_fields)


groups = _commands(
    "groups", "Manage groups, which give roles to their members.", "roles", "members"
)
roles = _commands("roles", "Manage roles, with their permissions and allowances.", "permissions")
projects = _commands("projects", "Manage projects and their members.", "members")


@groups.command("create")
def create_group(
    name: str,
    description: Description = None,
    role: o.Roles = None,
    member: o.Members = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Create a group."""
    body = o.request_body(name=name, description=description, roles=role, members=member)
    _create("groups", body, as_json, data_dir)


@groups.command("edit")
def edit_group(
    reference: Reference,
    name: NewName = None,
    description: Description = None,
    role: o.Roles = None,
    member: o.Members = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Change what you name."""
    edit_or_dry_run(
        "groups",
        reference,
        o.request_body(name=name, description=description, roles=role, members=member),
        dry_run,
        as_json,
        data_dir,
    )


@roles.command("create")
@with_rules("role")
def create_role(
    name: str,
    description: Description = None,
    permission: o.Permissions = None,
    rules: Any = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Create a role. Its rules are each member's own allowance."""
    body = o.request_body(name=name, description=description, permissions=permission) | rules
    _create("roles", body, as_json, data_dir)


@roles.command("edit")
@with_rules("role")
def edit_role(
    reference: Reference,
    name: NewName = None,
    description: Description = None,
    permission: o.Permissions = None,
    rules: Any = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Change what you name."""
    edit_or_dry_run(
        "roles",
        reference,
        o.request_body(name=name, description=description, permissions=permission) | rules,
        dry_run,
        as_json,
        data_dir,
    )


@roles.command()
def permissions(as_json: Json = False, data_dir: DataDirectory = None) -> None:
    """List the permissions that a role can grant."""
    show_page(
        connect(data_dir).call("GET", "permissions"),
        as_json,
        {"Name": "name", "Allows": "description"},
        "",
    )


@projects.command("create")
@with_rules("project")
def create_project(
    name: str,
    description: Description = None,
    member: o.Members = None,
    rules: Any = None,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Create a project. Its rules bind all its keys, which share its limits."""
    body = o.request_body(name=name, description=description, members=member) | rules
    _create("projects", body, as_json, data_dir)


@projects.command("edit")
@with_rules("project")
def edit_project(
    reference: Reference,
    name: NewName = None,
    description: Description = None,
    member: o.Members = None,
    rules: Any = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    data_dir: DataDirectory = None,
) -> None:
    """Change what you name."""
    body = o.request_body(name=name, description=description, members=member) | rules
    edit_or_dry_run("projects", reference, body, dry_run, as_json, data_dir)


@projects.command("usage")
def project_usage(
    reference: Reference, as_json: Json = False, data_dir: DataDirectory = None
) -> None:
    """Show a project's month so far, and its budgets."""
    show(connect(data_dir).call("GET", "projects", reference, "usage"), as_json, show_month)
