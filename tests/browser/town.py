"""The sample city on a server of its own, where warnings and orders can be issued."""

import os
import subprocess
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import psycopg
import urllib3

from incidents.jma import drill_telegrams
from takadai.sample import LANDMARKS
from tests import harness
from tests.incidents.telegrams import STEPS

OFFICER, PASSWORD = "bousai", "takadai-no-ue-de-matsu"
CITY, COAST = "99201", "990"
# The sample's ground is at about 1 m in the polder, 3 m at the port, 6 m in the centre, and 19 m on the knoll.
POLDER, PORT, CENTRE, KNOLL = (LANDMARKS[name] for name in ("polder", "port", "centre", "knoll"))
METRE = 1 / 111_000


class Town:
    """A server, and what JMA and the duty officer do to it."""

    def __init__(self, databases, name, site, home):
        self.databases = databases
        self.name = name
        self.site = site
        self.home = home
        self.manage("account", "add", OFFICER, "--admin", "--password-stdin", input=PASSWORD)
        self.token = self.manage("account", "token", OFFICER)
        self.sent = datetime.now(UTC) - timedelta(hours=1)

    def manage(self, *arguments, **options):
        """Gives the last word that the command prints."""
        own = {"DATABASE_URL": self.databases.url(self.name), "TAKADAI_HOME": str(self.home)}
        command = [*harness.MANAGE, *arguments]
        return subprocess.check_output(command, text=True, env=os.environ | own, **options).split()[-1]

    def post(self, path, **content):
        headers = {"Authorization": f"Bearer {self.token}"}
        if "body" in content:
            headers["Content-Type"] = "application/xml"
        response = urllib3.request("POST", f"{self.site}/api/v1/{path}/", headers=headers, **content)
        assert response.status == 200, response.data
        return response.json()

    def jma(self, step, arrival_s=2400, area=COAST):
        self.sent += timedelta(seconds=1)
        arrival = datetime.now(UTC) + timedelta(seconds=arrival_s)
        body = drill_telegrams.telegram({area: "架空県沿岸"}, *STEPS[step], self.sent, arrival, area, "通常")
        self.post("bulletins", body=body)

    def order(self, action, **facts):
        steps = urllib3.request("GET", f"{self.site}/api/v1/orders/?history=true").json()["results"]
        follows = steps[0]["id"] if steps else None
        given = {"jurisdiction": CITY, "key": uuid.uuid4().hex, "follows": follows, "action": action}
        self.post("orders", json=given | facts)

    def lift_order(self):
        if urllib3.request("GET", f"{self.site}/api/v1/orders/").json()["results"]:
            self.order("lift")

    def lift_all(self):
        self.jma("lift")
        self.lift_order()

    def broadcast_all_clear(self):
        queued = self.post("broadcasts", json={"jurisdiction": CITY, "key": uuid.uuid4().hex, "text": "解除"})
        self.post("broadcasts/sent", json={"broadcast": queued["id"]})

    def practice_token(self):
        made = f"incidents.practice.practice_token(Jurisdiction.objects.find('{CITY}'))"
        return self.manage("shell", "-c", f"import incidents.practice; print({made})")

    def everything_kept(self):
        """Every row of every table, and every file of the server's own."""
        with psycopg.connect(self.databases.url(self.name)) as database:
            tables = database.execute(
                "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
            ).fetchall()
            rows = [database.execute(f'SELECT t::text FROM "{name}" t').fetchall() for (name,) in tables]
        files = [path.read_bytes() for path in self.home.rglob("*") if path.is_file()]
        return repr(rows).encode() + b"".join(files)

    def feed(self, alive):
        until = datetime.now(UTC) + timedelta(hours=1 if alive else -1)
        with psycopg.connect(self.databases.url(self.name)) as database:
            database.execute(
                "INSERT INTO incidents_feed (name, known_until, fault) VALUES ('eqvol', %(until)s, '')"
                " ON CONFLICT (name) DO UPDATE SET known_until = %(until)s",
                {"until": until},
            )

    @contextmanager
    def database_down(self):
        name = self.databases.prefix + self.name
        self.databases.administer(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        self.databases.administer(
            f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
        )
        try:
            yield
        finally:
            self.databases.administer(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
