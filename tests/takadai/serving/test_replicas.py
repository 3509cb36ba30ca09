"""Two web servers with homes of their own, on a primary with a streaming replica and a bucket."""

import os
import subprocess
from contextlib import ExitStack
from urllib.parse import urlencode

import pytest

from takadai.processes import postgres_cluster
from takadai.processes.postgres_cluster import Cluster
from tests import bucket, harness
from tests.build import CITY, at
from tests.takadai.serving.site import call, eventually, furnish, order, upload

pytestmark = pytest.mark.skipif(
    "DATABASE_URL" in os.environ, reason="It makes a primary and a replica of its own"
)
BELOW = f"/api/v1/towns/below/?jurisdiction={CITY}&level_m=2.5&basis=connected"


def url_of(database):
    return f"postgresql://takadai@/takadai?host={database.socket_folder}"


def clone(primary, replica):
    source = ["--host", primary.socket_folder, "--username", postgres_cluster.ROLE]
    options = ["--pgdata", replica.folder, "--write-recovery-conf", "--checkpoint=fast", "--no-sync"]
    subprocess.run([postgres_cluster.find_binaries() / "pg_basebackup", *source, *options], check=True)
    owner = primary.folder.stat()
    subprocess.run(["chown", "-R", f"{owner.st_uid}:{owner.st_gid}", replica.folder], check=True)


def main_answers(address):
    def ask(path, **query):
        reply = call(f"{address}/api/v1/{path}/?{urlencode(query)}")
        assert reply.status == 200, reply.body
        return reply.json

    return (
        [row["name"] for row in call(address + BELOW).json["results"]],
        [row["name"] for row in ask("zones/beach/towns")["results"]],
        ask("place", level_m=2.5, **at(2))["depth_m"],
        ask("facilities/nearest", **at(2))["results"][0]["name"],
        ask("evacuation/route", level_m=2.5, **at(2))["here"],
        call(f"{address}/tiles/level/2.5/15/29063/12948.png").status,
        call(f"{address}/ogc/collections/towns/items").json["numberMatched"],
    )


def answered_by(address):
    return call(address + BELOW).headers["Takadai-Database"]


def test_two_web_servers_answer_alike_with_the_replica_level_behind_and_stopped(tmp_path):
    homes = {name: tmp_path / name for name in ("primary", "replica", "loader", "east", "west")}
    for home in homes.values():
        home.mkdir()
    primary, replica = Cluster(homes["primary"]), Cluster(homes["replica"])
    with primary.running(), bucket.running() as storage, ExitStack() as servers, ExitStack() as replicating:
        shared = storage | {"TAKADAI_SECRET": "one secret for all"}
        token = furnish(
            shared | {"DATABASE_URL": url_of(primary), "TAKADAI_HOME": str(homes["loader"])}, tmp_path
        )
        clone(primary, replica)
        replicating.enter_context(replica.running())
        east, west = (
            servers.enter_context(
                harness.serving(
                    url_of(primary),
                    "--workers",
                    "1",
                    "--no-jobs",
                    TAKADAI_HOME=str(homes[name]),
                    TAKADAI_REPLICAS=url_of(replica),
                    **shared,
                )
            )
            for name in ("east", "west")
        )
        expected = (["浜"], ["浜"], 1.0, "丘", "below", 200, 4)
        eventually(lambda: answered_by(east) == answered_by(west) == "replica1")
        assert main_answers(east) == main_answers(west) == expected

        notice = call(
            f"{east}/api/v1/entries/", {"key": "n", "kind": "notice", "title": "掲示", "agency": CITY}, token
        ).json["id"]
        file = upload(f"{east}/api/v1/entries/{notice}/attachments/", token, "a.txt", b"shared").json["id"]
        assert call(f"{west}/api/v1/attachments/{file}/", token=token).body == b"shared"

        with replica.connect() as connection:
            connection.execute("SELECT pg_wal_replay_pause()")
        issued = order(east, token, "first").json
        assert call(f"{west}/api/v1/orders/").json["results"] == [issued]
        assert call(f"{west}/ogc/collections/orders/items").json["numberMatched"] == 1
        assert (answered_by(west), call(f"{west}/readyz").json["replicas"]) == (None, {"replica1": "behind"})
        with replica.connect() as connection:
            connection.execute("SELECT pg_wal_replay_resume()")
        eventually(lambda: answered_by(west) == "replica1")

        replicating.close()
        assert main_answers(east) == main_answers(west) == expected
        assert order(west, token, "second", "lift", issued["id"]).status == 200
        ready = call(f"{east}/readyz").json
        assert (ready["ready"], ready["replicas"]) == (True, {"replica1": "down"})
        replicating.enter_context(replica.running())
        eventually(lambda: answered_by(east) == "replica1")
