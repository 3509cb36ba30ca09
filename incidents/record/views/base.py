"""Base views and serializer fields of the incident record API, including idempotent writes."""

import hashlib
from functools import cached_property
from typing import Any, TypedDict

import orjson
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from rest_framework import serializers

from geo.api.fields import Named, Query
from geo.api.questions import FILE
from geo.api.renderers import XLSXRenderer
from geo.db.locks import Lock
from geo.errors import BadParameter, Conflict
from geo.text import say
from geo.writing.actions import Action
from incidents.live_view import KEY, Live
from incidents.record import agencies
from incidents.record.agencies import Agency, Role
from incidents.record.models import Submission

WORKBOOK = {(200, XLSXRenderer.media_type): FILE}


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=2**62, **options)


class AgencyField(Named):
    def find(self, text: str) -> Agency:
        return agencies.find(text, self.field_name or "agency")


class Keyed(Query):
    key = KEY


class Saved(TypedDict):
    id: int
    repeated: bool


def saved(record: Any) -> Saved:
    return {"id": record.pk, "repeated": False}


def workbook(content: bytes, name: str, drill: bool = False) -> HttpResponse:
    disposition = content_disposition_header(True, f"{'訓練_' if drill else ''}{name}.xlsx")
    return HttpResponse(content, XLSXRenderer.media_type, headers={"Content-Disposition": disposition})


class RecordView(Live):
    @cached_property
    def role(self) -> Role:
        return Role(self.account)

    def own(self, agency: Agency | None, parameter: str = "agency") -> Agency:
        if agency is None and not self.role.code:
            raise BadParameter(
                parameter, say("An administrator must name it.", "管理者は機関を指定してください。")
            )
        return agency or agencies.find(self.role.code)


class Submit(RecordView, Action):
    """Its `facts` are Keyed. A retry gets the first answer, whatever has happened since."""

    def perform(self, key: str, **asked: Any) -> Saved:
        sent = orjson.dumps([self.request.path, self.request.data], option=orjson.OPT_SORT_KEYS)
        digest = hashlib.sha256(sent).hexdigest()
        mine = {"account": self.account.pk, "key": key}
        Lock.SUBMISSION.take(key)
        if earlier := Submission.objects.filter(**mine).first():
            if earlier.digest != digest:
                raise Conflict(
                    say(
                        "This was already received, with other content. Look at the record before sending it again.",
                        "この送信は、別の内容ですでに受け付けています。記録を確認してから、必要ならもう一度送信してください。",
                    )
                )
            return {"id": earlier.made, "repeated": True}
        done: Saved = self.act(**asked)
        Submission.objects.create(digest=digest, made=done["id"], **mine)
        return done
