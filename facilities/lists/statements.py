"""What a list's words say of a shelter: in a category, a remark, a title or a list of hazards."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from facilities.lists import prohibitions
from geo.files.columns import fold
from geo.files.vocabulary import vocabulary, words

Ended = Literal["withdrawn", "planned"]
# Longer text is prose, which designates nothing.
LONGEST_CLAUSE = 120
LONGEST_TITLE = 80
LONGEST_TEXT = 2000
_CLAUSES = re.compile(r"[。、,;/|\n]+(?![^(]*\))")


class Statement(NamedTuple):
    for_tsunami: bool = False
    # "unless_open" where the words cover hills and parks as well.
    building: Literal["yes", "unless_open", "no"] = "no"
    against_tsunami: bool = False
    # It names a kind of shelter that need not be for tsunami.
    other_shelter: bool = False
    # It is against tsunami with no limit or exception.
    forbids_tsunami: bool = False

    def is_building(self, name: str) -> bool:
        if self.building != "unless_open":
            return self.building == "yes"
        return bool(words("raised").search(fold(name)) or not words("open_ground").search(fold(name)))


NOTHING = Statement()
FORBIDDEN = Statement(against_tsunami=True, forbids_tsunami=True)


def _folded_lines(text: str) -> str:
    return "\n".join(map(fold, text.splitlines()))[:LONGEST_TEXT]


def clauses(text: str) -> list[str]:
    return [clause for clause in _CLAUSES.split(_folded_lines(text)) if 0 < len(clause) <= LONGEST_CLAUSE]


@lru_cache(maxsize=4096)
def of_label(text: str) -> Statement:
    """A category, a name or a title, where a designation may stand anywhere."""
    text = fold(text)[:LONGEST_CLAUSE]
    # What stands before a bracket is the shelter itself, and not a part of it.
    if prohibitions.extent(re.sub("^[^(【]*[(【](?=津波)", "", text)) == "wholly":
        return FORBIDDEN
    if words("not_for_tsunami").search(text):
        return Statement(against_tsunami=True)
    rest, found = words("tsunami_refuge").subn("", text)
    other_shelter = bool(words("other_shelter").search(rest))
    if not found and not words("tsunami_category").search(text):
        return Statement(other_shelter=other_shelter)
    if not words("tsunami_building").search(text):
        return Statement(True, other_shelter=other_shelter)
    only_buildings = words("surely_building").search(text) and not re.search("場所|高台|等", text)
    return Statement(True, "yes" if only_buildings else "unless_open", other_shelter=other_shelter)


@lru_cache(maxsize=4096)
def of_remark(text: str) -> Statement:
    """Free text counts only where a clause is the designation. 最寄りの津波避難ビルへ is none."""
    if "津波" not in text:
        return NOTHING
    banned = prohibitions.extent(_folded_lines(text))
    if banned == "wholly":
        return FORBIDDEN
    said = clauses(text)
    if banned or any(words("not_for_tsunami").search(clause) for clause in said):
        return Statement(against_tsunami=True)
    before, core, after = (
        words(name).pattern for name in ("stating_before", "tsunami_refuge", "stating_after")
    )
    spaced = [fold(word) for word in text[:LONGEST_TEXT].split() if "津波" in word]
    parts = [part for clause in said + spaced for part in (clause, *re.split("[・(]", clause))]
    stated = [part for part in parts if re.fullmatch(f"{before}(?:{core}){after}", part)]
    return max(map(of_label, stated), key=lambda each: each.building != "no", default=NOTHING)


def of_title(text: str) -> Statement:
    """A note above the table is no title."""
    is_note = len(text) > LONGEST_TITLE or re.search("^[※*注]|。|参照|別紙", fold(text))
    said = NOTHING if is_note else of_label(text)
    return NOTHING if said.against_tsunami else said


@lru_cache(maxsize=4096)
def ending(text: str) -> Ended | None:
    for clause in clauses(text):
        if words("withdrawn").search(clause):
            return "withdrawn"
        if words("planned").search(clause):
            return "planned"
    return None


@lru_cache(maxsize=4096)
def hazards_listed(text: str) -> dict[str, str]:
    """The flag of each hazard that a cell such as 地震、津波（3階以上）、洪水× names."""
    known: dict[str, str] = vocabulary()["hazards"]
    folded = fold(text)[:LONGEST_CLAUSE]
    excepted = re.search(r"([^(]*?)(?:を除[くき]|以外|は除く)", folded)
    whole = words("all_hazards").search(re.sub(r"\(.*", "", folded))
    flags = dict.fromkeys(known, "yes") if whole else {}
    for key, pattern in known.items():
        if excepted and re.search(pattern, excepted[1]):
            flags[key] = "no"
        elif named := re.search(rf"(?:{pattern})(?:災害|時)?:?(\([^()]*\)|[^、,・/;|]*)", folded):
            flags[key] = _flag_of_note(named[1].strip("()"))
    return flags


def _flag_of_note(note: str) -> str:
    if re.match("は?(×|x|不可|不適|使用不可|利用不可|対象外|非対応|なし)", note):
        return "no"
    qualified = re.match("△|※|.*(条件|一部|のみ|場合|限)", note) and not words("upstairs").search(note)
    return "conditional" if qualified else "yes"
