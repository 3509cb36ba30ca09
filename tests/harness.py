"""Databases and servers for the tests."""

import io
import os
import secrets
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psycopg
from django.conf import settings
from django.db import connection, transaction
from psycopg.conninfo import make_conninfo
from rich.console import Console

from takadai import cli, regions
from tests.real import DATA

MANAGE = [sys.executable, str(Path(__file__).parents[1] / "manage.py")]


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Databases:
    """Each is built when a test first needs it."""

    def __init__(self):
        self.prefix = f"test_takadai_{secrets.token_hex(3)}_"
        self.parameters = {
            k: v for k, v in connection.get_connection_params().items() if isinstance(v, str) or k == "port"
        }
        self.made = []

    @classmethod
    @contextmanager
    def running(cls):
        with cli.database(migrated=False):
            databases = cls()
            if not os.environ.get("DATABASE_URL"):
                # The cluster is thrown away, so it need not outlast a power cut.
                databases.administer("ALTER SYSTEM SET fsync = off")
                databases.administer("SELECT pg_reload_conf()")
            try:
                yield databases
            finally:
                connection.close()
                for name in databases.made:
                    databases.administer(f"DROP DATABASE {databases.prefix}{name} WITH (FORCE)")

    def administer(self, statement):
        with psycopg.connect(**self.parameters, autocommit=True) as administrator:
            administrator.execute(statement)

    def url(self, name):
        return make_conninfo(**self.parameters | {"dbname": self.prefix + name})

    def use(self, name):
        if name not in self.made:
            self._build(name)
        if connection.settings_dict["NAME"] != self.prefix + name:
            connection.close()
            connection.settings_dict["NAME"] = self.prefix + name

    def copy(self, template, name=None):
        name = name or f"copy{len(self.made)}"
        self.use(template)
        connection.close()
        self.administer(f"CREATE DATABASE {self.prefix}{name} TEMPLATE {self.prefix}{template}")
        self.made.append(name)
        return name

    def _build(self, name):
        quiet = Console(file=io.StringIO())
        if name == "empty":
            self.administer(f"CREATE DATABASE {self.prefix}empty")
            self.made.append(name)
            self.use(name)
            cli.migrate()
        elif name == "sample":
            self.use(self.copy("empty", name))
            with regions.named("sample") as region:
                regions.load(region, quiet)
        else:
            self.use(self.copy("empty", name))
            regions.load(regions.read(settings.BUNDLED_DATA / "regions" / "public-data.toml", DATA), quiet)
            for plan in regions.plans():
                regions.load(plan, quiet)

    @contextmanager
    def rolled_back(self, name):
        self.use(name)
        with undone():
            yield


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def start_server(port, *arguments, **environment):
    """Returns once `takadai serve` says that it is serving."""
    command = [*MANAGE, "serve", "--port", str(port), "--no-load", *arguments]
    process = subprocess.Popen(
        command, env=os.environ | {"LC_ALL": "C.UTF-8"} | environment, stdout=subprocess.PIPE, text=True
    )
    assert any("is serving" in line for line in process.stdout), "the server did not start"
    return process


@contextmanager
def serving(database_url, *arguments, **environment):
    port = free_port()
    process = start_server(port, *arguments, DATABASE_URL=database_url, **environment)
    try:
        yield f"http://127.0.0.1:{port}"
    finally:
        process.send_signal(signal.SIGINT)
        process.wait(30)
