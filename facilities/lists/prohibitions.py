"""Whether a remark forbids a shelter's use in a tsunami: wholly, or only in some part or above some height."""

import re
from typing import Literal

from geo.files.vocabulary import words

Extent = Literal["wholly", "partly"]
_CROSS = re.compile("[✕✖✗☓╳❌]|(?<![a-z])x(?![a-z])")


def extent(text: str) -> Extent | None:
    """`text` is folded, a line for each line of the cell."""
    text = _CROSS.sub("×", text)
    text = words("comma_in_clause").sub(r"\1", text)
    text = words("comma_in_hazards").sub(r"\1・", text)
    bans = list(words("tsunami_ban").finditer(text))
    if not bans:
        return None
    return "wholly" if any(map(_is_unqualified, bans)) else "partly"


def _is_unqualified(ban: re.Match[str]) -> bool:
    before = re.split(r"[。、,;/|\n]", ban.string[: ban.start()])[-1]
    after = ban.string[ban.end() :]
    bracketed = re.match(r"\([^()]*", after)
    around = [before, ban["reason"] or "", bracketed[0] if bracketed else ""]
    limited = any(words("limit_of_ban").search(words("beside_ban").sub("", each)) for each in around)
    # 大津波警報 is the highest class alone.
    if limited or ban["part"] or before.endswith("大"):
        return False
    return bool(words("end_of_ban").match(after)) and not words("exception_to_ban").search(after)
