"""Runs migrations in the transaction that `schema.migrate` was given."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    version_table="keyturn_version",
    transactional_ddl=True,
)
context.run_migrations()
