"""Notices as CAP 1.2 messages, with an Atom feed of the latest."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from geo.api import lanes
from geo.api.timestamps import stamp
from geo.exports.gis_formats import NOT_XML
from geo.geometry import shapes
from incidents.models import Notice, Order
from incidents.outgoing.broadcasts import WARNINGS
from layers.http_cache import site

LATEST = 200
CAP = "application/cap+xml"
SHELTER = {"open": "開設", "full": "満員", "closed": "使用不可", "standby": "閉所"}
ROUGH_DEG = 0.0003


def _add(parent: Element, **children: Any) -> Element:
    """In the order given, which CAP's schema insists on. None is left out."""
    for name, value in children.items():
        if value is not None:
            SubElement(parent, name).text = str(value).translate(NOT_XML)
    return parent


def _words(notice: Notice) -> dict[str, str]:
    facts = notice.facts
    if notice.kind == "warning":
        event = WARNINGS[facts["class"]]
        area = facts["name"] or facts["area_code"]
        said = {
            "responseType": "Evacuate",
            "severity": "Moderate" if facts["class"] == "advisory" else "Extreme",
            "senderName": "気象庁",
        }
        said["description"] = f"予想される津波の高さ: {facts['wave_text'] or '発表なし'}"
    elif notice.kind == "order":
        event = facts["name"]
        area = f"{facts['jurisdiction_name']} {'、'.join(facts['districts'])}"
        said = {
            "responseType": "Evacuate",
            "severity": "Extreme",
            "senderName": facts["jurisdiction_name"],
            "description": facts["reason"],
        }
    else:
        event = f"避難場所 {SHELTER[facts['shelter_status']]}"
        area = facts["name"]
        said = {
            "responseType": "Shelter" if facts["shelter_status"] == "open" else "Avoid",
            "severity": "Minor",
            "description": facts["remarks"],
        }
    headline = f"【架空】{event}" if notice.fictional else event
    if notice.ended and notice.kind != "shelter":
        headline += " 解除"
    return {**said, "event": event, "area": area, "headline": f"{headline}: {area}"[:160]}


@lanes.served_in(lanes.LIVE)
@require_safe
@never_cache
def message(request: HttpRequest, number: int) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=min(number, 2**62))
    sender = request.get_host()
    words = _words(notice)
    earlier = Notice.objects.filter(subject=notice.subject, pk__lt=notice.pk).order_by("id").last()
    replaced = earlier if earlier and not earlier.ended else None
    alert = _add(
        Element("alert", xmlns="urn:oasis:names:tc:emergency:cap:1.2"),
        identifier=f"takadai-{notice.pk}",
        sender=sender,
        sent=stamp(notice.at),
        status="Test" if notice.fictional else "Actual",
        msgType="Cancel" if notice.ended else "Update" if replaced else "Alert",
        scope="Public",
        references=replaced and f"{sender},takadai-{replaced.pk},{stamp(replaced.at)}",
    )
    info = _add(
        SubElement(alert, "info"),
        language="ja-JP",
        category="Geo" if notice.kind == "warning" else "Safety",
        event=words["event"],
        # The end of one warning or order is no word that all is clear.
        responseType="Monitor" if notice.ended else words["responseType"],
        urgency="Past" if notice.ended else "Immediate",
        severity=words["severity"],
        certainty="Likely",
        senderName=words.get("senderName"),
        headline=words["headline"],
        description=words["description"] or None,
        web=f"{site(request)}/go/",
    )
    _locate(_add(SubElement(info, "area"), areaDesc=words["area"]), notice)
    return HttpResponse(tostring(alert, "utf-8", xml_declaration=True), CAP)


def _locate(area: Element, notice: Notice) -> None:
    facts = notice.facts
    if notice.kind == "order" and (geom := Order.objects.get(pk=facts["id"]).geom):
        # Simplified outward, so that nobody inside is left out.
        for part in shapes.polygons(
            shapes.to_shape(geom).buffer(ROUGH_DEG, quad_segs=2).simplify(ROUGH_DEG / 2)
        ).geoms:
            _add(area, polygon=" ".join(f"{lat:.5f},{lon:.5f}" for lon, lat in part.exterior.coords))
    if facts.get("lon"):
        _add(area, circle=f"{facts['lat']},{facts['lon']} 0")
    name, value = (
        ("JMA tsunami forecast area", facts["area_code"])
        if notice.kind == "warning"
        else ("JIS X 0402", facts["jurisdiction"])
    )
    _add(SubElement(area, "geocode"), valueName=name, value=value)


@lanes.served_in(lanes.LIVE)
@require_safe
@never_cache
def feed(request: HttpRequest) -> HttpResponse:
    notices = list(Notice.objects.order_by("-id")[:LATEST])
    here = f"{site(request)}/cap/"
    atom = _add(
        Element("feed", xmlns="http://www.w3.org/2005/Atom"),
        id=here,
        title="Takadai",
        updated=stamp(notices[0].at if notices else timezone.now()),
    )
    _add(SubElement(atom, "author"), name=request.get_host())
    for notice in notices:
        entry = _add(
            SubElement(atom, "entry"),
            id=f"{here}{notice.pk}.xml",
            title=_words(notice)["headline"],
            updated=stamp(notice.at),
        )
        SubElement(entry, "link", href=f"{here}{notice.pk}.xml", type=CAP)
    return HttpResponse(tostring(atom, "utf-8", xml_declaration=True), "application/atom+xml")
