"""Changes to an input that leave most of its structure standing."""

import re
from collections.abc import Sequence
from random import Random

LONGEST = 1 << 16
NUMBERS = [
    "0",
    "-1",
    "1",
    "99",
    "100",
    "999999",
    "999999999",
    "4294967296",
    "1e308",
    "1e999",
    "NaN",
    "inf",
    "0.0000001",
    "９",
    "٣",
    "²",
    "①",
    "十",
    "〇",
]
ODD = [*"\0\t\r\n 　\"'\\\u3099\ufeff\u2028ﷺ㍿𠮷", "9" * 5000]
_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_ELEMENT = re.compile(r"<([\w:]{1,30})[ >].{0,2000}?</\1>", re.DOTALL)
_VALUE = re.compile(r'(?<=>)[^<>]+|(?<==")[^"]*|[^,、<>\n]+')


def mutated(content: bytes, words: Sequence[str], random: Random) -> bytes:
    text = content.decode(errors="surrogateescape")
    for _ in range(random.choice((1, 1, 2, 4))):
        text = _changed(text, words, random)[:LONGEST]
    return text.encode(errors="surrogateescape")[:LONGEST]


def _changed(text: str, words: Sequence[str], random: Random) -> str:
    start = random.randint(0, len(text))
    end = start + random.choice((0, 0, 1, 2, 5, 20))
    new = random.choice(random.choice((words, words, words, NUMBERS, ODD)))
    pattern = random.choice((None, None, _NUMBER, _VALUE, _ELEMENT))
    if pattern and (found := pattern.search(text, start, start + 3000)):
        start, end = found.span()
        new = random.choice(NUMBERS) if pattern is _NUMBER else new
    old = text[start:end]
    if random.random() < 0.01:
        piece = random.choice((old, new, old + new)) or new
        new = piece * (random.choice((300, 5000, LONGEST // 4)) // len(piece) + 1)
    else:
        new = random.choice((new, new, new, old + new, old * 2, ""))
    return text[:start] + new + text[end:]
