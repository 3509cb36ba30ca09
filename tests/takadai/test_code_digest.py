"""Answers of old code do not outlive an upgrade."""

import shutil

from django.test import override_settings

from evacuation.analyses import jobs
from takadai import code_digest


def test_the_digest_follows_the_code_and_not_its_place_or_its_compiled_files(tmp_path):
    (tmp_path / "a" / "__pycache__").mkdir(parents=True)
    (tmp_path / "a" / "rule.py").write_text("LEVEL = 1")
    first = code_digest.of_folders([tmp_path / "a"])
    (tmp_path / "a" / "__pycache__" / "rule.pyc").write_text("compiled")
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    assert code_digest.of_folders([tmp_path / "b"]) == first
    (tmp_path / "b" / "rule.py").write_text("LEVEL = 2")
    assert code_digest.of_folders([tmp_path / "b"]) != first


def test_new_code_gives_new_etags_and_analyses(sample, client):
    def keys():
        question = jobs.begin("evacuation.views.ReachView", {"jurisdiction": "99201"})
        return (
            client.get("/ogc/collections")["ETag"],
            client.get("/tiles/level/2/0/0/0.png")["ETag"],
            question.key,
        )

    before = keys()
    assert keys() == before
    with override_settings(CODE_DIGEST="another"):
        assert set(keys()).isdisjoint(before)
