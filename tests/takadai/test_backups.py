import hashlib
import json
import os
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test import Client, override_settings

from geo.db import revisions, sql
from geo.errors import BadFile, Conflict, SetupError, TakadaiError
from geo.models import Town
from incidents.record.models import Attachment
from takadai import cli
from takadai.backups import archive, pg_tools, schema, upgrade
from takadai.backups import create as backups
from takadai.backups.restore import restore
from tests import bucket
from tests.build import SEA, Loader, at
from tests.geo.test_storage import files, room_for
from tests.harness import MANAGE
from tests.incidents.record.offices import KANAGAWA, Office, load_kanagawa
from tests.layers.test_tiles import pixel
from tests.releases.answers import FOLDER, answer
from tests.staff import everything
from tsunami.models import Terrain

RELEASED = FOLDER / "0.1.0.zip"


@pytest.fixture
def home(databases, tmp_path):
    """An empty installation whose writes are committed."""
    databases.use(databases.copy("empty"))
    (tmp_path / "home").mkdir()
    with override_settings(TAKADAI_HOME=tmp_path / "home"):
        yield tmp_path / "home"


@pytest.fixture
def coast(home, tmp_path):
    loader = Loader(tmp_path)
    loader.coast()
    return loader


def apart(work):
    """For another thread, which has a connection of its own."""
    try:
        return work()
    finally:
        connection.close()


def altered(folder, members=(), **stated):
    """The released backup with other members, under correct checksums, or another manifest."""
    members = dict(members)
    with ZipFile(RELEASED) as original, ZipFile(folder / "altered.zip", "w") as copy:
        contents = {name: original.read(name) for name in original.namelist()} | members
        manifest = json.loads(contents.pop("manifest.json"))
        manifest["sha256"] |= {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
        for name, content in (contents | {"manifest.json": json.dumps(manifest | stated)}).items():
            copy.writestr(name, content)
    return folder / "altered.zip"


def takadai(databases, *arguments):
    url = databases.url(connection.settings_dict["NAME"].removeprefix(databases.prefix))
    variables = {"DATABASE_URL": url, "TAKADAI_HOME": str(settings.TAKADAI_HOME), "LC_ALL": "C.UTF-8"}
    return subprocess.run([*MANAGE, *arguments], env=os.environ | variables, capture_output=True, text=True)


def test_a_backup_taken_amid_writes_gives_identical_answers_on_an_empty_installation(databases, tmp_path):
    databases.use(databases.copy("sample"))
    load_kanagawa()
    office, stop, path = Office(KANAGAWA), threading.Event(), tmp_path / "backup.zip"
    entry = office.enter(office.submit("disasters", name="地震"))
    first = office.attach(entry, b"0", "0")["id"]
    lon, lat = Town.objects.order_by("code").first().geom.point_on_surface.coords
    questions = [
        "/api/v1/towns/below/?jurisdiction=99201&level_m=4.2",
        "/api/v1/facilities/below/?jurisdiction=99201&level_m=4.2",
        f"/api/v1/evacuation/route/?lon={lon}&lat={lat}&level_m=10",
        f"/tiles/level/10/{pixel(lon, lat, 13)[0]}.png",
        f"/tiles/heights/{pixel(lon, lat, 15)[0]}.bin",
        f"/api/v1/attachments/{first}/",
    ]
    before, version = [answer(office, question) for question in questions], revisions.version()

    def write():
        number = 0
        while not stop.is_set():
            number += 1
            office.attach(entry, str(number).encode(), str(number))
        return number

    with ThreadPoolExecutor() as threads:
        writer = threads.submit(apart, write)
        try:
            call_command("backup", path)
        finally:
            stop.set()
    assert path.stat().st_mode & 0o777 == 0o600

    databases.use(databases.copy("empty"))
    with bucket.running() as store, bucket.used(store):
        with override_settings(TAKADAI_HOME=tmp_path / "restoring"):
            call_command("restore", path)
        with override_settings(TAKADAI_HOME=tmp_path / "serving"):
            assert [answer(office, question) for question in questions] == before
            kept = list(Attachment.objects.order_by("id"))
            assert len(kept) <= writer.result(), "the writer went on after the backup's instant"
            for number, each in enumerate(kept):
                assert office.get(f"/api/v1/attachments/{each.pk}/").getvalue() == str(number).encode()
        with override_settings(TAKADAI_HOME=tmp_path / "backing"):
            again = backups.make(tmp_path / "again.zip")
    with archive.reading(path) as original:
        assert again.sha256 | {archive.DUMP: ""} == original.manifest.sha256 | {archive.DUMP: ""}
    assert revisions.version() != version


def test_a_terrain_replaced_during_a_backup_is_in_it_and_is_removed_afterwards(coast, tmp_path, monkeypatch):
    old, dump, imports = Terrain.objects.get(), backups._dump, []
    waiting = "SELECT FROM pg_locks WHERE locktype = 'advisory' AND objid = 6 AND NOT granted"

    def dump_then_replace(backup):
        names = dump(backup)
        imports.append(threads.submit(apart, lambda: coast.terrain([SEA, 8.0])))
        while not (imports[0].done() or sql.execute(waiting)):
            time.sleep(0.02)
        return names

    monkeypatch.setattr(backups, "_dump", dump_then_replace)
    with ThreadPoolExecutor() as threads:
        assert old.file in backups.make(tmp_path / "backup.zip").sha256
    assert imports[0].result().updated == 1
    assert files(settings.TAKADAI_HOME) == [Terrain.objects.get().path]


def test_data_is_replaced_only_when_asked_and_is_backed_up_first(coast, home):
    before = everything()
    with pytest.raises(Conflict, match="--replace"):
        restore(RELEASED, False, print)
    assert (everything(), len(files(home))) == (before, 1)
    assert "隣" not in Client().get("/ogc/collections/towns/items").text
    restore(RELEASED, True, print)
    assert "隣" in Client().get("/ogc/collections/towns/items").text
    [earlier] = (home / "backups").iterdir()
    restore(earlier, True, print)
    assert everything() == before


def test_a_bad_archive_is_refused_and_changes_nothing(home, tmp_path):
    def refused(path, cause):
        with pytest.raises(BadFile, match=cause):
            restore(path, True, print)
        assert (schema.holds_data(), files(home)) == (False, [])

    whole, path = RELEASED.read_bytes(), tmp_path / "bad.zip"
    refused(path, "cannot be read")
    for content in (b"", whole[:-100], whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]):
        path.write_bytes(content)
        refused(path, "damaged")
    with archive.reading(RELEASED) as backup:
        sums = backup.manifest.sha256
    refused(altered(tmp_path, sha256=sums | {archive.DUMP: "0"}), "SHA-256: database.dump")
    refused(altered(tmp_path, sha256=sums | {"terrain/gone.tif": "0"}), "gone.tif")
    for name in ("terrain/../secret", "secret", "attachments/.."):
        refused(altered(tmp_path, {name: b"x"}), "damaged")
    for newer in ({"format": 2}, {"release": "999.0.0"}, {"migrations": ["geo.9999_later"]}):
        refused(altered(tmp_path, **newer), "newer Takadai")


def test_a_restore_that_fails_midway_leaves_all_as_it_was(coast, home, tmp_path):
    before = everything()
    with ZipFile(RELEASED) as original:
        cut = original.read(archive.DUMP)[:-300]
    with pytest.raises(SetupError, match="pg_restore failed"):
        restore(altered(tmp_path, {archive.DUMP: cut}), True, print)
    assert (everything(), list(home.glob("attachments/*"))) == (before, [])


def test_a_restore_whose_migration_fails_is_undone(coast, monkeypatch):
    before = everything()
    monkeypatch.setattr(upgrade, "is_behind", lambda: True)
    monkeypatch.setattr(upgrade, "apply_migrations", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        restore(RELEASED, True, print)
    assert everything() == before


def test_a_view_in_another_schema_is_not_lost_to_a_restore(home):
    sql.execute("CREATE SCHEMA own; CREATE VIEW own.names AS SELECT name FROM geo_town")
    with pytest.raises(SetupError, match=r"own\.names depends"):
        restore(RELEASED, False, print)


def test_a_lost_file_is_said_and_the_rest_is_kept(coast, tmp_path):
    Terrain.objects.get().path.unlink()
    with pytest.raises(TakadaiError, match="lacks 1 stored files"):
        call_command("backup", tmp_path / "backup.zip")
    with pytest.raises(BadFile, match="exists"):
        call_command("backup", tmp_path / "backup.zip")


def test_an_upgrade_backs_up_first_and_that_backup_restores(coast, home, ask, capsys):
    expected = ask("place", **at(5))
    call_command("migrate", "takadai", "0001", verbosity=0)
    with pytest.raises(SetupError, match=r"(?s)is full.*not upgraded"), room_for(20_000):
        cli.migrate()
    assert (files(home / "backups"), upgrade.is_behind()) == ([], True)
    cli.migrate()
    cli.migrate()
    [path] = files(home / "backups")
    assert str(path) in capsys.readouterr().err
    assert "takadai.0002_additions" not in restore(path, True, print).migrations
    assert (upgrade.is_behind(), ask("place", **at(5))) == (False, expected)


def test_a_newer_database_and_a_database_error_each_end_in_one_message(databases, coast):
    sql.execute("ALTER TABLE accounts_account RENAME TO gone")
    failed = takadai(databases, "account", "list")
    assert (failed.returncode, failed.stderr) == (
        1,
        'The database failed: relation "accounts_account" does not exist\n',
    )
    sql.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('geo', '9999_later', now())")
    refused = takadai(databases, "account", "list")
    assert (refused.returncode, refused.stderr.count("\n"), "newer" in refused.stderr) == (1, 1, True)


def test_the_password_is_on_no_command_line(db, monkeypatch):
    monkeypatch.setitem(connection.settings_dict, "PASSWORD", "made-up")
    assert "made-up" not in " ".join(pg_tools.connecting())
