"""Finds the sentences of an announcement that state a warning, a height, a time or an order that is not so.

It reads the usual Japanese of such announcements by pattern, and passes what it does not recognise.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from django.utils import timezone

from geo.text import say
from incidents.models import Order
from incidents.orders import districts
from incidents.outgoing.circumstances import WARNINGS, Circumstances, spoken_height

Subject = Literal["announced", "height", "arrival", "ordered"]
Stance = Literal["in_force", "ended", "none", "replaced", "supposed"]

ANY_WARNING = r"津波警報[・や、](?:津波)?注意報|津波警報等|(?<![一-龥])警報(?:[・や]注意報)?"
WARNING = re.compile(f"{ANY_WARNING}|大津波警報|津波警報|津波注意報")
# During a tsunami, 注意報 by itself is the tsunami advisory.
BARE_ADVISORY = re.compile("(?<![一-龥・や])(?<!警報、)注意報")
ORDER = re.compile("避難の?指示|高齢者等避難|緊急安全確保")
# What follows a name says how it is meant. The first that matches counts.
STANCES: list[tuple[Stance, re.Pattern[str]]] = [
    ("supposed", re.compile(r"[^、]*?(場合|ときは|時は|たら|ても|おそれ|恐れ|可能性|想定|に備え|を待たず)")),
    ("in_force", re.compile(r"[^、]*?解除(され|し|に?なっ?)?(るまで|まで|てい(ません|ない))")),
    ("ended", re.compile(r"(.、)?[^、]*?(解除|取り消)")),
    ("none", re.compile(r"(.、)?[^、]*?(てい(ません|ない)|ておりません|はありません|はなし)")),
    (
        "replaced",
        re.compile(r"(から|[はがを]).*(警報|注意報|指示|避難|確保)[にへ]、?(切り?替|引き?[上下]|変わ|変更)"),
    ),
]
ALL_CLEAR = re.compile("津波の(心配|おそれ|恐れ)は(ありません|ない|なくなり)")
HEIGHT = re.compile(
    r"(\d+(?:\.\d+)?)\s*(?:メートル|m(?![a-z]))(超|を超)?|(巨大(?!地震)|^高い(?=$|津波が予想))"
)
FORECAST_HEIGHT = re.compile(
    r"津波の高さ|予想.*高さ|高さ.*予想|(メートル|m|超|巨大)(の|な|える)?大?津波(?!避難)|^高い津波"
)
TIME = re.compile(
    r"(午前|午後)?(\d{1,2})(?:時(?!間)(?:(\d{1,2})分|(半))?|:(\d\d))(?!\d*分?(?:ごろ|頃)?(?:現在|時点|に?発[表生]|の地震))"
)
FORECAST_TIME = re.compile("到達予想|到達時刻|(津波|第[1一]波).*(到達|来ます|来る|きます|襲)")
NOT_A_FORECAST = re.compile("観測|確認|満潮|想定|海抜|標高|到達しました")
ABOUT_THE_TSUNAMI = re.compile("津波|警報|注意報|避難|緊急安全確保|高台|逃げ")


class Untruth(NamedTuple):
    sentence: str
    subject: Subject
    # What is so instead.
    reason: str


def sentences(text: str) -> list[str]:
    """They join into the text again."""
    return re.findall(r"[^。！!\n]*[。！!\n]+|[^。！!\n]+", text)


def depends_on_facts(text: str) -> bool:
    return bool(ABOUT_THE_TSUNAMI.search(text))


def untruths(text: str, now: Circumstances) -> list[Untruth]:
    # A lower class of a second coast, or one that has ended, may be named only beside the gravest.
    names_gravest = not now.alert or WARNINGS[now.alert.level] in WARNING.findall(text)
    found = []
    for sentence in sentences(text):
        plain = unicodedata.normalize("NFKC", sentence)
        if now.alert:
            plain = BARE_ADVISORY.sub("津波注意報", plain)
        if not _warnings_hold(plain, now, names_gravest):
            found.append(Untruth(sentence, "announced", _warning_now(now)))
        if not _heights_hold(plain, now):
            wave = now.facts["wave"] or say("none on record", "記録なし")
            found.append(
                Untruth(
                    sentence, "height", say(f"Forecast height: {wave}.", f"予想される津波の高さ: {wave}。")
                )
            )
        if not _times_hold(plain, now):
            time = now.facts["time"] or now.facts["arrival_state"] or say("none on record", "記録なし")
            found.append(Untruth(sentence, "arrival", say(f"Arrival: {time}.", f"到達予想: {time}。")))
        if not _orders_hold(plain, now):
            found.append(Untruth(sentence, "ordered", _order_now(now)))
    return found


def _mentions(names: re.Pattern[str], sentence: str) -> Iterator[tuple[re.Match[str], Stance]]:
    for name in names.finditer(sentence):
        rest = sentence[name.end() :]
        # In 津波警報が発表されたため避難指示を解除, the lift is the order's and not the warning's.
        if other := (ORDER if names is WARNING else WARNING).search(rest):
            rest = rest if re.match("[とや、・]|及び|および", rest) else rest[: other.start()]
        yield name, next((stance for stance, words in STANCES if words.match(rest)), "in_force")


def _warnings_hold(sentence: str, now: Circumstances, names_gravest: bool) -> bool:
    standing = {WARNINGS[alert.level] for alert in now.alerts}
    quiet = now.known and not standing
    if ALL_CLEAR.search(sentence) and not quiet:
        return False
    for name, stance in _mentions(WARNING, sentence):
        if name[0] not in WARNINGS.values():
            # A bare 警報 may be the weather's, so only its denial counts.
            holds = quiet if stance in ("ended", "none") else bool(standing) or "津波" not in name[0]
        elif stance == "in_force":
            holds = name[0] in standing and names_gravest
        else:
            holds = name[0] not in standing and (names_gravest if standing else now.known)
        if not holds and stance != "supposed":
            return False
    return True


def _heights_hold(sentence: str, now: Circumstances) -> bool:
    if NOT_A_FORECAST.search(sentence) or not FORECAST_HEIGHT.search(sentence):
        return True
    forecast = {height for alert in now.alerts for height in _heights(spoken_height(alert.wave_text))}
    return _heights(sentence) <= forecast


def _heights(text: str) -> set[tuple[float | str, bool]]:
    """Each as its metres or its word, and whether it is said to be exceeded."""
    return {(word or float(metres), bool(over)) for metres, over, word in HEIGHT.findall(text)}


def _times_hold(sentence: str, now: Circumstances) -> bool:
    if NOT_A_FORECAST.search(sentence) or not FORECAST_TIME.search(sentence):
        return True
    forecast = {(local.hour, local.minute) for local in map(timezone.localtime, now.arrivals)}
    for half, hour, minutes, half_past, digits in TIME.findall(sentence):
        minute = 30 if half_past else int(minutes or digits or 0)
        morning = int(hour) % 12
        hours = {"午前": [morning], "午後": [morning + 12], "": [int(hour), int(hour) + 12]}[half]
        if not any((each, minute) in forecast for each in hours):
            return False
    return True


def _orders_hold(sentence: str, now: Circumstances) -> bool:
    orders = [now.order, *now.in_force] if now.order else now.in_force
    standing = {Order.Kind(order.kind).label for order in orders}
    given = {Order.Kind(step.kind).label for step in now.steps}
    for name, stance in _mentions(ORDER, sentence):
        kind = name[0].replace("の", "")
        if stance == "in_force":
            holds = kind in standing and not _released_districts(sentence, now, orders)
        elif stance == "none":
            holds = kind not in standing
        elif stance == "ended" and kind in standing:
            holds = _released_districts(sentence, now, orders) or (
                "一部" in sentence and any(order.action == "narrow" for order in orders)
            )
        else:
            overtaken = now.alert and not (standing or now.lifted)
            holds = kind in given and kind not in standing and not overtaken
        if not holds and stance != "supposed":
            return False
    return True


def _released_districts(sentence: str, now: Circumstances, orders: list[Order]) -> bool:
    """Whether it names what an earlier step ordered out, and no order does now."""
    ordered = {code for order in orders for code in districts.ordered_towns(order)}
    earlier = {code for step in now.steps for code in districts.ordered_towns(step)}
    released = {
        each.name: bool(each.codes & earlier and not each.codes & ordered)
        for each in districts.shore_first(now.place.code)
    }
    released |= {name: True for step in now.steps for name in step.zones.values()}
    released |= {districts.of_order(now.place, step): True for step in now.steps if step.whole}
    released |= {districts.of_order(now.place, order): False for order in orders}
    released |= {name: False for order in orders for name in order.zones.values()}
    released[districts.government_name(now.place)] = False
    released = {unicodedata.normalize("NFKC", name): gone for name, gone in released.items() if name}
    # The longest name first, so that 鎌倉山 is not found in 鎌倉山崎.
    names = "|".join(map(re.escape, sorted(released, key=len, reverse=True)))
    return any(released[name] for name in re.findall(names, sentence))


def _warning_now(now: Circumstances) -> str:
    if now.alert:
        return say(f"In force: {now.facts['warning']}.", f"発表中: {now.facts['warning']}。")
    if now.known:
        return say("No tsunami warning is in force.", "津波警報・注意報は発表されていません。")
    return say("Warnings are not known.", "警報の状況は不明です。")


def _order_now(now: Circumstances) -> str:
    if not now.order:
        return say("This office has no order in force.", "発令中の避難情報はありません。")
    order = f"{now.facts['order']}（{now.facts['districts']}）"
    return say(f"In force: {order}.", f"発令中: {order}。")
