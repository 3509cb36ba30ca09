"""The base class and argument helpers of Takadai's management commands."""

from argparse import ArgumentParser
from collections.abc import Iterable, Mapping
from typing import Any

from django.core.management import BaseCommand
from rest_framework import serializers
from rich.console import Console
from rich.table import Table

from geo.api.fields import Query
from geo.errors import BadParameter, TakadaiError


class Command(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color",
    }  # fmt: skip
    # What the command line calls a parameter, where that is not its flag.
    spellings: dict[str, str] = {}

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except BadParameter as error:
            name = self.spellings.get(error.parameter) or flag(error.parameter)
            raise TakadaiError(f"{name}: {error}" if error.parameter else str(error)) from None

    @property
    def console(self) -> Console:
        """Users' text is never taken for markup."""
        return Console(file=self.stdout._out, markup=False, highlight=False, emoji=False, soft_wrap=True)

    def print_table(self, header: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
        table = Table(*header, box=None, pad_edge=False)
        for row in rows:
            table.add_row(*("" if cell is None else str(cell) for cell in row))
        console = self.console
        console.width = console.width if console.is_terminal else 250
        console.print(table)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_flags(parser: ArgumentParser, query: type[Query], leave_out: Iterable[str] = ()) -> None:
    """A flag for each of a query's fields. The query itself validates them."""
    for name, field in query().fields.items():
        if name in leave_out:
            continue
        choices = f" One of {', '.join(field.choices)}." if isinstance(field, serializers.ChoiceField) else ""
        switch: dict[str, Any] = (
            {"action": "store_true"} if isinstance(field, serializers.BooleanField) else {}
        )
        parser.add_argument(flag(name), default=None, help=f"{field.help_text or ''}{choices}", **switch)


def given(options: Mapping[str, Any], query: type[Query]) -> dict[str, Any]:
    return {name: options.get(name) for name in query().get_fields()}
