"""Polls JMA's Atom feeds for new telegrams.

A feed is known only up to the last moment that was read without a gap.
"""

import re
from datetime import datetime, timedelta
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.utils import timezone

from geo.errors import BadValue
from geo.models import Jurisdiction
from incidents import http_client
from incidents.jma import bulletins, telegrams
from incidents.models import Feed, Fetched

TSUNAMI_FEED = "eqvol"
WANTED = {
    TSUNAMI_FEED: r"_(VTSE41|VTSE51|VXSE51|VXSE53|VYSE50)",
    "extra": r"_VPWW(5[4-9]|6[01])_(?P<prefecture>\d\d)",
}
# JMA renews a short feed each minute, and it holds at least this much.
SHORT_FEED_HOLDS = timedelta(minutes=10)
SILENT_AFTER = timedelta(minutes=3)
# On first starting, only tsunami telegrams are worth fetching from further back.
CATCH_UP = timedelta(hours=24)


class Page(NamedTuple):
    updated: datetime
    entries: list[tuple[datetime, str]]


def known_until() -> datetime | None:
    return Feed.objects.filter(name=TSUNAMI_FEED).values_list("known_until", flat=True).first()


def is_known(until: datetime | None) -> bool:
    return until is not None and timezone.now() - until < SILENT_AFTER


def poll(name: str) -> str:
    """Read one feed once. Returns what went wrong, if anything did."""
    feed, _ = Feed.objects.get_or_create(name=name)
    try:
        short = _page(f"{name}.xml")
        covered_from = min([short.updated - SHORT_FEED_HOLDS, *(when for when, _ in short.entries)])
        # The newest come first: a failing long feed must not hold back a warning.
        faults = _take(name, short)
        reached = short.updated
        if feed.known_until is None or feed.known_until < covered_from:
            long = _page(f"{name}_l.xml")
            faults += _take(name, long)
            # The long feed is renewed hourly, so it may end before the short one begins.
            reached = (
                reached
                if long.updated >= covered_from
                else max(long.updated, feed.known_until or long.updated)
            )
        feed.fault = (
            faults[0]
            if faults
            else ""
            if reached == short.updated
            else "There is a gap between the long feed and the short one."
        )
        feed.known_until = feed.known_until if faults else min(reached, timezone.now())
    except (http_client.Unreachable, BadValue) as error:
        feed.fault = str(error)
    feed.save()
    Fetched.objects.filter(at__lt=timezone.now() - timedelta(days=30)).delete()
    return feed.fault


def _page(file: str) -> Page:
    root = telegrams.read_xml(http_client.fetch(settings.JMA_FEEDS + file))
    entries = [
        (telegrams.moment(telegrams.text(entry, "updated") or ""), link.get("href", ""))
        for entry in telegrams.each(root, "entry")
        for link in telegrams.each(entry, "link")
    ]
    return Page(telegrams.moment(telegrams.text(root, "updated") or f"{file}: updated"), entries)


def _take(name: str, page: Page) -> list[str]:
    """Fetch each wanted telegram once, tsunami warnings first. Returns the faults."""
    loaded = Jurisdiction.objects.prefecture_codes()
    home = urlsplit(settings.JMA_FEEDS)
    wanted = [
        url
        for when, url in sorted(
            page.entries, key=lambda entry: ("VTSE41" in entry[1], entry[0]), reverse=True
        )
        if (found := re.search(WANTED[name], url))
        and found.groupdict().get("prefecture") in (None, *loaded)
        and ("VTSE" in url or page.updated - when < CATCH_UP)
    ]
    faults = []
    fetched = Fetched.objects.in_bulk(wanted)
    for url in dict.fromkeys(wanted):
        try:
            if urlsplit(url).netloc != home.netloc:
                raise http_client.Unreachable(f"{url}: not on the feed's own host")
            done = fetched.get(url) or _receive(url, urlsplit(url)._replace(scheme=home.scheme).geturl())
            if done.fault and "VTSE41" in url:
                faults.append(done.fault)
        except http_client.Unreachable as error:
            faults.append(str(error))
    return faults


def _receive(url: str, address: str) -> Fetched:
    content = http_client.fetch(address)
    fault = ""
    try:
        bulletins.receive(content, "JMA feed")
    except BadValue as error:
        fault = f"{url}: {error}"
    return Fetched.objects.get_or_create(url=url, defaults={"fault": fault})[0]
