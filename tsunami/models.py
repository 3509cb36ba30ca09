"""Models for terrains, towns' elevation profiles, inundation scenarios and zones."""

from pathlib import Path

from django.contrib.gis.db import models
from django.contrib.postgres.fields import ArrayField

from geo import storage
from geo.models import Jurisdiction, Source, Town

BASES = [("ground", "ground"), ("connected", "connected")]


class WarningClass(models.TextChoices):
    ADVISORY = "advisory"
    WARNING = "warning"
    MAJOR = "major"


class Terrain(models.Model):
    """The cells of an imported grid that rank alike. The parts of one import share its name and file."""

    name = models.TextField()
    digest = models.TextField(help_text="Of the imported grid; it names the stored file.")
    part = models.PositiveSmallIntegerField(default=0, help_text="What marks its cells in that file.")
    layer = models.TextField(blank=True, default="", help_text="Such as dem5a, where the source says.")
    margin = models.BooleanField(default=False, help_text="Outside the place that it was imported for.")
    error_m = models.FloatField()
    cell_m = models.FloatField()
    footprint = models.PolygonField()
    source = models.ForeignKey(Source, models.PROTECT)

    class Meta:
        # Where terrains overlap, the first answers. Nothing here depends on the order of imports.
        # A margin's way to the sea may lie beyond its grid, so a place's own terrain goes before it.
        ordering = ["error_m", "margin", "cell_m", "name", "part"]
        constraints = [models.UniqueConstraint(fields=["name", "layer", "margin"], name="one_terrain_a_part")]

    def __str__(self) -> str:
        return self.name

    @property
    def file(self) -> str:
        return f"terrain/{self.digest}.tif"

    @property
    def path(self) -> Path:
        return storage.local(self.file)


class TownProfile(models.Model):
    """The land of a town that one terrain answers for. See `tsunami.terrain.curves`."""

    town = models.ForeignKey(Town, models.CASCADE, related_name="profiles")
    terrain = models.ForeignKey(Terrain, models.CASCADE)
    partly_covered = models.BooleanField(help_text="Of the town as a whole.")
    lowest_cm = models.IntegerField()
    onset_cm = models.IntegerField(null=True)
    land_m2 = models.FloatField()
    ground_steps_cm = ArrayField(models.IntegerField())
    ground_area_m2 = ArrayField(models.FloatField())
    onset_steps_cm = ArrayField(models.IntegerField())
    onset_area_m2 = ArrayField(models.FloatField())


class PeopleProfile(models.Model):
    """The share of a town's residents who live at or below each height. See `tsunami.people`."""

    town = models.OneToOneField(Town, models.CASCADE, primary_key=True, related_name="+")
    ground_steps_cm = ArrayField(models.IntegerField())
    ground_share = ArrayField(models.FloatField())
    onset_steps_cm = ArrayField(models.IntegerField())
    onset_share = ArrayField(models.FloatField())


class Scenarios(models.QuerySet["Scenario"]):
    def official(self) -> "Scenarios":
        return self.filter(level_m=None, simulated=False)


class Scenario(models.Model):
    """A named level for a jurisdiction or, with no level, a map of depths: an official one, or a simulation's."""

    slug = models.SlugField(unique=True, max_length=80)
    name = models.TextField()
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="scenarios")
    level_m = models.FloatField(null=True, blank=True)
    basis = models.TextField(choices=BASES, default="ground")
    geom = models.MultiPolygonField(null=True, blank=True, help_text="Null where there is no terrain.")
    complete = models.BooleanField(default=False, help_text="Whether terrain covers every town.")
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True)
    simulated = models.BooleanField(default=False, db_default=False)
    part_of = models.ForeignKey(
        "self",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="parts",
        help_text="The envelope of this wave.",
    )

    objects = Scenarios.as_manager()

    class Meta:
        ordering = ["jurisdiction_id", "level_m", "slug"]

    def __str__(self) -> str:
        return self.name


class DepthPatch(models.Model):
    """A piece of an official inundation map, of one depth class."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="patches")
    source = models.ForeignKey(Source, models.PROTECT)
    from_m = models.FloatField()
    to_m = models.FloatField(null=True, help_text="Null in the deepest class.")
    geom = models.PolygonField()


class FloodedTown(models.Model):
    """A town that an official inundation map reaches."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="towns")
    town = models.ForeignKey(Town, models.CASCADE, related_name="+")
    share = models.FloatField(help_text="Of the town's area.")
    people_share = models.FloatField(null=True, help_text="Of its residents. Null where they go by area.")


class MappedCoast(models.Model):
    """What an official inundation map says of one government. See `tsunami.scenarios.coverage`."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="coasts")
    jurisdiction = models.ForeignKey(Jurisdiction, models.CASCADE, related_name="+")
    level_m = models.FloatField(null=True, help_text="The coastal height that it was drawn for, as stated.")
    arrival_min = models.FloatField(null=True, help_text="As stated.")
    covered = models.BooleanField(default=False, help_text="Whether what it leaves dry here is dry.")
    unmapped_towns = ArrayField(models.TextField(), default=list, help_text="On a coast that it leaves out.")
    estimated_level_m = models.FloatField(null=True, help_text="From its depths and the terrain.")
    earliest_min = models.FloatField(null=True, help_text="From its layer of arrival times.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["scenario", "jurisdiction"], name="one_coast_a_map")]


class ValuePatch(models.Model):
    """A piece of an official map's arrival times, in minutes, or of its 基準水位, in metres above the ground."""

    class Layer(models.TextChoices):
        ARRIVAL = "arrival"
        REFERENCE = "reference"

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="values")
    source = models.ForeignKey(Source, models.PROTECT)
    layer = models.TextField(choices=Layer)
    value = models.FloatField()
    geom = models.PolygonField()


class Simulation(models.Model):
    """A run of the wave model: its settings, how far it has got, and what it was run on. See `tsunami.simulation`."""

    class State(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    slug = models.SlugField(max_length=70)
    name = models.TextField()
    jurisdiction = models.ForeignKey(Jurisdiction, models.CASCADE, related_name="+")
    level_m = models.FloatField(help_text="At the coast, above T.P.")
    tide_m = models.FloatField()
    tide_assumed = models.BooleanField()
    period_min = models.FloatField(null=True, help_text="Null for the envelope of a short and a long wave.")
    waves = models.PositiveSmallIntegerField(null=True)
    cell_m = models.FloatField()
    walls = models.JSONField(default=list, help_text="Each one's line, crest_m, and whether it is standing.")

    at = models.DateTimeField(auto_now_add=True)
    language = models.TextField()
    state = models.TextField(choices=State, default=State.RUNNING)
    progress = models.FloatField(null=True, help_text="Null until a worker starts on it.")
    fault = models.TextField(blank=True)

    scenario = models.OneToOneField(Scenario, models.CASCADE, null=True, related_name="+")
    sea_bed = models.TextField(blank=True)
    roughness = models.TextField(blank=True)
    terrains = ArrayField(models.TextField(), default=list, help_text="The digests of those under the place.")
    grid = models.JSONField(
        null=True, help_text="The crs, transform and shape of its cells, and its pictures' bounds."
    )

    def __str__(self) -> str:
        return self.name


class SimulatedFlood(models.Model):
    """What a simulated scenario has beyond its depths: for one wave, or for the envelope of several."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, primary_key=True, related_name="+")
    simulation = models.ForeignKey(Simulation, models.CASCADE, related_name="floods")
    period_min = models.FloatField(null=True, help_text="Null for an envelope.")
    waves = models.PositiveSmallIntegerField(null=True)
    area_km2 = models.FloatField()
    arrivals = models.BinaryField(help_text="Each cell's, as `tsunami.simulated` packs them.")


class WaveFrame(models.Model):
    """The water at one moment, to play on the map. See `tsunami.simulation.frames`."""

    flood = models.ForeignKey(SimulatedFlood, models.CASCADE, related_name="frames")
    time_s = models.FloatField()
    png = models.BinaryField()

    class Meta:
        ordering = ["time_s"]


class Zone(models.Model):
    """An area that a government declares."""

    class Purpose(models.TextChoices):
        TARGET = "target"
        CAUTION = "caution"
        SHORE = "shore"

    slug = models.SlugField(unique=True, max_length=80)
    name = models.TextField()
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="zones")
    purpose = models.TextField(choices=Purpose, default=Purpose.TARGET)
    classes = ArrayField(models.TextField(choices=WarningClass), default=list, blank=True)
    cautioned = ArrayField(
        models.TextField(choices=WarningClass),
        default=list,
        blank=True,
        help_text="The classes at which it is only cautioned.",
    )
    plan_date = models.DateField(null=True, blank=True)
    level_m = models.FloatField(null=True, blank=True, help_text="The level that it was drawn for.")
    defined_by = models.TextField(
        choices=[(way, way) for way in ("polygon", "list", "scenario")], default="polygon"
    )
    drawn = models.MultiPolygonField(null=True, blank=True, spatial_index=False, help_text="As declared.")
    scenario = models.ForeignKey(Scenario, models.PROTECT, null=True, blank=True, related_name="zones")
    shore_m = models.FloatField(default=100, help_text="The width of the strip that stands for 海岸付近.")
    shore = models.MultiPolygonField(null=True, blank=True, spatial_index=False, help_text="That strip.")
    geom = models.MultiPolygonField(
        null=True, blank=True, help_text="All that it covers, as far as is known."
    )
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True)

    class Meta:
        ordering = ["jurisdiction_id", "slug"]

    def __str__(self) -> str:
        return self.name


class ZoneEntry(models.Model):
    """One item of a zone's district list, kept whether or not its town is loaded."""

    zone = models.ForeignKey(Zone, models.CASCADE, related_name="entries")
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="+")
    name = models.TextField()
    code = models.TextField(blank=True, help_text="Set where the town was picked by its code.")
    marked = models.BooleanField(default=False, help_text="Printed with ※.")
    qualifier = models.TextField(blank=True)
    shore = models.BooleanField(default=False)
    matched = models.BooleanField(default=False)
    note = models.TextField(
        blank=True, help_text="The name that it was taken for, or those that it resembles."
    )

    class Meta:
        ordering = ["id"]


class ZoneTown(models.Model):
    """A town that a zone covers, wholly or in part. See `tsunami.zones.definition`."""

    zone = models.ForeignKey(Zone, models.CASCADE, related_name="towns")
    town = models.ForeignKey(Town, models.CASCADE, related_name="zones")
    entry = models.ForeignKey(ZoneEntry, models.CASCADE, null=True, related_name="+")
    share = models.FloatField(help_text="Of the town's area.")
    people_share = models.FloatField(null=True, help_text="Of its residents. Null where they go by area.")
