"""The change log: who changed what, by which route, from what to what."""

import getpass
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import singledispatch
from typing import Any, NamedTuple

import orjson
import shapely
from django.contrib.gis.geos import GEOSGeometry
from django.db.models import Model, QuerySet
from django.db.models.signals import pre_save
from django.dispatch import receiver

from geo.accounts.models import Account, Change, Token
from geo.geometry import shapes
from geo.installation.figures import FIGURES
from geo.models import Jurisdiction, Source

State = dict[str, Any]
Earlier = dict[tuple[type[Model], Any], State]
_earlier: ContextVar[Earlier | None] = ContextVar("earlier", default=None)


class Actor(NamedTuple):
    """With no account, whoever runs the command line, who may change everything."""

    account: Account | None = None
    route: str = "command"

    @property
    def name(self) -> str:
        if self.account:
            return self.account.username
        try:
            return f"({getpass.getuser()})"
        except (KeyError, OSError):
            return "(unknown)"

    @property
    def officer(self) -> Account | None:
        """The account, if it is confined to a jurisdiction."""
        return self.account if self.account and not self.account.admin else None

    def require(self, code: str) -> None:
        if self.account:
            self.account.require(code)


COMMAND_LINE = Actor()


def owner(record: Model) -> str:
    """The code of the jurisdiction whose data it is, or blank for what all share."""
    if isinstance(record, Jurisdiction):
        return record.code
    if isinstance(record, Source):
        return "".join(record.key.split(":")[1:2])
    return "" if isinstance(record, Account) else getattr(record, "jurisdiction_id", None) or ""


def visible_to(account: Account) -> QuerySet[Change]:
    return Change.objects.all() if account.admin else Change.objects.filter(jurisdiction__in=account.codes)


@singledispatch
def state(record: Model) -> State:
    """What the log keeps of a record. A model with derived or secret fields registers its own."""
    return values(record, *(field.attname for field in record._meta.concrete_fields if not field.primary_key))


def values(record: Model, *names: str) -> State:
    return {name: getattr(record, name, None) for name in names}


@state.register
def _jurisdiction(record: Jurisdiction) -> State:
    stated = values(record, "name", "tide_m", *FIGURES, "site_url")
    return stated | {"members": list(record.members.values_list("code", flat=True))}


@state.register
def _account(record: Account) -> State:
    return values(record, "username", "jurisdiction_id", "admin", "is_active")


@state.register
def _token(record: Token) -> State:
    return values(record, "account_id", "label")


def entry(actor: Actor, record: Model, before: State | None, after: State | None) -> Change:
    """Unsaved. Of an update, it keeps the values that differ."""
    action = "create" if before is None else "delete" if after is None else "update"
    if before is not None and after is not None:
        differing = [key for key in before | after if before.get(key) != after.get(key)]
        before, after = ({key: side.get(key) for key in differing} for side in (before, after))
    return Change(
        who=actor.name,
        route=actor.route,
        action=action,
        jurisdiction=owner(record),
        kind=str(record._meta.verbose_name),
        record=str(record.pk),
        name=getattr(record, "name", None) or str(record),
        before=_plain(before),
        after=_plain(after),
    )


def write(actor: Actor, record: Model, before: State | None, after: State | None) -> None:
    if before != after:
        entry(actor, record, before, after).save()


def _plain(side: Mapping[str, Any] | None) -> State | None:
    return None if side is None else orjson.loads(orjson.dumps(side, _encode, orjson.OPT_SERIALIZE_NUMPY))


def _encode(value: Any) -> Any:
    if isinstance(value, GEOSGeometry):
        return orjson.Fragment(shapely.to_geojson(shapes.to_shape(value)))
    return value.pk if isinstance(value, Model) else str(value)


@contextmanager
def watching() -> Iterator[Earlier]:
    """Collects, by model and key, how each stored record stood before the block first saved it."""
    earlier: Earlier = {}
    token = _earlier.set(earlier)
    try:
        yield earlier
    finally:
        _earlier.reset(token)


@receiver(pre_save)
def _remember(sender: type[Model], instance: Model, **signal: Any) -> None:
    earlier = _earlier.get()
    key = (sender, instance.pk)
    if earlier is None or key in earlier or hasattr(instance, "_made_while_watching"):
        return
    if stored := instance.pk and sender._default_manager.filter(pk=instance.pk).first():
        earlier[key] = state(stored)
    else:
        instance._made_while_watching = True  # type: ignore[attr-defined]


def actor_of(request: Any) -> Actor:
    """Whoever is using Django's admin."""
    return Actor(request.user, "admin")
