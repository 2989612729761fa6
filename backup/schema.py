"""The tables as a given set of migrations leaves them, which need not be this release's."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.exceptions import InconsistentMigrationHistory, NodeNotFoundError
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model

from backup.archive import damaged

Key = tuple[str, str]  # app and name
LEFT_OUT = {"django_session"}  # a session's key is as good as a password


def unknown_migrations(keys: Iterable[Key]) -> list[str]:
    on_disk = MigrationLoader(None).disk_migrations
    known = {*on_disk, *(tuple(key) for migration in on_disk.values() for key in migration.replaces)}
    return sorted(f"{app}.{name}" for app, name in keys if (app, name) not in known)


def _recorded_models(loader: MigrationLoader) -> list[type[Model]]:
    """The models as the migrations that the database says it has had leave them."""
    graph, state = loader.graph, ProjectState(real_apps=loader.unmigrated_apps)
    for key in dict.fromkeys(key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf)):
        if key in loader.applied_migrations:
            loader.disk_migrations[key].mutate_state(state, preserve=False)
    models = state.apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def _by_table(models: list[type[Model]]) -> dict[str, type[Model]]:
    tables = {model._meta.db_table: model for model in models}
    return {name: tables[name] for name in sorted(tables.keys() - LEFT_OUT)}


def present_tables(loader: MigrationLoader) -> dict[str, type[Model]]:
    return _by_table(_recorded_models(loader))


def make_tables(keys: Iterable[Key]) -> dict[str, type[Model]]:
    """Take an empty database to exactly these migrations, in one step, as a squashed migration would."""
    # Recorded first: from the record Django tells whether to use a squashed migration or those that it replaces.
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in keys)
    try:
        loader = MigrationLoader(connection)
        loader.check_consistent_history(connection)
    except (InconsistentMigrationHistory, NodeNotFoundError):
        raise damaged("its list of migrations has gaps") from None
    models = _recorded_models(loader)
    with connection.schema_editor() as editor:
        for model in models:
            if not model._meta.auto_created:  # a many-to-many table comes with its owner
                editor.create_model(model)
    return _by_table(models)
