"""Fills in a national flash form from one entry of the chronology."""

from django.utils import timezone

from geo.errors import BadParameter
from geo.text import say, speaking
from incidents.national import criteria, event_forms
from incidents.national.sheets import printed_time
from incidents.record import judging, kinds, rows
from incidents.record.agencies import Role
from incidents.record.models import Entry


def form_of(entry: Entry) -> str:
    """That of its own facts before that of a warning in force. One that is undecided may be reported too."""
    found = judging.assess(entry)
    candidates = [*sorted(found.met, key=lambda each: each.standing), *found.undecided] if found else []
    if name := next((each.form for each in candidates if each.form), None):
        return name
    raise BadParameter(
        "form",
        say("It meets no criterion, so name the form.", "即報基準に該当しないため、様式を指定してください。"),
    )


@speaking("ja")
def to_xlsx(role: Role, entry: Entry, form: str) -> bytes:
    category = criteria.categories().get(entry.category)
    blanks = criteria.standing_blanks() | (category.blanks if category else {})
    given = {**entry.facts, **criteria.gravest(entry.facts, entry.known or {})}
    facts = {
        key: (str(blank.label), kinds.worded(blank, given[key]))
        for key, blank in blanks.items()
        if key in given
    }
    updates = [each for each in entry.updates.order_by("id") if each.text]
    position = entry.geom and f"北緯 {entry.geom.y:.5f}、東経 {entry.geom.x:.5f}"
    agency = role.known.get(entry.agency)
    known = {
        "now": printed_time(timezone.now()),
        "prefecture": role.name(agency.prefecture) if agency else "",
        "agency": role.name(entry.agency),
        "reporter": role.account.username,
        "disaster": str(entry.disaster or ""),
        "category": str(category.label) if category else "",
        "title": entry.title,
        "text": entry.text,
        "updates": "\n".join(f"{printed_time(each.at)} {each.text}" for each in updates if not each.response),
        "responses": "\n".join(f"{printed_time(each.at)} {each.text}" for each in updates if each.response),
        "place": entry.address or position or "",
        "special_area": {True: f"区域内 {entry.special_area}".strip(), False: "区域外", None: ""}[
            entry.in_special_area
        ],
        "noticed_at": printed_time(entry.noticed_at),
    }
    return event_forms.to_xlsx(form, known, facts, rows.about(role, entry.disaster)["caveats"])
