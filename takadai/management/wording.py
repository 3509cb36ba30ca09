"""The keys and values of an import's preview, in an officer's words."""

from typing import Any

from facilities.kinds import KINDS, UNMARKED
from facilities.questions.rows import MARKS
from geo.exports import labels
from geo.text import Text, say

ATTRIBUTES = {each.key: each.label for kind in KINDS.values() for each in kind.attributes}
WORDS: dict[str, dict[str, Text]] = {
    "kind": {key: kind.label for key, kind in KINDS.items()},
    "role": {
        "master": Text("master", "親局"),
        "relay": Text("relay", "中継局"),
        "sub": Text("sub-station", "子局"),
    },
}


def label(key: str) -> str:
    return str(ATTRIBUTES.get(key) or say(key, labels.declared().columns.get(key, key)))


def value(key: str, said: Any) -> Any:
    if isinstance(said, bool):
        return MARKS["yes" if said else "no"]
    if not isinstance(said, str):
        return said
    if said in WORDS.get(key, {}):
        return str(WORDS[key][said])
    if key in ATTRIBUTES:
        return (MARKS | {UNMARKED: ""}).get(said, said)
    return say(said, labels.declared().values.get(key, {}).get(said, said))
