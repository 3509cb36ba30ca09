"""Whether an entry calls for a national report, by the 火災・災害等即報要領. The criteria are data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache
from typing import Any

from geo.errors import BadParameter, SetupError
from geo.text import Text, say
from incidents import form_fields
from incidents.form_fields import Blank

Truth = bool | None  # None: it hinges on a fact not given.


@dataclass(frozen=True)
class Category:
    key: str
    label: Text
    blanks: dict[str, Blank]


@dataclass(frozen=True)
class Criterion:
    key: str
    clause: str
    label: Text
    direct: bool
    form: str
    # It is met by what JMA has said of the whole place, whatever the entry is about.
    standing: bool = False


@dataclass(frozen=True)
class Assessment:
    """`direct` and `forms` follow from the criteria met. An undecided one may yet add to either."""

    met: list[Criterion]
    undecided: list[Criterion]
    direct: bool
    forms: list[str]


@cache
def _data() -> dict[str, Any]:
    return form_fields.read("criteria")


def source() -> Text:
    return Text(*_data()["source"])


def first_report_within() -> timedelta:
    """Counted from when the municipality learns of the event (覚知), not from the event."""
    return timedelta(minutes=_data()["first_report_minutes"])


@cache
def categories() -> dict[str, Category]:
    blanks = form_fields.blanks(_data()["blanks"])
    return {
        key: Category(key, Text(*table["label"]), {name: blanks[name] for name in table.get("blanks", [])})
        for key, table in _data()["categories"].items()
    }


def has_criteria(category: str) -> bool:
    return any(category in rule["categories"] for rule in _data()["criteria"])


def standing_blanks() -> dict[str, Blank]:
    return {key: categories()[category].blanks[key] for key, category in _data()["standing"].items()}


def gravest(*said: Mapping[str, Any]) -> dict[str, str]:
    """The highest value of each standing fact. Their choices are listed from the lowest up."""
    found = {}
    for key, blank in standing_blanks().items():
        scale = list(blank.choices)
        if values := [each[key] for each in said if each.get(key) in scale]:
            found[key] = max(values, key=scale.index)
    return found


def assess(
    category: str,
    facts: Mapping[str, Any],
    special_area: str | None,
    located: bool,
    standing: Mapping[str, str] = {},
) -> Assessment:
    """`special_area` names the one that the place lies in; without one, `located` says it is surely in none.

    `standing` is what JMA has said of the place. It counts in every category, and outranks a lower answer.
    """
    raised = {key: gravest(facts, standing)[key] for key in standing}
    own = _assess(category, {**facts, **raised}, special_area, located)
    met = {each.key: each for each in own.met}
    undecided = {each.key: each for each in own.undecided}
    for key, value in standing.items():
        alone = _assess(_data()["standing"][key], {key: value}, special_area, located)
        met |= {each.key: replace(each, standing=True) for each in alone.met}
        if not has_criteria(category):
            undecided |= {each.key: each for each in alone.undecided}
    return Assessment(
        met=list(met.values()),
        undecided=[each for key, each in undecided.items() if key not in met],
        direct=any(each.direct for each in met.values()),
        forms=sorted({each.form for each in met.values()}),
    )


def _assess(category: str, facts: Mapping[str, Any], special_area: str | None, located: bool) -> Assessment:
    if category not in categories():
        raise BadParameter(
            "category", say(f"There is no category {category}.", f"区分 {category} はありません。")
        )
    table = _data()["categories"][category]
    known = _answered(categories()[category], facts) | table.get("given", {})
    if special_area or located:
        known["special_area"] = bool(special_area)
    met, undecided = _judge([rule for rule in _data()["criteria"] if category in rule["categories"]], known)
    # A fire that is also a specified accident goes on that accident's form alone: 第1 4(1)ア.
    form = next((rule["form"] for rule in met if "form" in rule), table.get("form", ""))
    criteria = [_criterion(rule, form) for rule in met]
    return Assessment(
        met=criteria,
        undecided=[_criterion(rule, form) for rule in undecided],
        direct=any(criterion.direct for criterion in criteria),
        forms=sorted({criterion.form for criterion in criteria}),
    )


def _answered(category: Category, facts: Mapping[str, Any]) -> dict[str, Any]:
    """An answer that does not fit its blank, as after a change to the data file, is no answer."""
    return {key: facts[key] for key, blank in category.blanks.items() if _fits(blank, facts.get(key))}


def _fits(blank: Blank, value: Any) -> bool:
    if blank.type == "flag":
        return isinstance(value, bool)
    if blank.type == "choice":
        return isinstance(value, str) and value in blank.choices
    return isinstance(value, int | float) and not isinstance(value, bool) and value >= 0


def _judge(rules: list[dict[str, Any]], known: Mapping[str, Any]) -> tuple[list[dict], list[dict]]:
    """The rules met, and those undecided. One gives way to those of its `unless` only once they are met."""
    truths = {rule["key"]: _holds(rule["when"], known) if "when" in rule else True for rule in rules}
    standing = [rule for rule in rules if not any(truths.get(key) for key in rule.get("unless", []))]
    return (
        [rule for rule in standing if truths[rule["key"]]],
        [rule for rule in standing if truths[rule["key"]] is None],
    )


def _criterion(rule: Mapping[str, Any], form: str) -> Criterion:
    label = Text(*rule["label"])
    return Criterion(rule["key"], rule["clause"], label, rule.get("direct", False), rule.get("form", form))


def _holds(condition: Any, known: Mapping[str, Any]) -> Truth:
    match condition:
        case str(name) if name in _data()["conditions"]:
            return _holds(_data()["conditions"][name], known)
        case {"all": parts}:
            return _settled_by(False, [_holds(part, known) for part in parts])
        case {"any": parts}:
            return _settled_by(True, [_holds(part, known) for part in parts])
        case {"not": part}:
            return None if (truth := _holds(part, known)) is None else not truth
        case {"unknown": part}:
            return _holds(part, known) is None
        case {"flag": key}:
            return known.get(key)
        case {"fact": key, "one_of": choices}:
            return known[key] in choices if key in known else None
        case {"sum": keys, "at_least": threshold}:
            if sum(known.get(key, 0) for key in keys) >= threshold:
                return True
            return False if all(key in known for key in keys) else None
    raise SetupError(
        say(
            f"criteria.toml: {condition} is not a condition.",
            f"criteria.toml: {condition} は条件として読めません。",
        )
    )


def _settled_by(decisive: bool, truths: list[Truth]) -> Truth:
    if decisive in truths:
        return decisive
    return None if None in truths else not decisive
