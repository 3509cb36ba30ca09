import io
import resource
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest
from django.test import override_settings

from geo import storage
from geo.errors import SetupError, Unavailable
from geo.imports.engine import import_files
from geo.storage.bucket import Bucket
from tests import bucket
from tests.build import SEA, at, geotiff
from tests.harness import free_port
from tests.incidents.record.offices import KANAGAWA, Office, load_kanagawa
from tsunami.models import Terrain
from tsunami.terrain import grid


@pytest.fixture(autouse=True)
def home(tmp_path):
    (tmp_path / "home").mkdir()
    with override_settings(TAKADAI_HOME=tmp_path / "home"):
        yield tmp_path / "home"


@pytest.fixture
def store():
    with bucket.running() as variables, bucket.used(variables):
        yield variables


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@contextmanager
def room_for(size):
    """The kernel refuses to let any file grow past it."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_machine_with_an_empty_home_answers_the_same(store, load, ask, tmp_path):
    load.coast()
    load_kanagawa()
    office = Office(KANAGAWA)
    number = office.attach(office.enter(office.submit("disasters", name="地震")), b"a photograph")["id"]
    assert [key.split("/")[:2] for key in bucket.keys(store)] == [
        ["files", "attachments"],
        ["files", "terrain"],
    ]
    answer = ask("place", **at(5))
    with override_settings(TAKADAI_HOME=tmp_path / "second"):
        assert ask("place", **at(5)) == answer
        assert office.get(f"/api/v1/attachments/{number}/").getvalue() == b"a photograph"
    assert len(files(tmp_path / "second")) == 2


def test_many_threads_cause_one_download(store, home, monkeypatch):
    content, downloads, download = bytes(range(256)) * 40_000, [], Bucket.download
    storage.put("terrain/a", io.BytesIO(content))
    (home / "terrain/a").unlink()
    monkeypatch.setattr(Bucket, "download", lambda *given: downloads.append(download(*given)))
    with ThreadPoolExecutor(8) as threads:
        assert set(threads.map(lambda _: storage.local("terrain/a").read_bytes(), range(8))) == {content}
    assert len(downloads) == 1


def test_an_unreachable_store_is_a_503_and_takes_no_import(store, load, ask, home, tmp_path):
    load.coast()
    Terrain.objects.get().path.unlink()
    assert storage.is_reachable()
    with bucket.used(store | {"AWS_ENDPOINT_URL_S3": f"http://127.0.0.1:{free_port()}"}):
        assert not storage.is_reachable()
        assert "file store cannot be used" in ask("place", 503, **at(5))["detail"]
        with pytest.raises(Unavailable):
            load.terrain([SEA, 4.0], name="other")
    assert (Terrain.objects.count(), files(home)) == (1, [])
    with bucket.used(store):
        ask("place", **at(5))


def test_a_missing_terrain_is_a_503_until_it_is_imported_again(load, ask):
    load.coast()
    Terrain.objects.get().path.unlink()
    assert "is missing" in ask("place", 503, **at(5))["detail"]
    load.coast()
    ask("place", **at(5))


def test_a_file_that_the_bucket_lacks_is_missing(store, home):
    with pytest.raises(Unavailable, match="terrain/a is missing"):
        storage.local("terrain/a")
    assert files(home) == []


def test_a_dry_run_leaves_nothing_in_the_bucket(store, db, home, tmp_path):
    import_files("terrain", [geotiff(tmp_path / "a.tif", [SEA, 1.0])], dry_run=True)
    assert (bucket.keys(store), files(home)) == ([], [])


def test_a_dry_run_keeps_a_file_from_before_the_bucket(store, load, home):
    with override_settings(STORAGE=""):
        load.terrain([SEA, 1.0])
    import_files("terrain", [load.folder / "ground.tif"], dry_run=True)
    assert len(files(home)) == 1


def test_a_bad_address_names_its_variable():
    with override_settings(STORAGE="bucket/prefix"), pytest.raises(SetupError, match="TAKADAI_STORAGE"):
        storage.local("terrain/a")


def test_a_full_disk_is_named_and_leaves_nothing(home):
    with pytest.raises(Unavailable, match="is full"), room_for(1000):
        storage.put("attachments/a", io.BytesIO(bytes(5000)))
    assert files(home) == []


@pytest.mark.parametrize("share", [0.001, 0.3, 0.7, 0.9, 0.9999])
def test_a_terrain_cut_short_by_a_full_disk_is_not_kept(load, home, monkeypatch, share):
    heights, write = np.random.default_rng(1).random((300, 300)) * 50, grid.write
    load.terrain(heights)
    [whole] = files(home)
    size = whole.stat().st_size
    whole.unlink()
    monkeypatch.setattr(grid, "write", room_for(int(size * share))(write))
    with pytest.raises(Unavailable, match="is full"):
        load.terrain(heights, name="again")
    assert (Terrain.objects.count(), files(home)) == (1, [])
