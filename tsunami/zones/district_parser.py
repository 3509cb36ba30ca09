"""Parses and formats a list of towns as a plan prints it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from geo.boundaries import spelling
from geo.errors import BadValue
from geo.text import say
from tsunami.zones import exclusions

MOST_CHOME = 99
MOST_DISTRICTS = 50_000
LONGEST_ITEM = 200
# A line of items this long may have been broken by the page's edge.
FULL_LINE = 25
KANJI_NUMBER = "[一二三四五六七八九十]{1,3}"
RANGE = r"[~〜\-‐−–―ー]|から"
HEADINGS = {"区", "区名", "町丁等", "対象町丁等", "町丁", "町名", "町丁名", "町丁目", "地区名"}
QUALIFIER = re.compile(r"\(([^()]*)\)")
ITEM = re.compile(rf"※?(?:{QUALIFIER.pattern}|[^,、;/※()\n\t])+")
CHOME = re.compile(rf"(?P<town>.*?)(?P<numbers>\d+(?:(?:丁目)?(?:{RANGE}|・)\d+)*)(?:丁目|丁)?(?:まで)?")
# Other ways to say what the parser reads.
WORDINGS = {
    r"(?m)^ *\d{1,3}[.)] +": "",
    rf"\(((?:[\d一二三四五六七八九十・,、]|丁目|{RANGE})+丁目)(?:のみ|に限る)?\)": r"\1",
}
OUTSIDE_BRACKETS = {"の?一部": "(一部)", "の?全域": "", "及び|および": "、"}
# A town that its name does not single out carries its census code: 本町〔14203001001〕.
CODED = re.compile(r"(?P<name>.*)〔(?P<code>[0-9]{9,11})〕")
SHORE = re.compile(r"(その他の?)?(海岸|沿岸)(付近|部|沿い)")


class District(NamedTuple):
    name: str
    ward: str = ""
    marked: bool = False
    qualifier: str = ""
    shore: bool = False
    code: str = ""


def parse(
    text: str, wards: Collection[str] = (), is_town: Callable[[str], bool] = lambda name: False
) -> list[District]:
    """Each town once for every 丁目. An item that is one of `wards` heads those after it.

    A line break separates names, unless `is_town` shows that it falls within one.
    """
    text = _unwrapped(_respaced(_reworded(text)), is_town)
    if set(QUALIFIER.sub("", text)) & set("()"):
        raise BadValue(
            say(
                "A bracket in the list is not closed, or not opened.",
                "一覧に、開きと閉じがそろっていない括弧があります。",
            )
        )
    districts = []
    ward = ""
    town = ""
    for item in ITEM.finditer(text):
        name = QUALIFIER.sub("", item[0]).strip(" ※。.")
        marked = item[0].startswith("※")
        brackets = [each.replace(",", "、").replace("\n", "") for each in QUALIFIER.findall(item[0])]
        qualifier = "、".join(brackets)
        if coded := CODED.fullmatch(name):
            districts.append(District(coded["name"], ward, marked, qualifier, code=coded["code"]))
            continue
        if heading := max((each for each in wards if name.startswith(each)), key=len, default=""):
            ward = heading
            name = name.removeprefix(heading).lstrip(" :")
        if not name or name in HEADINGS:
            continue
        if len(name) > LONGEST_ITEM:
            raise BadValue(
                say(
                    f"{name[:20]}… is too long for a town's name. Put commas between the towns.",
                    f"「{name[:20]}…」は町名としては長すぎます。町丁・字を「、」で区切ってください。",
                )
            )
        if SHORE.fullmatch(name):
            districts.append(District(name, ward, marked, qualifier, shore=True))
        elif numbered := CHOME.fullmatch(_in_digits(name)):
            # In 本町1,2,3丁目 the later numbers are of the town before them.
            if not numbered["town"] and text[item.start() - 1 : item.start()] not in (",", "、"):
                raise BadValue(
                    say(
                        f"{name[:20]} stands with no town's name. Give one column of towns.",
                        f"「{name[:20]}」に町名がありません。町丁・字の列だけを指定してください。",
                    )
                )
            town = numbered["town"] or town
            listed = set(_numbers(numbered["numbers"]))
            excluded, others = exclusions.read(town, brackets)
            if listed <= excluded:
                # Words that contradict their own item are shown, and remove nothing.
                excluded, others = frozenset(), qualifier
            districts += [District(f"{town}{n}丁目", ward, marked, others) for n in sorted(listed - excluded)]
        else:
            town = name
            excluded, others = exclusions.read(town, brackets)
            districts.append(District(exclusions.named(town, excluded), ward, marked, others))
        if len(districts) > MOST_DISTRICTS:
            raise BadValue(
                say(
                    f"It lists over {MOST_DISTRICTS:,} towns.",
                    f"町丁・字が {MOST_DISTRICTS:,} 件を超えています。",
                )
            )
    return list(dict.fromkeys(districts))


def run_together(names: Iterable[str]) -> list[str]:
    """The 丁目 of each town as one item: 本町1〜3・5丁目."""
    numbers: dict[tuple[str, bool], set[int]] = defaultdict(set)
    for name in names:
        found = re.fullmatch(r"(.*\D)([1-9][0-9]?)丁目", _in_digits(unicodedata.normalize("NFKC", name)))
        numbers[found[1] if found else name, bool(found)].update([int(found[2])] if found else [])
    return [f"{town}{'・'.join(_runs(chome))}丁目" if chome else town for (town, _), chome in numbers.items()]


def _runs(numbers: set[int]) -> Iterator[str]:
    for _, group in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in group]
        yield f"{run[0]}〜{run[-1]}" if len(run) > 2 else "・".join(run)


def _reworded(text: str) -> str:
    text = unicodedata.normalize("NFKC", spelling.visible(text))
    text = exclusions.in_brackets("\n".join(text.splitlines()))
    for wording, plain in WORDINGS.items():
        text = re.sub(wording, plain, text)
    pieces = re.split(r"(\([^()]*\))", text)
    for wording, plain in OUTSIDE_BRACKETS.items():
        pieces[::2] = [re.sub(wording, plain, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _respaced(text: str) -> str:
    """A space or a dot between two names parts them; any other space is the typesetter's (灘 区, 青木 4)."""
    word = r"[^\W\d一二三四五六七八九十]"
    text = re.sub(
        rf"(?<=\w[\w)])(?: +|・)(?=※|{word}\w|[一二三四五六七八九十]{word}\w)(?!.?丁目|から|まで)", ",", text
    )
    return text.replace(" ", "")


def _unwrapped(text: str, is_town: Callable[[str], bool]) -> str:
    """Mend the items that a printed page broke in two."""
    lines = text.split("\n")
    return lines[0] + "".join(_joint(before, line, is_town) + line for before, line in pairwise(lines))


def _joint(before: str, line: str, is_town: Callable[[str], bool]) -> str:
    """What stands for the break between two lines."""
    if re.match(r"\([^()]*(?:丁目|除|以)", line):
        return ""
    if len(before) < FULL_LINE or not re.search("[,、]", before):
        return "\n"
    tail = re.split("[,、※]", before)[-1]
    head = re.split("[,、※(]", line)[0]
    if len(tail + head) > LONGEST_ITEM:
        return "\n"
    # Numbers, or the end of 丁目, are no name.
    if re.fullmatch(rf"(?:\d|丁|目|・|まで|{RANGE})+", _in_digits(head)):
        return "," if head[0].isdigit() and re.search(r"(\d|丁目)$", tail) else ""
    whole, *halves = (is_town(_town_of(each)) or SHORE.fullmatch(each) for each in (tail + head, tail, head))
    return "" if tail and head and whole and not all(halves) else "\n"


def _town_of(item: str) -> str:
    numbered = CHOME.fullmatch(_in_digits(item))
    return numbered["town"] if numbered else item


def _in_digits(name: str) -> str:
    """Only the numerals that count 丁目: 一番町 and 三宮町 keep theirs."""
    counting = rf"{KANJI_NUMBER}(?=(?:(?:{RANGE}|・){KANJI_NUMBER})*丁目)"
    return re.sub(counting, lambda found: spelling.number(found[0]), name)


def _numbers(text: str) -> Iterator[int]:
    for part in text.split("・"):
        ends = [int(number[:9]) for number in re.findall(r"\d+", part)]
        if not 0 < ends[0] <= ends[-1] <= MOST_CHOME:
            raise BadValue(
                say(
                    f"{part[:30]} is no 丁目, nor a range of them.",
                    f"「{part[:30]}」は丁目やその範囲として読めません。",
                )
            )
        yield from range(ends[0], ends[-1] + 1)
