"""Words an announcement from a template and the present situation."""

import re
import tomllib
from functools import cache
from typing import Any

from django.conf import settings

from incidents.models import Order
from incidents.orders import districts
from incidents.outgoing import claims
from incidents.outgoing.circumstances import WARNINGS, Circumstances
from incidents.outgoing.claims import Subject

BLANK = re.compile(r"\{(\w+)\}")
# The sentence that takes the place of one whose fact is missing.
SUBJECTS: dict[str, Subject] = {
    "warning": "announced",
    "wave": "height",
    "time": "arrival",
    "order": "ordered",
    "districts": "ordered",
}


@cache
def phrases() -> dict[str, Any]:
    return tomllib.loads((settings.BUNDLED_DATA / "announcements.toml").read_text(encoding="utf-8"))


def repeated(text: str) -> str:
    return f"{text}\n{phrases()['repeat']}\n{text}"


def fitting(now: Circumstances, shaking: bool) -> list[str]:
    """The names of the bundled templates that fit, the best first. `shaking` is an officer's word for it."""
    if now.alert:
        first = "避難指示" if now.order else "避難の呼びかけ"
        return [first, "避難の継続", "解除"] if now.lifted else [first, "避難の継続"]
    if now.order:
        return ["避難指示", "強い揺れ", "避難の継続"]
    if (now.lifted or now.warning_lifted) and not shaking:
        return ["解除", "強い揺れ"]
    return ["強い揺れ"]


class Wording:
    def __init__(self, now: Circumstances, shaking: bool = False) -> None:
        self.now = now
        self.words = now.facts | {
            "city": districts.government_name(now.place),
            "former": WARNINGS[now.former] if now.former else "",
            "ended": Order.Kind(now.lifted.kind).label if now.lifted else "",
        }
        wave = self.words["wave"]
        soonest = now.soonest
        chosen = {
            "announced": self._announced(shaking),
            "height": wave if wave in phrases()["height"] else "metres",
            "arrival": (soonest.arrival_state or "expected") if soonest else "",
            "ordered": self._ordered(),
            "action": self._action(shaking),
        }
        self.sentences = {name: self._phrase(name, key) for name, key in chosen.items()}
        self.sentences["lifted"] = self._phrase("ordered", "lift")

    def _announced(self, shaking: bool) -> str:
        if self.now.alert:
            return "downgraded" if self.now.downgraded else "issued"
        if shaking:
            return "shaking"
        if self._warning_ended():
            return "lifted"
        return "order_alone" if self.now.order else ""

    def _ordered(self) -> str:
        order = self.now.order
        if order is None:
            return ""
        return order.action if order.action == "issue" or self.now.is_news(order) else "keep"

    def _action(self, shaking: bool) -> str:
        now = self.now
        if now.alert:
            return "advisory_ordered" if now.order and now.alert.level == "advisory" else now.alert.level
        if shaking:
            return "unwarned"
        if now.order:
            return "still_ordered" if self._warning_ended() else "unwarned"
        return "ended" if now.lifted or now.warning_lifted else "unwarned"

    def _warning_ended(self) -> bool:
        """An order given after the lift answers some new danger, and must not open with good news."""
        ended_at = self.now.changed_at
        anew = any(
            step.action in ("issue", "widen") and ended_at and step.at > ended_at for step in self.now.steps
        )
        return self.now.warning_lifted and not (anew and self.now.order)

    def _phrase(self, name: str, key: str) -> str:
        whole = claims.sentences(phrases()[name].get(key, ""))
        return "".join(self._filled(sentence) for sentence in whole if not self._missing(sentence))

    def _missing(self, sentence: str) -> list[str]:
        return [name for name in BLANK.findall(sentence) if self.words.get(name) == ""]

    def _filled(self, sentence: str) -> str:
        return BLANK.sub(lambda blank: self.words.get(blank[1], blank[0]), sentence)

    def _expanded(self, template: str) -> list[str]:
        return claims.sentences(BLANK.sub(lambda blank: self.sentences.get(blank[1], blank[0]), template))

    def fill(self, template: str) -> str:
        """A sentence that needs a missing fact is left out."""
        return "".join(self._filled(each) for each in self._expanded(template) if not self._missing(each))

    def refresh(self, template: str) -> tuple[str, list[str]]:
        """For a template written beforehand: the text, and the sentences that gave way to the present facts."""
        filled = self.fill(template)
        untruths = claims.untruths(filled, self.now)
        text = ""
        for sentence in self._expanded(template):
            missing = self._missing(sentence)
            said = self._filled(sentence)
            subjects = [SUBJECTS[name] for name in missing if name in SUBJECTS]
            subjects += [each.subject for each in untruths if each.sentence == said]
            if not (missing or subjects):
                text += said
            for subject in subjects:
                instead = self.sentences[subject]
                if instead not in text and instead not in filled:
                    text += instead
        return text, list(dict.fromkeys(each.sentence.strip() for each in untruths))
