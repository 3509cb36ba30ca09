"""Creates chronology entries and appends updates to them.

Nothing that was written is ever lost.
"""

import unicodedata
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from django.db.models import BigIntegerField, Q, Sum
from django.db.models.functions import Cast
from django.utils import timezone

from geo.errors import BadParameter, Conflict, NotFound
from geo.text import say
from incidents.national import criteria
from incidents.record import disasters, entry_location, judging, kinds
from incidents.record.agencies import Role
from incidents.record.judging import assess  # noqa: F401 (a name of 0.1.0)
from incidents.record.models import Disaster, Entry, Update

PLACE = ("address", "lon", "lat")
# Any agency that answers for the entry's own may note these, even after the final report.
PROGRESS = {"progress", "reported_at"}


def folded(*texts: Any) -> str:
    return unicodedata.normalize("NFKC", "\n".join(map(str, texts))).casefold()


def find(role: Role, number: int, parameter: str = "entry") -> Entry:
    """One that may not be seen is not found, just like one that does not exist."""
    if found := role.entries().filter(pk=number).select_related("disaster").first():
        return found
    raise NotFound(parameter, say(f"There is no entry {number}.", f"記録 {number} はありません。"))


def hold(role: Role, number: int) -> Entry:
    """For a writer. The disaster is always taken before the entry, so writers cannot deadlock."""
    if disaster := find(role, number).disaster_id:
        disasters.find(role, disaster, hold=True)
    Entry.objects.select_for_update(no_key=True).values("pk").get(pk=number)
    return find(role, number)


def require_writable(role: Role, entry: Entry) -> None:
    role.require(entry.agency)
    if entry.disaster:
        disasters.require_open(entry.disaster, entry.agency)


def add(
    role: Role, disaster: Disaster | None, agency: str, kind: str, draws_on: int | None, **given: Any
) -> Entry:
    declared = kinds.kinds()[kind]
    if declared.automatic:
        raise BadParameter(
            "kind",
            say("Warnings and orders enter by themselves.", "警報と避難情報は自動で記録されます。"),
        )
    if disaster is None and declared.kept == "with_disaster":
        raise BadParameter("disaster", say("Name the disaster that it belongs to.", "災害を選んでください。"))
    if disaster and not role.takes_part(agency, disaster.host_id):
        raise BadParameter(
            "agency", say(f"It has no part in {disaster}.", f"「{disaster}」の対象ではありません。")
        )
    entry = Entry(disaster=disaster, agency=agency, kind=kind, words="", **role.signature)
    require_writable(role, entry)
    # A drill keeps even its stockpiles to itself.
    if declared.kept == "apart" and disaster and not disaster.drill:
        entry.disaster = None
    if bool(draws_on) != bool(declared.draws_on):
        raise BadParameter(
            "draws_on",
            say(
                "An issue names its stockpile, and nothing else does.",
                "払出の記録には、払出元の備蓄を指定してください。ほかの記録には指定できません。",
            ),
        )
    entry.draws_on_id = draws_on
    defaults = {"importance": "normal", "private": False, "noticed_at": timezone.now(), "facts": {}}
    defaults |= {
        "progress": next(iter(declared.statuses), ""),
        "category": "other" if declared.categorised else "",
    }
    _apply(role, entry, defaults | given)
    entry.save()
    if disaster and entry.reported_at:
        judging.judge_again(disaster, [agency])
    return entry


def append(
    role: Role, entry: Entry, text: str, response: bool, changes: Mapping[str, Any], version: int | None
) -> Update:
    """Text is only ever added, so it needs no version. A change does."""
    if not (text or changes):
        raise BadParameter("text", say("Write something, or change something.", "内容を入力してください。"))
    if entry.disaster:
        disasters.require_open(entry.disaster)
    if changes:
        role.require(entry.agency)
    if entry.origin and changes.keys() - {"reported_at"}:
        raise BadParameter(
            "changes",
            say(
                "An automatic entry cannot be corrected. Add an update to it.",
                "自動で記録された内容は訂正できません。追記してください。",
            ),
        )
    if not response or changes.keys() - PROGRESS:
        require_writable(role, entry)
    if changes and version is None:
        raise BadParameter(
            "version", say("Give the version that was changed.", "変更前の版を指定してください。")
        )
    if changes and version != entry.version:
        raise Conflict(
            say(
                "Someone changed this entry while you were editing it. Read their change, then send yours again.",
                "編集中に、ほかの人がこの記録を変更しました。変更を確認してから、もう一度送信してください。",
            )
        )
    before = state(entry)
    if changes:
        _apply(role, entry, changes)
    after = {key: value for key, value in state(entry).items() if value != before[key]}
    entry.version += bool(after)
    entry.words += "\n" + folded(text)
    entry.save()
    if entry.disaster and "reported_at" in after:
        judging.judge_again(entry.disaster, [entry.agency])
    return Update.objects.create(
        entry=entry,
        response=response,
        text=text,
        before={key: before[key] for key in after},
        after=after,
        **role.signature,
    )


def state(entry: Entry) -> dict[str, Any]:
    """All that an update may change."""
    keys = ("title", "text", "importance", "category", "progress", "private", "facts", "address")
    plain = {
        key: getattr(entry, key)
        for key in (*keys, "in_special_area", "special_area", "noticed_at", "reported_at")
    }
    return {
        **{
            key: timezone.localtime(value).isoformat() if isinstance(value, datetime) else value
            for key, value in plain.items()
        },
        "lon": entry.geom.x if entry.geom else None,
        "lat": entry.geom.y if entry.geom else None,
    }


def describe(entry: Entry, given: Mapping[str, Any]) -> None:
    """Check what is given and set it, with what follows from it. Nothing is saved."""
    declared = kinds.kinds()[entry.kind]
    if given.keys() & PLACE:
        found = entry_location.place(
            entry.agency, given.get("address", entry.address), given.get("lon"), given.get("lat")
        )
        given = found._asdict() | {key: value for key, value in given.items() if key not in ("lon", "lat")}
    for key, value in given.items():
        setattr(entry, key, value)
    if given.get("in_special_area") is False:
        entry.special_area = ""
    elif given.get("special_area"):
        entry.in_special_area = True
    for key, choices in (
        ("progress", declared.statuses),
        ("category", criteria.categories() if declared.categorised else {}),
    ):
        if getattr(entry, key) not in (choices or [""]):
            listed = ", ".join(choices) or "-"
            raise BadParameter(
                key,
                say(
                    f"For {entry.kind}, choose from: {listed}",
                    f"{declared.label}で選べるのは {listed} です。",
                ),
            )
    entry.facts = kinds.filled(declared.blanks_of(entry.category), entry.facts, "facts")


def _apply(role: Role, entry: Entry, given: Mapping[str, Any]) -> None:
    was_reported = bool(entry.reported_at)
    if entry.origin:
        entry.reported_at = given["reported_at"]
    else:
        describe(entry, given)
    for key in ("noticed_at", "reported_at"):
        if given.get(key) and given[key] > timezone.now() + disasters.CLOCKS_DIFFER:
            raise BadParameter(key, say("That time is still to come.", "未来の日時は指定できません。"))
    # A report that has gone told only of what was known then.
    if not (was_reported and entry.reported_at):
        judging.judge(entry)
    if entry.origin:
        return
    said = folded(entry.title, entry.text, entry.address, entry.special_area, *_fact_words(entry))
    entry.words += "" if said in entry.words else "\n" + said
    if entry.draws_on_id:
        _require_stock(role, entry)
    elif entry.pk and (gone := issued([entry.pk], entry.disaster).get(entry.pk, 0)) > entry.facts.get(
        "quantity", 0
    ):
        raise BadParameter(
            "facts.quantity",
            say(f"{gone:,} have already been issued.", f"払出済みの数量（{gone:,}）より少なくはできません。"),
        )


def _fact_words(entry: Entry) -> list[Any]:
    """A choice is searched for by its label, in either language."""
    blanks = kinds.kinds()[entry.kind].blanks_of(entry.category)
    return [word for key, value in entry.facts.items() for word in blanks[key].choices.get(value, [value])]


def issued(stockpiles: Iterable[int], disaster: Disaster | None, but: int | None = None) -> dict[int, int]:
    """What has really gone from each, and in a drill also what that drill has issued."""
    counted = Q(disaster=None) | Q(disaster__drill=False) | Q(disaster=disaster)
    issues = Entry.objects.filter(counted, draws_on__in=stockpiles).exclude(pk=but or 0)
    return dict(issues.values_list("draws_on").annotate(gone=Sum(Cast("facts__quantity", BigIntegerField()))))


def _require_stock(role: Role, issue: Entry) -> None:
    stock = find(role, issue.draws_on_id or 0, "draws_on")
    if stock.kind != kinds.kinds()[issue.kind].draws_on or stock.disaster_id not in (None, issue.disaster_id):
        raise BadParameter(
            "draws_on",
            say("That is not a stockpile of this record.", "この災害で払い出せる備蓄ではありません。"),
        )
    stock = hold(role, stock.pk)
    role.require(stock.agency)
    left = stock.facts["quantity"] - issued([stock.pk], issue.disaster, issue.pk).get(stock.pk, 0)
    if issue.facts["quantity"] > left:
        raise BadParameter(
            "facts.quantity", say(f"Only {left:,} are left.", f"備蓄の残量（{left:,}）を超えています。")
        )
