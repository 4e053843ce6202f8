"""The schema as it stands after the last migration. A test keeps the two in step."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import (
    REAL,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    SmallInteger,
    Table,
    Text,
    false,
    text,
)

from gateway.backends.sql.dialects import Document, Instant, Serial
from gateway.domain.rule_fields import ChoiceRule, NumberRule, Target, rules_on

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


def _required(name: str, kind: Any, default: Any = None, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, default=default, **options)


def _link(name: str, target: str, **options: Any) -> Column[Any]:
    return Column(name, Text, ForeignKey(target, ondelete="CASCADE"), nullable=False, **options)


def _pairs(name: str, left: str, right: str) -> Table:
    return Table(
        name,
        metadata,
        _link(f"{left}_id", f"{left}s.id", primary_key=True),
        _link(f"{right}_id", f"{right}s.id", primary_key=True, index=True),
    )


def _named(name: str, *extra: Column[Any]) -> Table:
    return Table(
        name,
        metadata,
        Column("id", Text, primary_key=True),
        _required("name", Text, unique=True),
        _required("description", Text, ""),
        _required("created_at", Instant),
        *extra,
    )


_NULL = text("NULL")  # so that an export from before the column may lack it


def _rules(target: Target) -> Iterator[Column[Any]]:
    """A column from after the first release has a default, for the rows that it was added to."""
    for rule in rules_on(target):
        is_added = rule.since[target] > 1
        if isinstance(rule, NumberRule):
            kind = Integer if rule.maximum < 2**31 else BigInteger
            yield Column(rule.name, kind, server_default=_NULL if is_added else None)
        elif isinstance(rule, ChoiceRule):
            yield Column(rule.name, Text, server_default=_NULL if is_added else None)
        else:
            default = str(rule.empty()) if is_added else None
            yield _required(rule.name, Document, rule.empty, server_default=default)


settings = Table(
    "settings", metadata, Column("name", Text, primary_key=True), Column("value", Document)
)

users = Table(
    "users",
    metadata,
    Column("id", Text, primary_key=True),
    _required("username", Text, unique=True),
    Column("email", Text, unique=True),
    _required("kind", Text),
    Column("password_hash", Text),
    _required("disabled", Boolean, False),
    *_rules("user"),
    _required("created_at", Instant),
    # Who they are to the OpenID provider:
    Column("oidc_issuer", Text, server_default=_NULL),
    Column("oidc_subject", Text, server_default=_NULL),
    Column("signed_in_at", Instant, server_default=_NULL),  # or when an admin linked the two
    _required("was_turned_away", Boolean, False, server_default=false()),  # the last time
    _required("made_by_provider", Boolean, False, server_default=false()),
    _required("granted_roles", Document, list, server_default="[]"),  # held only through it
    Index("ix_users_oidc", "oidc_issuer", "oidc_subject", unique=True),
    CheckConstraint("kind IN ('person', 'service')", name="kind"),
    CheckConstraint("kind = 'person' OR password_hash IS NULL", name="service_password"),
)
groups = _named("groups")
roles = _named("roles", _required("builtin", Boolean, False), *_rules("role"))
projects = _named("projects", *_rules("project"))
group_members = _pairs("group_members", "group", "user")
project_members = _pairs("project_members", "project", "user")
user_roles = _pairs("user_roles", "user", "role")
group_roles = _pairs("group_roles", "group", "role")
role_permissions = Table(
    "role_permissions",
    metadata,
    _link("role_id", "roles.id", primary_key=True),
    Column("permission", Text, primary_key=True),
)

logins = Table(
    "logins",
    metadata,
    Column("id", Text, primary_key=True),
    _link("user_id", "users.id", index=True),
    _required("expires_at", Instant, index=True),
)
invitations = Table(
    "invitations",
    metadata,
    _link("user_id", "users.id", primary_key=True),
    _required("digest", LargeBinary),
    _required("expires_at", Instant),
)
login_attempts = Table(
    "login_attempts",
    metadata,
    Column("subject", Text, primary_key=True),
    _required("attempts", Integer),
    _required("since", Instant),
)

keys = Table(
    "keys",
    metadata,
    Column("number", Serial, primary_key=True),  # order of creation; never reused
    _required("id", Text, unique=True),
    _required("name", Text),
    Column("owner_id", Text, ForeignKey("users.id"), nullable=False, index=True),
    # Never set to null on delete: that would make a project's key a global one.
    Column("project_id", Text, ForeignKey("projects.id"), index=True),
    _required("environment", Text),
    _required("status", Text, "active"),
    Column("status_reason", Text),
    _required("prefix", Text),
    _required("last4", Text),
    *_rules("key"),
    _required("metadata", Document, dict),
    _required("admin_bounds", Document, dict),  # rules set by an admin, which the owner cannot lift
    Column("expires_at", Instant),
    _required("active_at", Double),  # in seconds, so that both databases can add days to it
    _required("rotated_at", Instant),  # when the current secret was made
    _required("created_at", Instant),
    _required("created_by", Text),
    Column("parent_id", Text, index=True),  # the key that made this one
    Column("last_used_at", Instant),
    _required("total_calls", BigInteger, 0),
    _required("identity", Document, dict, server_default="{}"),
    _required("track_end_users", Boolean, False, server_default=false()),
    _required("is_login", Boolean, False, server_default=false()),  # of a terminal
    CheckConstraint("status IN ('active', 'disabled', 'expired', 'revoked')", name="status"),
    CheckConstraint("environment IN ('live', 'test', 'staging', 'dev')", name="environment"),
    # A search reads this, not the wide rows. PostgreSQL wants `name` too before it will.
    Index("ix_keys_search", "number", text("lower(name)"), "last4", "name"),
    sqlite_autoincrement=True,
)

# A key has one current secret, and more while a rotation overlaps.
key_secrets = Table(
    "key_secrets",
    metadata,
    Column("digest", LargeBinary, primary_key=True),
    _link("key_id", "keys.id", index=True),
    _required("hashed_with", Text),  # a master secret's fingerprint, after `sha256:` if imported
    # What an import of its SHA-256 would store. It outlasts first use, so a repeat is noticed.
    Column("imported_digest", LargeBinary, index=True),
    Column("encrypted_copy", Text),
    _required("created_at", Instant),
    Column("expires_at", Instant),
)

# Of each login from a terminal. A token is a MAC of its generation, so none is stored.
refresh_tokens = Table(
    "refresh_tokens",
    metadata,
    _link("key_id", "keys.id", primary_key=True),
    _required("generation", Integer),
    _required("issued_at", Instant),
)
# Terminals that are waiting for a person to approve their login.
device_codes = Table(
    "device_codes",
    metadata,
    Column("digest", LargeBinary, primary_key=True),
    _required("user_code_digest", LargeBinary, unique=True),
    _required("client_id", Text),
    _required("machine", Text),
    Column("address", Text),
    _required("expires_at", Instant),
    Column("polled_at", Instant),
    _required("is_decided", Boolean, False),
    Column("key_id", Text),  # the login, if it was approved
)

_HAS_PROJECT = text("project_id IS NOT NULL")
# Usage has no foreign keys: it outlives a deleted key, and still counts against its owner.
# `hour` is the start of the hour, but see `offset_for` in usage.py.
usage = Table(
    "usage",
    metadata,
    Column("key_id", Text, primary_key=True),
    Column("hour", Instant, primary_key=True, index=True),
    Column("model", Text, primary_key=True),
    _required("owner_id", Text),
    Column("project_id", Text),
    _required("requests", BigInteger, 0),
    _required("refusals", BigInteger, 0),
    _required("input_tokens", BigInteger, 0),
    _required("output_tokens", BigInteger, 0),
    _required("estimated_requests", BigInteger, 0),
    # Parts of the input. Gateways of the first release leave them out.
    _required("cached_tokens", BigInteger, 0, server_default="0"),
    _required("cache_write_tokens", BigInteger, 0, server_default="0"),
    _required("cost", BigInteger, 0, server_default="0"),  # in billionths
    # The rest are unpriced, and so all those are that the first release recorded.
    _required("costed_requests", BigInteger, 0, server_default="0"),
    # Those that reached no server are not among `requests`.
    _required("failed_requests", BigInteger, 0, server_default="0"),
    Index(None, "owner_id", "hour"),
    Index(None, "project_id", "hour", sqlite_where=_HAS_PROJECT, postgresql_where=_HAS_PROJECT),
)
COUNTS = tuple(str(column.name) for column in usage.c if isinstance(column.type, BigInteger))
# The shares of those rows that had a project, an end user, a tool or any upstream but the default.
# Gateways of the first release name the columns that identify a row of `usage`, so it can have
# no more of them. An empty text is none.
usage_parts = Table(
    "usage_parts",
    metadata,
    Column("key_id", Text, primary_key=True),
    Column("hour", Instant, primary_key=True, index=True),
    Column("model", Text, primary_key=True),
    Column("project_id", Text, primary_key=True),
    Column("upstream", Text, primary_key=True),
    Column("end_user", Text, primary_key=True),
    Column("tool", Text, primary_key=True),
    *(_required(name, BigInteger, 0) for name in COUNTS[:-1]),
    _required("failed_requests", BigInteger, 0, server_default="0"),
    Index(None, "project_id", "hour"),
    Index(None, "key_id", "end_user", "hour"),
)
ALL_TIME = -1
# Triggers keep these in step with the two tables above. Migration 0003 has them.
usage_totals = Table(
    "usage_totals",
    metadata,
    # One of key, owner, project, end_user, model, upstream and tool:
    Column("kind", Text, primary_key=True),
    Column("subject", Text, primary_key=True),  # its id or name, or an end user's key
    Column("label", Text, primary_key=True),  # an end user's name
    Column("day", Integer, primary_key=True, autoincrement=False),  # since the epoch, or ALL_TIME
    *(_required(name, BigInteger) for name in COUNTS),
    Index(None, "kind", "day"),
    sqlite_with_rowid=False,
)
# What each entry of `model_limits`, and each child token, has counted. Usage records neither.
model_totals = Table(
    "model_totals",
    metadata,
    Column("subject", Text, primary_key=True),  # the id of a key, user, project or token
    Column("model", Text, primary_key=True),  # a name or a pattern, or empty for all models
    Column("day", Integer, primary_key=True, autoincrement=False),  # since the epoch, or ALL_TIME
    *(_required(name, BigInteger) for name in ("requests", "tokens", "cost")),
    sqlite_with_rowid=False,
)
# The names that each key has used in its month, of which it may have only so many.
end_users = Table(
    "end_users",
    metadata,
    Column("key_id", Text, primary_key=True),
    Column("month", Instant, primary_key=True),
    Column("name", Text, primary_key=True),
)
usage_refusals = Table(
    "usage_refusals",
    metadata,
    Column("key_id", Text, primary_key=True),
    Column("hour", Instant, primary_key=True, index=True),
    Column("code", Text, primary_key=True),
    _required("refusals", BigInteger),
)
last_refusals = Table(
    "last_refusals",
    metadata,
    Column("key_id", Text, primary_key=True),
    Column("code", Text, primary_key=True),
    _required("at", Double),
    _required("request_id", Text),
    Column("address", Text),
    Column("model", Text),
)
# The last batch of each gateway, so that a retried one is not counted twice.
usage_writers = Table(
    "usage_writers",
    metadata,
    Column("id", Text, primary_key=True),
    _required("last_batch", BigInteger),
    _required("written_at", Instant),
)

# The ids of stored responses and of sessions.
handles = Table(
    "handles",
    metadata,
    Column("number", Serial, primary_key=True),
    _required("id", Text, unique=True),
    _required("holder_id", Text),  # an owner, or a key of the shared one
    _required("upstream", Text),
    _required("server", Text),
    Index(None, "holder_id", "number"),
    sqlite_autoincrement=True,
)

audit = Table(
    "audit",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("at", Instant, index=True),
    Column("actor_id", Text),
    _required("actor", Text, index=True),
    Column("actor_key_id", Text),
    Column("address", Text),
    _required("action", Text),
    _required("target_id", Text, index=True),
    Column("before", Document),
    Column("after", Document),
    sqlite_autoincrement=True,
)

# One row. Every admin write locks it first, so change numbers follow commit order.
change_counter = Table(
    "change_counter",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    _required("latest", BigInteger),
    CheckConstraint("id = 1", name="one_row"),
)
changes = Table(
    "changes",
    metadata,
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    _required("kind", Text),
    _required("subject", Text),
)
gateways = Table(
    "gateways",
    metadata,
    Column("id", Text, primary_key=True),
    _required("applied", BigInteger),
    _required("lease_until", Double),  # on the database's clock
    Column("upstreams", Document),
    Column("reported_at", Double),  # likewise
    Column("running_at", Double),  # likewise, when it last wrote its running calls
    _required("knows_rules", Integer, 1, server_default="1"),  # of releases up to this one
)

# The outbox: a row for each event and each webhook that wants it.
deliveries = Table(
    "deliveries",
    metadata,
    Column("number", Serial, primary_key=True),
    _required("id", Text),
    _required("webhook", Text),  # a digest of its URL, which may be a secret
    _required("type", Text),
    _required("data", Document),
    _required("created_at", Instant, index=True),
    Column("due_at", Instant),  # null once it is delivered or given up
    _required("attempts", Integer, 0),
    _required("is_delivered", Boolean, False),
    Column("last_result", Text),
    Index(None, "webhook", "due_at"),
    sqlite_autoincrement=True,
)
# What has been announced, so that it is announced once.
announcements = Table(
    "announcements", metadata, Column("subject", Text, primary_key=True), Column("until", Instant)
)

signing_keys = Table(
    "signing_keys",
    metadata,
    Column("kid", Text, primary_key=True),
    _required("algorithm", Text),
    _required("encrypted_pem", Text),
    _required("created_at", Instant),
    _required("signs_from", Instant),
    Column("retires_at", Instant),
)


def _call_facts() -> Iterator[Column[Any]]:
    """Wide columns come first, so that PostgreSQL pads none."""
    for name in ("started_us", "nonce"):  # which spell the request id
        yield Column(name, BigInteger, primary_key=True, autoincrement=False)
    for kind, names in (
        (BigInteger, "cost input_tokens output_tokens cached_tokens"),  # cost is in billionths
        (Integer, "key_hash owner_hash project_hash session_hash"),
        (REAL, "queue_ms first_byte_ms duration_ms"),
        (SmallInteger, "status tries"),
        (Boolean, "estimated"),
        (Text, "key_id owner_id project_id session end_user address user_agent method path"),
        (Text, "model sent_model upstream server"),  # `sent_model` only if it differs
        (Text, "outcome code error cause token_id"),
    ):
        yield from (Column(name, kind) for name in names.split())


def _by_time(column: str, condition: str | None = None) -> Index:
    where = text(condition) if condition else None
    return Index(None, column, "started_us", sqlite_where=where, postgresql_where=where)


IS_NOT_OK = "outcome <> 'ok'"
# The history has no foreign keys, since calls outlive a deleted key.
calls = Table(
    "calls",
    metadata,
    *_call_facts(),
    _by_time("key_hash"),
    _by_time("owner_hash"),
    _by_time("project_hash", "project_hash IS NOT NULL"),
    _by_time("session_hash", "session_hash IS NOT NULL"),
    _by_time("outcome", IS_NOT_OK),
    sqlite_with_rowid=False,
)
# One row, with the number of rows of `calls`, which would be slow to count.
history_size = Table(
    "history_size",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("calls", BigInteger, nullable=False),
)
# A row counts only while `running_at` of its gateway is recent.
running_calls = Table(
    "running_calls",
    metadata,
    *_call_facts(),
    Column("gateway_id", Text, nullable=False),
    Column("state", Text, nullable=False),
    sqlite_with_rowid=False,
)
key_sources = Table(
    "key_sources",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("key_id", "owner_id", "kind", "name")),
    Column("first_at", Double, nullable=False, index=True),
    Column("last_at", Double, nullable=False),
    Column("calls", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)
