"""Downloads JMA's Atom files sparingly: JMA blocks an address that takes 10 GB in a day."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element

from django.conf import settings
from django.utils import timezone

from geo.errors import BadValue
from incidents import http_client
from incidents.jma import telegrams

LARGEST = 32 << 20
# A feed may take this many times as long as a telegram.
PATIENCE_FACTOR = 3
FIRST_WAIT = timedelta(seconds=30)


class Page(NamedTuple):
    updated: datetime
    entries: list[tuple[datetime, str]]


@dataclass
class BackOff:
    """One failure is tried again at once. After that the wait doubles, up to `longest`."""

    longest: timedelta
    wait: timedelta = timedelta(0)
    until: datetime | None = None
    fault: str = ""

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """While it waits, it raises the last failure again."""
        if self.until and timezone.now() < self.until:
            raise http_client.Unreachable(self.fault)
        try:
            yield
        except http_client.Unreachable as error:
            self.fault = str(error)
            self.until = timezone.now() + self.wait
            self.wait = min(max(2 * self.wait, FIRST_WAIT), self.longest)
            raise
        self.wait = timedelta(0)


@dataclass
class FeedFile:
    """One Atom file, and the last version of it that was read."""

    url: str
    back_off: BackOff
    # How long a download serves without asking again, in case a proxy defeats conditional requests.
    rest: timedelta = timedelta(0)
    page: Page | None = None
    conditions: dict[str, str] = field(default_factory=dict)
    rests_until: datetime | None = None

    def read(self) -> Page:
        if not (self.rest and self.rests_until and timezone.now() < self.rests_until):
            with self.back_off.attempt():
                self._refresh()
        assert self.page, "only a file that has been read rests, or is asked for conditionally"
        return self.page

    def _refresh(self) -> None:
        within_s = PATIENCE_FACTOR * settings.PATIENCE_S
        if download := http_client.fetch_if_changed(self.url, self.conditions, LARGEST, within_s):
            try:
                self.page = _parse(download.content)
            except BadValue as error:
                raise http_client.Unreachable(f"{self.url}: {error}") from None
            self.conditions = download.conditions
            self.rests_until = timezone.now() + self.rest


def _parse(content: bytes) -> Page:
    root = telegrams.read_xml(content, LARGEST)
    entries = [
        (_updated(entry), link.get("href", ""))
        for entry in telegrams.each(root, "entry")
        for link in telegrams.each(entry, "link")
    ]
    return Page(_updated(root), entries)


def _updated(element: Element) -> datetime:
    return telegrams.moment(telegrams.text(element, "updated") or "<updated>")
