"""The Layer class: the SQL that selects a layer's features, its fields and its style."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

from geo.codes import FICTIONAL_PREFECTURE
from geo.db import revisions, sql
from geo.installation.home import hides_sample
from geo.provenance import Provenance, credit_line, provenance
from geo.text import Text

Type = Literal["string", "integer", "number", "boolean", "date"]


class Field(NamedTuple):
    """Flat and always present, since QGIS drops any other property."""

    name: str
    type: Type
    sql: str


ID = Field("id", "integer", "it.id")
FICTIONAL = Field("fictional", "boolean", f"left(it.jurisdiction_id, 2) = '{FICTIONAL_PREFECTURE}'")
JURISDICTION = Field("jurisdiction", "string", "it.jurisdiction_id")
OWN_OR_ABOVE = "it.jurisdiction_id = ANY(%(codes)s::text[] || %(lineage)s::text[])"


class Look(NamedTuple):
    colour: str
    # The opacity of a polygon's fill; 0 draws only its outline.
    fill: float = 0.0
    # A label, a condition in SQL on the layer's fields, and the colour of the features that meet it.
    classes: tuple[tuple[Text, str, str], ...] = ()


@dataclass(frozen=True)
class Layer:
    """Its SQL is written in the code, never taken from a request. The features' own table is `it`."""

    name: str
    title: Text | str
    geometry: Literal["Point", "MultiLineString", "MultiPolygon"]
    tables: tuple[str, ...]
    from_sql: str
    fields: tuple[Field, ...]
    look: Look
    key: Field = ID
    # QGIS takes a layer's type from its first few features, so a small layer puts those with no geometry last.
    drawn_first: bool = False
    where: str = "true"
    # Whether a feature belongs to one of %(codes)s.
    belongs: str = "it.jurisdiction_id = ANY(%(codes)s)"
    source_sql: str = "it.source_id"
    # Below this zoom, one tile could hold too much of Japan.
    min_zoom: int = 0
    scenario: str = ""
    # The government whose scenario it is.
    owner: str = ""
    caveats: tuple[Text, ...] = field(default=(), compare=False)

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {each.name: each for each in self.fields}

    @cached_property
    def cursor(self) -> Field:
        """What pages are ordered by."""
        if not self.drawn_first:
            return self.key
        return Field(
            "after", "string", f"(it.geom IS NULL)::int::text || lpad({self.key.sql}::text, 50, '0')"
        )

    def version(self) -> str:
        """The towns decide whether the sample shows."""
        return revisions.version(*self.tables, "geo_source", "geo_town")

    def public_sql(self) -> str:
        """Whether a feature is shown to someone who has not asked for the sample."""
        if self.scenario or not hides_sample():
            return "true"
        return f"NOT ({self.by_name['fictional'].sql})"

    def _rows_sql(self) -> str:
        return f"FROM {self.from_sql} WHERE {self.where} AND {self.public_sql()}"

    def extent(self) -> list[float] | None:
        [box] = _ask(self, f"SELECT ST_Extent(it.geom)::text AS value {self._rows_sql()}")
        return box and [float(number) for number in box[4:-1].replace(",", " ").split()]

    def provenance(self) -> Provenance:
        ids = _ask(self, f"SELECT DISTINCT {self.source_sql} AS value {self._rows_sql()}")
        return provenance(ids, self.caveats)

    def attribution(self) -> str:
        return credit_line(self.provenance()["sources"])


def _ask(layer: Layer, statement: str) -> list[Any]:
    return _at_version(layer.version(), statement)


@lru_cache(maxsize=512)
def _at_version(version: str, statement: str) -> list[Any]:
    """Facts about a whole layer take a scan of it, so they are kept until it changes."""
    return [row["value"] for row in sql.rows(statement, {})]
