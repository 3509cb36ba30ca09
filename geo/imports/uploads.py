"""API view for importing uploaded files."""

import hashlib
import tempfile
from pathlib import Path
from typing import Any

import orjson
from django.core.files.base import ContentFile, File
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from geo.accounts.authentication import StaffView
from geo.accounts.change_log import Actor
from geo.api import lanes
from geo.api.fields import Query, field_schemas
from geo.errors import BadParameter
from geo.imports import engine
from geo.middleware import UPLOAD_MB
from geo.text import say

NAME_BYTES = 200


class Upload(Query):
    kind = serializers.CharField(help_text="One of the import_kinds that `me/` lists.")
    dry_run = serializers.BooleanField(default=False, help_text="Report what would be imported.")
    text = serializers.CharField(  # Leading tabs are a pasted table's empty cells.
        required=False, trim_whitespace=False, help_text="A pasted list, in place of a file."
    )


FORM = field_schemas({**Upload().fields, **engine.Options().fields}) | {
    "file": {"type": "string", "format": "binary", "description": f"At most {UPLOAD_MB} MB."},
    "columns": {"type": "string", "description": 'JSON, from key to header: {"name": "施設名"}.'},
}
REPORT = {"type": "object", "description": "The import's report: counts, rejected, warnings and preview."}


class Imports(StaffView):
    lane = lanes.HEAVY
    parser_classes = [parsers.MultiPartParser, parsers.FormParser]

    @extend_schema(
        request={"multipart/form-data": {"type": "object", "properties": FORM, "required": ["kind"]}},
        responses={200: REPORT, 422: REPORT},
    )
    def post(self, request: Request) -> Response:
        """Import a file, with the options of `takadai import KIND`. 422 means that rows were refused."""
        given: dict[str, Any] = {key: ",".join(values) for key, values in request.POST.lists() if any(values)}
        asked = Upload.check({key: given.pop(key, None) for key in Upload().get_fields()})
        if asked["kind"] not in engine.importers():
            kinds = ", ".join(sorted(engine.importers()))
            raise BadParameter("kind", say(f"Choose from {kinds}.", f"{kinds} から選んでください。"))
        engine.require_kind(self.account, asked["kind"])
        given.pop("csrfmiddlewaretoken", None)
        if "columns" in given:
            given["columns"] = _columns(given["columns"])
        with tempfile.TemporaryDirectory(prefix="takadai-upload-") as folder:
            path = _saved(_sent(request, asked.get("text")), Path(folder))
            actor = Actor(self.account, "upload")
            report = engine.import_files(asked["kind"], [path], given, asked["dry_run"], actor)
        skipping = given.get("skip_bad_rows", "").lower() in serializers.BooleanField.TRUE_VALUES
        return Response(report.as_dict(), 422 if report.rejected and not skipping else 200)


def _columns(text: str) -> dict[str, Any]:
    try:
        columns = orjson.loads(text)
    except orjson.JSONDecodeError:
        columns = None
    if not isinstance(columns, dict):
        example = '{"name": "施設名"}'
        raise BadParameter(
            "columns", say(f"Give JSON such as {example}.", f"{example} の形で指定してください。")
        )
    return {key: "" if header is None else header for key, header in columns.items()}


def _sent(request: Request, text: str | None) -> "File[bytes]":
    files: list[Any] = request.FILES.getlist("file")
    if text:
        # Files of one name replace each other, which two different pastes must not.
        files = [
            *files,
            ContentFile(text.encode(), f"pasted-{hashlib.sha256(text.encode()).hexdigest()[:8]}.txt"),
        ]
    if len(files) != 1:
        raise BadParameter(
            "file",
            say(
                "Send one file, or text. Zip a Shapefile's parts together.",
                "ファイル1件かテキストを送ってください。シェープファイルは zip にまとめてください。",
            ),
        )
    return files[0]


def _saved(file: "File[bytes]", folder: Path) -> Path:
    """Under its own name, which Django has stripped of folders: the name tells its format and its source."""
    name = str(file.name)
    if len(name.encode()) > NAME_BYTES:
        raise BadParameter("file", say("Its name is too long.", "ファイル名が長すぎます。"))
    with (folder / name).open("wb") as saved:
        saved.writelines(file.chunks())
    return folder / name
