"""Runs the steps of an upgrade that take the real models, which only fit once every migration has run."""

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db.migrations import Migration
from django.db.models.signals import post_migrate


def follow(migration: tuple[str, str], step: Callable[[], Iterable[str] | None]) -> None:
    """Run `step` after any upgrade that applies this migration, and print what it has to tell the user."""

    def run(sender: Any, plan: Sequence[tuple[Migration, bool]] = (), **signal: Any) -> None:
        applied = [(each.app_label, each.name) for each, backwards in plan if not backwards]
        if sender.label == migration[0] and migration in applied:
            for change in step() or ():
                print(change, file=sys.stderr)

    post_migrate.connect(run, weak=False)
