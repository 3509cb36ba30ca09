"""JMA's feed server on loopback, with a clock that the test moves.

As at JMA, a short feed is rewritten only when a telegram arrives and holds its last 10 minutes, a long feed is
rewritten on the hour and holds three days, and ETag, If-Modified-Since and gzip work.
"""

import gzip
import hashlib
import random
from datetime import UTC, timedelta
from email.utils import format_datetime
from functools import cache, lru_cache

from tests.geo.api.http_stand_in import reply

SHORT_HOLDS = timedelta(minutes=10)
LONG_HOLDS = timedelta(days=3)


@cache
def summary(size):
    """Text that packs less well than JMA's sample feed, which gzip makes a twelfth of its size."""
    chooser = random.Random(1)
    words = [f"火山名{number:04}の降灰予報" for number in range(5000)]
    return "".join(chooser.choices(words, k=size // len(words[0].encode())))


@lru_cache(maxsize=4)
def packed(content):
    return gzip.compress(content, 1)


class Jma:
    def __init__(self, now):
        self.now = now
        self.url = ""
        # A path's content, or a reply to give in its place.
        self.files = {}
        self.troubles = {}
        self.entries = {"eqvol": [], "extra": []}
        self.long_size = 0
        # A proxy that drops validators and unpacks gzip.
        self.plain_proxy = False
        self.asked = []
        self.sent_bytes = 0

    def start(self, url):
        self.url = url
        for feed in self.entries:
            self._write(feed, SHORT_HOLDS)
            self.renew_long(feed)

    def issue(self, kind, content=b"", feed="eqvol"):
        """Returns the telegram's path."""
        path = f"/data/{self.now:%Y%m%d%H%M%S}_{len(self.files)}_{kind}_140000.xml"
        self.files[path] = (content, self.now)
        self.entries[feed].append((self.now, path))
        self._write(feed, SHORT_HOLDS)
        return path

    def renew_long(self, feed="eqvol"):
        self._write(feed, LONG_HOLDS, "_l", summary(self.long_size))

    def wait(self, **span):
        end = self.now + timedelta(**span)
        last_hour = end.replace(minute=0, second=0, microsecond=0)
        if last_hour > self.now:
            self.now = last_hour
            for feed in self.entries:
                self.renew_long(feed)
        self.now = end

    def _write(self, feed, holds, suffix="", padding=""):
        entries = "".join(
            f'<entry><updated>{when.isoformat()}</updated><link href="{self.url}{path[1:]}"/></entry>'
            for when, path in reversed(self.entries[feed])
            if self.now - when <= holds
        )
        content = (
            f'<feed xmlns="http://www.w3.org/2005/Atom"><updated>{self.now.isoformat()}</updated>'
            f"<subtitle>{padding}</subtitle>{entries}</feed>"
        )
        self.files[f"/{feed}{suffix}.xml"] = (content.encode(), self.now)

    def __call__(self, request):
        self.asked.append(request.path)
        (self.troubles.get(request.path) or self._answer(request))(request)

    def _answer(self, request):
        if request.path not in self.files:
            return reply(404)
        content, written = self.files[request.path]
        headers = {}
        if not self.plain_proxy:
            headers["ETag"] = f'"{hashlib.md5(content).hexdigest()}"'
            headers["Last_Modified"] = format_datetime(written.astimezone(UTC), usegmt=True)
            if "If-None-Match" in request.headers:
                unchanged = request.headers["If-None-Match"] == headers["ETag"]
            else:
                unchanged = request.headers["If-Modified-Since"] == headers["Last_Modified"]
            if unchanged:
                return reply(304, **headers)
            if "gzip" in request.headers.get("Accept-Encoding", ""):
                content = packed(content)
                headers["Content_Encoding"] = "gzip"
        self.sent_bytes += len(content)
        return reply(200, content, **headers)
