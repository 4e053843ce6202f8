"""Groups, roles and projects. Each is a name and some lists, so one class serves all three."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import directory
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, Written
from admin_api.services.fields import Paging, Revise, revised
from admin_api.services.keys import changes
from admin_api.services.new_rules import check_rules_enforced
from admin_api.services.people import access
from admin_api.services.people.models import (
    GroupView,
    Impact,
    NamedEdit,
    NamedView,
    PermissionView,
    ProjectView,
    RoleView,
)
from admin_api.services.permissions import CREATE_GLOBAL_KEYS, PERMISSIONS
from admin_api.services.refusals import conflict
from admin_api.services.rule_models import rule_columns
from admin_api.store import keys, people
from admin_api.store.people import Kind, Link
from admin_api.store.rows import Row
from gateway.domain.allowances import DEFAULT_ROLE
from gateway.domain.changes import EVERYONE
from gateway.domain.keys import new_id
from gateway.domain.rule_fields import Target

V = TypeVar("V", bound=NamedView)


@dataclass(frozen=True)
class Service(Generic[V]):
    kind: Kind
    view: type[V]
    links: Mapping[str, Link]  # by field
    rules_target: Target | None = None  # if it can have rules

    async def get(self, core: Core, actor: Actor, reference: str) -> V:
        actor.require_admin("read")
        return await core.read(lambda connection: self._view(connection, reference))

    async def search(
        self, core: Core, actor: Actor, query: Paging | None = None
    ) -> tuple[list[V], int]:
        """Returns a page of them and the total. With no query, it returns them all."""
        actor.require_admin("read")

        async def read(connection: AsyncConnection) -> tuple[list[V], int]:
            paging = (query.q, query.limit, query.offset) if query else (None, None, 0)
            rows, total = await people.search(connection, self.kind, *paging)
            return await self._views(connection, rows), total

        return await core.read(read)

    async def create(self, core: Core, actor: Actor, spec: NamedEdit) -> V:
        actor.require_admin("write")

        async def work(tx: Transaction) -> V:
            await directory.check_free(tx.connection, self.kind, spec.name, "name")
            id = new_id(self.kind.noun)
            row = {
                "id": id,
                "name": spec.name,
                "description": spec.description or "",
                "created_at": tx.now,
            }
            await people.add(tx.connection, self.kind, row)
            await self._set_links(tx, id, spec)
            await self._set_rules(tx, id, spec)
            view = await self._view(tx.connection, id)
            tx.audit(f"{self.kind.noun}.create", id, after=view)
            await access.reconcile(tx, await self._users_of(tx.connection, id))
            return view

        return (await core.write(actor, work)).value

    async def edit(
        self,
        core: Core,
        actor: Actor,
        reference: str,
        spec: NamedEdit,
        revise: Revise[V] | None = None,
    ) -> Written[V]:
        actor.require_admin("write")
        return await core.write(actor, lambda tx: self._change(tx, reference, spec, revise))

    async def dry_run(
        self,
        core: Core,
        actor: Actor,
        reference: str,
        spec: NamedEdit | None,
        revise: Revise[V] | None = None,
    ) -> Impact:
        """Reports which keys `edit` would expire, or with no spec, which `delete` would."""
        actor.require_admin("write")
        tx = await core.dry_run(
            actor,
            lambda tx: (
                self._change(tx, reference, spec, revise) if spec else self._remove(tx, reference)
            ),
        )
        return access.impact_of(tx)

    async def amend(
        self,
        core: Core,
        actor: Actor,
        reference: str,
        field: str,
        *,
        add: Collection[str] = (),
        remove: Collection[str] = (),
    ) -> Written[V]:
        """Add to one of its lists and remove from it, leaving the rest."""
        actor.require_admin("write")

        async def work(tx: Transaction) -> V:
            id = (await directory.get(tx.connection, self.kind, reference))["id"]
            targets = await directory.amended(tx.connection, self.links[field], id, add, remove)
            return await self._change(tx, id, NamedEdit(), lambda _: {field: targets})

        return await core.write(actor, work)

    async def delete(self, core: Core, actor: Actor, *references: str) -> Written[None]:
        actor.require_admin("write")

        async def work(tx: Transaction) -> None:
            for reference in references:
                await self._remove(tx, reference)

        return await core.write(actor, work)

    async def _change(
        self,
        tx: Transaction,
        reference: str,
        spec: NamedEdit,
        revise: Revise[V] | None,
    ) -> V:
        before = await self._view(tx.connection, reference)
        spec = revised(spec, before, revise)
        id, affected = before.id, await self._users_of(tx.connection, before.id)
        if spec.name not in (None, before.name):
            self._check_not_builtin(before, "renamed")
            await directory.check_free(tx.connection, self.kind, spec.name, "name", id)
            await self._renamed(tx, id)
        await people.change(
            tx.connection,
            self.kind,
            id,
            spec.model_dump(include={"name", "description"}, exclude_none=True),
        )
        await self._set_links(tx, id, spec)
        await self._set_rules(tx, id, spec)
        after = await self._view(tx.connection, id)
        tx.audit(f"{self.kind.noun}.edit", id, before, after)
        await access.reconcile(tx, affected | await self._users_of(tx.connection, id))
        return after

    async def _remove(self, tx: Transaction, reference: str) -> None:
        before = await self._view(tx.connection, reference)
        self._check_not_builtin(before, "deleted")
        affected = await self._users_of(tx.connection, before.id)
        await self._deleting(tx, before.id)
        await people.remove(tx.connection, self.kind, before.id)
        tx.audit(f"{self.kind.noun}.delete", before.id, before=before)
        await access.reconcile(tx, affected)

    async def _set_links(self, tx: Transaction, id: str, spec: NamedEdit) -> None:
        for field, link in self.links.items():
            if (targets := dict(spec).get(field)) is not None:
                if link.target_kind:
                    targets = await directory.ids(tx.connection, link.target_kind, targets, field)
                await people.set_links(tx.connection, link, id, targets)

    async def _users_of(self, connection: AsyncConnection, id: str) -> set[str]:
        return await people.linked_ids(connection, self.links["members"], id)

    async def _set_rules(self, tx: Transaction, id: str, spec: NamedEdit) -> None:
        if (target := self.rules_target) is None:
            return
        row = await directory.get(tx.connection, self.kind, id)
        if columns := rule_columns(target, spec, row):
            await check_rules_enforced(tx, target, columns)
            await people.change(tx.connection, self.kind, id, columns)
            self._rules_changed(tx, row)

    def _rules_changed(self, tx: Transaction, row: Row) -> None:
        """Tells the gateways of whatever `access.reconcile` will not. Subclasses override it."""

    async def _renamed(self, tx: Transaction, id: str) -> None:
        """Invalidates whatever holds the old name. Subclasses override it."""

    async def _deleting(self, tx: Transaction, id: str) -> None:
        """Checks and removes whatever depends on it. Subclasses override it."""

    def _check_not_builtin(self, view: V, verb: str) -> None:
        if isinstance(view, RoleView) and view.builtin:
            raise conflict(f"A built-in role cannot be {verb}. Change its permissions instead.")

    async def _view(self, connection: AsyncConnection, reference: str) -> V:
        return (
            await self._views(connection, [await directory.get(connection, self.kind, reference)])
        )[0]

    async def _views(self, connection: AsyncConnection, rows: Sequence[Row]) -> list[V]:
        ids = [row["id"] for row in rows]
        lists = {
            field: await people.linked_names(connection, link, ids)
            for field, link in self.links.items()
        }
        return [
            self.view(**row, **{field: names[row["id"]] for field, names in lists.items()})
            for row in rows
        ]


class _Roles(Service[RoleView]):
    async def _users_of(self, connection: AsyncConnection, id: str) -> set[str]:
        return await people.users_with_role(connection, id)

    def _rules_changed(self, tx: Transaction, row: Row) -> None:
        tx.changed("limits", EVERYONE)
        if row["name"] == DEFAULT_ROLE:  # which also binds people who do not have it
            tx.changed("everything", "")


class _Projects(Service[ProjectView]):
    def _rules_changed(self, tx: Transaction, row: Row) -> None:
        tx.changed("project", row["id"])
        tx.changed("limits", row["id"])

    async def _renamed(self, tx: Transaction, id: str) -> None:
        tx.changed("key", *await keys.ids(tx.connection, project_id=id))

    async def _deleting(self, tx: Transaction, id: str) -> None:
        if live := await keys.count_live(tx.connection, tx.now, project_id=id):
            raise conflict(f"This project has {live} live keys. Revoke them first.")
        for key_id in await keys.ids(tx.connection, project_id=id):
            await changes.remove(tx, key_id)


groups = Service(
    people.GROUPS, GroupView, {"roles": people.GROUP_ROLES, "members": people.GROUP_MEMBERS}
)
roles = _Roles(people.ROLES, RoleView, {"permissions": people.ROLE_PERMISSIONS}, "role")
projects = _Projects(people.PROJECTS, ProjectView, {"members": people.PROJECT_MEMBERS}, "project")


async def unbound_members(core: Core, actor: Actor, project: ProjectView) -> list[str]:
    """Lists the members who could avoid a project's limits by using a key of no project."""
    actor.require_admin("read")

    async def read(connection: AsyncConnection) -> list[str]:
        return await people.members_with_permission(connection, project.id, CREATE_GLOBAL_KEYS)

    return await core.read(read) if project.limits else []


def permissions(actor: Actor) -> list[PermissionView]:
    actor.require_admin("read")
    return [
        PermissionView(name=name, description=description)
        for name, description in PERMISSIONS.items()
    ]
