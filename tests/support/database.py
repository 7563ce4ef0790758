"""Looking into a data directory's private database."""

from contextlib import contextmanager

from pipewarden.cli._launcher import database, postgres, services
from pipewarden.cli._launcher.data_dir import DataDir

_DEFINITIONS = {
    "sequences": "SELECT sequencename, last_value FROM pg_sequences",
    # PostgreSQL moves the casts in a partial index's condition when it reads that back.
    "indexes": r"""SELECT regexp_replace(indexdef, '::text(\[\])?|[()]', '', 'g')
                   FROM pg_indexes WHERE schemaname = 'public'""",
    "constraints": "SELECT conrelid::regclass::text, conname, contype FROM pg_constraint",
    "partitions": """SELECT relname, inhparent::regclass::text, pg_get_expr(relpartbound, oid)
                     FROM pg_inherits JOIN pg_class ON oid = inhrelid""",
}


def connect(data_dir):
    return database.connect(postgres.url(DataDir(data_dir)))


@contextmanager
def running_services(data_dir):
    """PostgreSQL and Redis alone. Gives the variables that name them as outside services."""
    folder = DataDir(data_dir)
    urls = services.private_settings(folder)
    with services.running(folder, urls):
        yield urls


def contents(data_dir):
    """Every row of every table and partition, every sequence, and what ties them together."""
    with connect(data_dir) as connection:
        tables = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        rows = {name: f'SELECT md5(whole::text) FROM ONLY "{name}" whole' for (name,) in tables}
        return {name: sorted(connection.execute(query)) for name, query in (rows | _DEFINITIONS).items()}
