"""Merges stored shelters again, now that a blank in GSI's list no longer cancels another list's mark."""

from collections import defaultdict
from typing import Any

from django.db import migrations

GSI_ID = r"^E[0-9]{5}[0-9A-Z]{8}"
HAZARDS = ("tsunami", "flood", "landslide", "storm_surge", "earthquake", "fire", "inland_flood", "volcano")
FITNESS = ("no", "conditional", "yes")
CREDIT = "国土地理院 指定緊急避難場所・指定避難所データを加工"
CAUTION = (
    "未掲載や、最新でない場合があります。最新の状況は市町村に確認してください。"
    " (This list may be incomplete or out of date; ask the municipality.)"
)


def unmark_gsis_blanks(apps: Any, schema_editor: Any) -> None:
    """GSI writes only 1 or nothing, so each "no" that was stored for it was a blank."""
    listings = apps.get_model("facilities", "Listing").objects
    for hazard in HAZARDS:
        schema_editor.execute(
            "UPDATE facilities_listing SET details = details || jsonb_build_object(%s::text, 'unmarked')"
            " WHERE key ~ %s AND details ->> %s = 'no'",
            [hazard, GSI_ID, hazard],
        )
    sources = apps.get_model("geo", "Source").objects.filter(key__startswith="shelters:", credit="", note="")
    others = listings.exclude(key__regex=GSI_ID).values("source")
    sources.filter(pk__in=listings.values("source")).exclude(pk__in=others).update(
        credit=CREDIT, note=CAUTION
    )


def merge_again(apps: Any, schema_editor: Any) -> None:
    """Only a facility with a conflict can have had a mark cancelled."""
    conflicted = apps.get_model("facilities", "Facility").objects.exclude(conflicts={})
    listings = apps.get_model("facilities", "Listing").objects.filter(facility__in=conflicted)
    by_facility = defaultdict(list)
    for listing in listings.select_related("source").order_by("-source__date", "source__key"):
        by_facility[listing.facility_id].append(listing)
    for facility in conflicted:
        for hazard in [each for each in facility.conflicts if each in HAZARDS]:
            marks = [[each.source.title, each.details.get(hazard)] for each in by_facility[facility.pk]]
            marks = [[title, mark] for title, mark in marks if mark in FITNESS]
            facility.details[hazard] = min((mark for _, mark in marks), key=FITNESS.index, default="no")
            if len({mark for _, mark in marks}) > 1:
                facility.conflicts[hazard] = marks
            else:
                del facility.conflicts[hazard]
        facility.save(update_fields=["details", "conflicts"])


class Migration(migrations.Migration):
    dependencies = [("facilities", "0004_warnings")]

    operations = [migrations.RunPython(unmark_gsis_blanks), migrations.RunPython(merge_again)]
