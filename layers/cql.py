"""CQL2 text filters as SQL. Names come from the layer, and every value is a bound parameter.

pygeofilter is not used, because it rejects valid filters such as `name = 'it''s'`.
"""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

import shapely

from geo.errors import BadParameter
from geo.text import say
from layers.layer import Field

LONGEST = 20_000
DEEPEST = 40
GEOMETRY = "geometry"
TOKEN = re.compile(
    r"""\s*(?:(?P<string>'(?:[^'\\]|''|\\.)*')|(?P<number>[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"""
    r"""|(?P<quoted>"[^"]+")|(?P<word>[^\W\d]\w*)|(?P<sign><>|<=|>=|[=<>(),]))"""
)
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
SPATIAL = {
    f"S_{name.upper()}": f"ST_{name}"
    for name in ["Intersects", "Disjoint", "Within", "Contains", "Touches", "Crosses", "Overlaps", "Equals"]
}
SHAPES = (
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
)
CASTS = {"string": "text", "number": "float8", "boolean": "bool", "date": "date"}


class Token(NamedTuple):
    kind: str
    text: str
    start: int


class Operand(NamedTuple):
    sql: str
    type: str


def compile_filter(
    text: str, fields: Mapping[str, Field], to_lonlat: Callable[[shapely.Geometry], shapely.Geometry]
) -> tuple[str, dict[str, Any]]:
    if len(text) > LONGEST or "\0" in text:
        raise _fault(
            f"It is over {LONGEST:,} characters, or not text.",
            f"{LONGEST:,} 文字を超えているか、文字列ではありません。",
        )
    parser = _Parser(text.rstrip(), fields, to_lonlat)
    condition = parser.any_of(0)
    parser.expect("")
    return condition, parser.values


def _fault(en: str, ja: str) -> BadParameter:
    return BadParameter("filter", say(en, ja))


class _Parser:
    def __init__(
        self,
        text: str,
        fields: Mapping[str, Field],
        to_lonlat: Callable[[shapely.Geometry], shapely.Geometry],
    ) -> None:
        self.text = text
        self.fields = fields
        self.to_lonlat = to_lonlat
        self.values: dict[str, Any] = {}
        self.end = 0
        self.token = Token("", "", 0)
        self.advance()

    def advance(self) -> Token:
        taken = self.token
        found = TOKEN.match(self.text, self.end)
        if found and found.lastgroup:
            self.token = Token(found.lastgroup, found[found.lastgroup], found.start(found.lastgroup))
            self.end = found.end()
        else:
            self.token = Token("other", self.text[self.end :].strip()[:20], self.end)
        return taken

    def take(self, *texts: str) -> str:
        return (
            self.advance().text.upper()
            if self.token.kind != "other" and self.token.text.upper() in texts
            else ""
        )

    def expect(self, text: str) -> None:
        if self.token.text.upper() != text:
            raise self.unexpected()
        self.advance()

    def unexpected(self) -> BadParameter:
        if not self.token.text:
            return _fault("It ends too soon.", "式が途中で終わっています。")
        where = self.token.start + 1
        return _fault(
            f"{self.token.text[:20]} is not expected at character {where}.",
            f"{where} 文字目の {self.token.text[:20]} を解釈できません。",
        )

    def any_of(self, depth: int) -> str:
        if depth > DEEPEST:
            raise _fault("It is nested too deeply.", "入れ子が深すぎます。")
        parts = [self.negated(depth)]
        while joint := self.take("AND", "OR"):
            # SQL ranks AND above OR, as CQL2 does.
            parts += [joint, self.negated(depth)]
        return f"({' '.join(parts)})"

    def negated(self, depth: int) -> str:
        negation = self.take("NOT")
        if self.take("("):
            condition = self.any_of(depth + 1)
            self.expect(")")
        else:
            condition = self.spatial() if self.token.text.upper() in SPATIAL else self.predicate()
        return f"{negation} ({condition})"

    def predicate(self) -> str:
        left = self.operand()
        if self.take("IS"):
            negation = self.take("NOT")
            self.expect("NULL")
            return f"{left.sql} IS {negation} NULL"
        if comparison := self.take(*COMPARISONS):
            return f"{left.sql} {comparison} {self.like(left)}"
        negation = self.take("NOT")
        if self.take("BETWEEN"):
            low = self.like(left)
            self.expect("AND")
            return f"{left.sql} {negation} BETWEEN {low} AND {self.like(left)}"
        if self.take("IN"):
            return f"{left.sql} {negation} IN ({', '.join(self.listed(lambda: self.like(left)))})"
        if left.type == "string" and self.take("LIKE"):
            if self.token.kind != "string" or re.search(r"(?<!\\)(\\\\)*\\'$", self.token.text):
                raise self.unexpected()
            return f"{left.sql} {negation} LIKE {self.like(left)}"
        if left.type == "boolean" and not negation:
            return left.sql
        raise self.unexpected()

    def listed(self, item: Callable[[], Any]) -> list[Any]:
        self.expect("(")
        items = [item()]
        while self.take(","):
            items.append(item())
        self.expect(")")
        return items

    def like(self, other: Operand) -> str:
        """The next operand, which must be of another's type."""
        text = self.token.text[:20]
        operand = self.operand()
        if operand.type != other.type or operand.type == GEOMETRY:
            raise _fault(
                f"{text} is a {operand.type}, and cannot be compared with a {other.type}.",
                f"{text}（{operand.type}）は {other.type} と比較できません。",
            )
        return operand.sql

    def operand(self) -> Operand:
        kind = self.token.kind
        text = self.token.text
        if kind == "string":
            return self.bound(
                re.sub(
                    r"''|\\(.)",
                    lambda found: "'" if found[1] in (None, "'") else found[0],
                    self.advance().text[1:-1],
                ),
                "string",
            )
        if kind == "number":
            return self.bound(self.number(), "number")
        if word := self.take("TRUE", "FALSE"):
            return self.bound(word == "TRUE", "boolean")
        if self.take("DATE"):
            return self.bound(self.listed(self.day)[0], "date")
        if text.upper() in (*SHAPES, "BBOX") and self.text[self.end :].lstrip()[:1] in ("(", "Z", "z"):
            return Operand(f"ST_GeomFromWKB({self.bind(self.shape().wkb)}, 4326)", GEOMETRY)
        if kind not in ("word", "quoted"):
            raise self.unexpected()
        return self.property(self.advance().text.strip('"'))

    def property(self, name: str) -> Operand:
        if name == GEOMETRY:
            return Operand("it.geom", GEOMETRY)
        if name not in self.fields:
            known = ", ".join([*self.fields, GEOMETRY])
            raise _fault(
                f"{name[:40]} is not a queryable. Use {known}.",
                f"{name[:40]} という属性はありません（{known}）。",
            )
        field = self.fields[name]
        return Operand(f"({field.sql})", "number" if field.type == "integer" else field.type)

    def number(self) -> float:
        if self.token.kind != "number" or not math.isfinite(float(self.token.text)):
            raise self.unexpected()
        return float(self.advance().text)

    def day(self) -> date:
        try:
            day = date.fromisoformat(self.token.text.strip("'"))
        except ValueError:
            raise self.unexpected() from None
        self.advance()
        return day

    def spatial(self) -> str:
        name = self.advance().text.upper()
        operands = self.listed(self.operand)
        if [each.type for each in operands] != [GEOMETRY] * 2:
            raise _fault(f"{name} takes two geometries.", f"{name} の引数は2つのジオメトリです。")
        return f"{SPATIAL[name]}({operands[0].sql}, {operands[1].sql})"

    def shape(self) -> shapely.Geometry:
        start = self.token.start
        if self.take("BBOX"):
            return self.to_lonlat(box(self.listed(self.number), "filter"))
        depth = 0
        while not (self.token.text == ")" and depth == 1):
            depth += {"(": 1, ")": -1}.get(self.token.text, 0)
            if self.token.kind == "other" or depth > DEEPEST:
                raise self.unexpected()
            self.advance()
        wkt = self.text[start : self.advance().start + 1]
        # GEOS reads curves inside a collection, and then can do nothing with them.
        with suppress(shapely.errors.GEOSException):
            shape = shapely.from_wkt(wkt, on_invalid="ignore")
            if shape is not None and not shape.is_empty and shape.is_valid:
                return self.to_lonlat(shapely.union_all(shapely.force_2d(shape)))
        raise _fault(
            f"The geometry at character {start + 1} is not valid.",
            f"{start + 1} 文字目のジオメトリが不正です。",
        )

    def bound(self, value: Any, kind: str) -> Operand:
        return Operand(f"{self.bind(value)}::{CASTS[kind]}", kind)

    def bind(self, value: Any) -> str:
        name = f"cql{len(self.values)}"
        self.values[name] = value
        return f"%({name})s"


def box(numbers: list[float], parameter: str) -> shapely.Geometry:
    """From four numbers, or six with heights. One of no width or height is a line or a point."""
    lower, upper = numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]
    if len(numbers) not in (4, 6) or not all(map(math.isfinite, numbers)):
        raise BadParameter(
            parameter,
            say("A box is 4 numbers, or 6 with heights.", "範囲は4つ（高さ付きは6つ）の数で指定します。"),
        )
    if any(low > high for low, high in zip(lower, upper, strict=True)):
        raise BadParameter(
            parameter,
            say(
                "The box is reversed: give the lower corner first.",
                "範囲の向きが逆です。小さい方の角を先にしてください。",
            ),
        )
    corners = shapely.MultiPoint([lower[:2], upper[:2]])
    return corners.envelope if lower[0] < upper[0] and lower[1] < upper[1] else corners.convex_hull
