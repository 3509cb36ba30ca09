"""Creates a consistent backup from a snapshot, while other processes go on writing."""

from itertools import count
from pathlib import Path
from subprocess import PIPE

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from geo import storage
from geo.api.timestamps import stamp
from geo.db import sql
from geo.db.locks import Lock
from geo.errors import MissingFile, SetupError
from geo.text import say
from takadai.backups import archive, pg_tools, schema
from takadai.backups.archive import Archive, Manifest


def fresh_path(label: str, folder: Path | None = None) -> Path:
    folder = folder or Path(settings.TAKADAI_HOME, "backups")
    stem = f"{label}-{timezone.localtime():%Y%m%d-%H%M%S}"
    paths = (folder / f"{stem}{f'-{number}' if number > 1 else ''}.zip" for number in count(1))
    return next(path for path in paths if not path.exists())


def make(path: Path) -> Manifest:
    """A stored file that is already lost is listed in the manifest: the rest is still worth keeping."""
    try:
        with (
            Lock.MIGRATION.held(shared=True),
            Lock.REMOVAL.held(shared=True),
        ):
            now = stamp(timezone.now())
            manifest = Manifest(settings.RELEASE, now, schema.name(), schema.applied_migrations())
            with archive.writing(path, manifest) as backup:
                for name in sorted(_dump(backup)):
                    try:
                        with storage.local(name).open("rb") as file:
                            backup.add(name, file)
                    except MissingFile:
                        manifest.missing.append(name)
    except OSError as error:
        raise SetupError(
            say(f"{path} cannot be written: {error}.", f"{path} に書き込めません: {error}。")
        ) from None
    return manifest


def lacking(manifest: Manifest) -> str:
    """The warning for a backup with missing files."""
    count = len(manifest.missing)
    first = ", ".join(manifest.missing[:3])
    return say(
        f"The backup lacks {count} stored files that were already missing, such as {first}. Import or attach them again.",
        f"保存ファイル {count} 件（{first} など）は失われていたため、バックアップにありません。もう一度取り込むか添付してください。",
    )


@transaction.atomic(durable=True)
def _dump(backup: Archive) -> set[str]:
    """Returns the files that the dumped rows name."""
    sql.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
    sql.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
    snapshot = sql.rows("SELECT pg_export_snapshot() AS name", {})[0]["name"]
    options = [
        "--format=custom",
        f"--snapshot={snapshot}",
        f'--schema="{backup.manifest.schema}"',
        "--no-privileges",
        "--exclude-table-data=spatial_ref_sys",
        # A session's key would let whoever reads the backup in.
        "--exclude-table-data=django_session",
    ]
    with pg_tools.running("pg_dump", *pg_tools.connecting(), *options, stdout=PIPE) as dump:
        assert dump.stdout
        backup.add(archive.DUMP, dump.stdout)
    return schema.named_files()
