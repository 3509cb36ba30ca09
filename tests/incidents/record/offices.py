"""Kanagawa's agencies, each with a client."""

import io
from itertools import count

from django.core.files.uploadedfile import SimpleUploadedFile
from rich.console import Console

from geo.db import sql
from incidents.record.models import Entry
from incidents.record.urls import urlpatterns
from takadai import regions
from tests.staff import Staff

HIRATSUKA, CHIGASAKI, KAWASAKI, ODAWARA, SHONAN, KANAGAWA = "14203", "14207", "14130", "14206", "shonan", "14"
NOON, EVENING = "2026-03-01T12:00:00+09:00", "2026-03-01T18:00:00+09:00"
ROUTES = {str(each.pattern) for each in urlpatterns}
KEYS = count()


def load_kanagawa():
    plan = next(plan for plan in regions.plans() if plan.path.parent.name == "kanagawa")
    regions.load(plan, Console(file=io.StringIO()))


def multiply(entries, times):
    """Copies, made in the database."""
    names = ", ".join(field.column for field in Entry._meta.concrete_fields if not field.primary_key)
    copies = f"SELECT {names} FROM record_entry, generate_series(1, %(times)s) WHERE id = ANY(%(ids)s)"
    sql.execute(f"INSERT INTO record_entry ({names}) {copies}", {"ids": entries, "times": times})
    sql.execute("ANALYZE record_entry")


class Office(Staff):
    def submit(self, path, status=200, /, **body):
        """The id of what was made, or the problem."""
        answer = self.act(path, status, **{"key": f"k{next(KEYS)}", **body})
        return answer["id"] if status == 200 else answer

    def read(self, path, status=200, /, **asked):
        return self.expect(self.get(f"/api/v1/{path}/", asked), status)

    def enter(self, disaster, status=200, /, **body):
        return self.submit("entries", status, **{"disaster": disaster, "title": "件名", **body})

    def step(self, disaster, action, status=200, /, **body):
        return self.submit(f"disasters/{disaster}", status, action=action, **body)

    def report(self, disaster, status=200, /, agency=None, as_of=NOON, final=False, **figures):
        path, whose = f"disasters/{disaster}/reports", {"agency": agency} if agency else {}
        earlier = self.read(path, **whose)["results"]
        follows = earlier[0]["id"] if earlier else None
        return self.submit(path, status, as_of=as_of, follows=follows, final=final, figures=figures, **whose)

    def attach(self, entry, content=b"photo", name="a.txt", status=200):
        file = SimpleUploadedFile(name, content)
        return self.expect(self.post(f"/api/v1/entries/{entry}/attachments/", {"file": file}), status)

    def titles(self, disaster=None, **asked):
        return [row["title"] for row in self.read("entries", disaster=disaster or "", **asked)["results"]]
