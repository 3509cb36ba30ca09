"""Polls JMA's Atom feeds for new telegrams.

A feed is known up to its last good fetch, provided that nothing was missed since the one before.
"""

import re
from datetime import datetime, timedelta
from functools import cache
from urllib.parse import urlsplit

from django.conf import settings
from django.utils import timezone

from geo.errors import BadValue
from geo.models import Jurisdiction
from incidents import http_client
from incidents.jma import bulletins
from incidents.jma.feed_files import BackOff, FeedFile, Page
from incidents.models import Feed, Fetched

TSUNAMI_FEED = "eqvol"
WANTED = {
    TSUNAMI_FEED: r"_(VTSE41|VTSE51|VTSE52|VXSE51|VXSE53|VYSE50|VYSE60)",
    "extra": r"_VPWW(5[4-9]|6[01])_(?P<prefecture>\d\d)",
}
# The telegrams that warnings come from. No other kind can make them unknown, or hold them up.
ESSENTIAL = r"_VTSE(41|51)"
SHORT_FEED_HOLDS = timedelta(minutes=10)
# A telegram may reach the feed this long after its own time.
PUBLISHED_WITHIN = timedelta(minutes=2)
SILENT_AFTER = timedelta(minutes=3)
# A feed is rewritten only when a telegram arrives, so a healthy one can stand for hours.
FROZEN_AFTER = timedelta(hours=6)
# Intensities and weather are too many to fetch from further back.
CATCH_UP = timedelta(hours=24)
# How long one poll spends on telegrams that are not essential. The rest wait for the next.
OTHERS_FOR = timedelta(seconds=10)
LONG_FEED_RESTS = timedelta(minutes=5)
# The longest waits after failures: for the short feed and essential telegrams, and for all else.
URGENT_WAIT = timedelta(minutes=1)
PATIENT_WAIT = timedelta(minutes=15)


def known_until() -> datetime | None:
    return Feed.objects.filter(name=TSUNAMI_FEED).values_list("known_until", flat=True).first()


def is_known(until: datetime | None) -> bool:
    return until is not None and timezone.now() - until < SILENT_AFTER


def poll(name: str, others_for: timedelta = OTHERS_FOR) -> str:
    """Read one feed once. Returns what went wrong, if anything did."""
    follower = follower_of(settings.JMA_FEEDS, name)
    feed, _ = Feed.objects.get_or_create(name=name)
    feed.known_until, feed.fault = follower.advance(feed.known_until)
    feed.save()
    other_faults = follower.take_others(others_for)
    Fetched.objects.filter(at__lt=timezone.now() - timedelta(days=30)).delete()
    return feed.fault or next(iter(other_faults), "")


class Follower:
    """What this process remembers of one feed between polls."""

    def __init__(self, folder: str, name: str) -> None:
        self.name = name
        self.home = urlsplit(folder)
        self.short = FeedFile(f"{folder}{name}.xml", BackOff(URGENT_WAIT))
        self.long = FeedFile(f"{folder}{name}_l.xml", BackOff(PATIENT_WAIT), LONG_FEED_RESTS)
        # The first and last moments through which the short feed has been followed without a break.
        self.unbroken: tuple[datetime, datetime] | None = None
        # The telegrams that are not essential and are still to be fetched, with their times.
        self.others: dict[str, datetime] = {}
        self.back_offs: dict[str, BackOff] = {}

    def advance(self, known: datetime | None) -> tuple[datetime | None, str]:
        """Takes the essential telegrams. Returns how far the feed is now known, and why no further."""
        now = timezone.now()
        try:
            short = self.short.read()
        except http_client.Unreachable as error:
            return known, str(error)
        # The newest come first: a failing long feed must not hold back a warning.
        faults = self._take_essential(short)
        covered_from = self._covered_from(short)
        frozen = now - short.updated > FROZEN_AFTER
        self.unbroken = None if faults or frozen else (covered_from, now)
        long = None
        if known is None or known - PUBLISHED_WITHIN < covered_from:
            try:
                long = self.long.read()
                faults += self._take_essential(long)
            except http_client.Unreachable as error:
                faults.append(str(error))
        if faults:
            # Something is known to be missing, so "no warning" must stop being said at once.
            return known and min(known, now - SILENT_AFTER), faults[0]
        # The long feed is renewed hourly, so it may end before the short one begins.
        if long and long.updated < covered_from:
            return max(
                long.updated, known or long.updated
            ), "There is a gap between the long feed and the short one."
        if frozen:
            return short.updated, f"{self.short.url} has not changed for hours, and may be frozen."
        return now, ""

    def _covered_from(self, short: Page) -> datetime:
        holds_from = min([short.updated - SHORT_FEED_HOLDS, *(when for when, _ in short.entries)])
        if self.unbroken and self.unbroken[1] - PUBLISHED_WITHIN >= holds_from:
            return min(self.unbroken[0], holds_from)
        return holds_from

    def _take_essential(self, page: Page) -> list[str]:
        """Fetches each once, warnings first, and notes the others for later. Returns the faults."""
        wanted = self._wanted(page)
        fetched = Fetched.objects.in_bulk(wanted)
        faults = []
        for url in sorted(wanted, key=lambda url: ("VTSE41" in url, wanted[url]), reverse=True):
            if not re.search(ESSENTIAL, url):
                if url not in fetched:
                    self.others[url] = wanted[url]
                continue
            try:
                done = fetched.get(url) or self._receive(url, URGENT_WAIT)
                if done.fault and "VTSE41" in url:
                    faults.append(done.fault)
            except http_client.Unreachable as error:
                faults.append(str(error))
        return faults

    def _wanted(self, page: Page) -> dict[str, datetime]:
        loaded = Jurisdiction.objects.prefecture_codes()
        return {
            url: when
            for when, url in page.entries
            if (found := re.search(WANTED[self.name], url))
            and found.groupdict().get("prefecture") in (None, *loaded)
            and (re.search("_V[TY]SE", url) or page.updated - when < CATCH_UP)
        }

    def take_others(self, allowed: timedelta) -> list[str]:
        """Fetches the newest first, for as long as is allowed. Returns the faults."""
        started = timezone.now()
        faults = []
        for url, when in sorted(self.others.items(), key=lambda entry: entry[1], reverse=True):
            if timezone.now() - started > allowed:
                break
            try:
                if fault := self._receive(url, PATIENT_WAIT).fault:
                    faults.append(fault)
            except http_client.Unreachable as error:
                faults.append(str(error))
                if started - when < bulletins.LOOK_BACK:
                    continue
            del self.others[url]
            self.back_offs.pop(url, None)
        return faults

    def _receive(self, url: str, longest_wait: timedelta) -> Fetched:
        address = urlsplit(url)
        if address.netloc != self.home.netloc:
            raise http_client.Unreachable(f"{url}: not on the feed's own host")
        with self.back_offs.setdefault(url, BackOff(longest_wait)).attempt():
            content = http_client.fetch(address._replace(scheme=self.home.scheme).geturl())
        del self.back_offs[url]
        fault = ""
        try:
            bulletins.receive(content, "JMA feed")
        except BadValue as error:
            fault = f"{url}: {error}"
        return Fetched.objects.get_or_create(url=url, defaults={"fault": fault})[0]


@cache
def follower_of(folder: str, name: str) -> Follower:
    return Follower(folder, name)
