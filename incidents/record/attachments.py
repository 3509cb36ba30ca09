"""Upload and download of files attached to entries.

Files are sent back as downloads, never as anything that a browser would run.
"""

import hashlib
import io

from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse

from geo import storage
from geo.errors import BadParameter, NotFound
from geo.text import say
from incidents.record import entries
from incidents.record.agencies import Role
from incidents.record.models import Attachment, Entry

LARGEST_MB = 5
LARGEST = LARGEST_MB * 1024 * 1024
# By their first bytes, so that photographs can be shown. Every other file is only bytes.
PICTURES = {b"\xff\xd8\xff": "image/jpeg", b"\x89PNG\r\n\x1a\n": "image/png"}


def attach(role: Role, entry: Entry, file: UploadedFile) -> tuple[Attachment, bool]:
    """The same file again is the same attachment."""
    entries.require_writable(role, entry)
    content = file.read(LARGEST + 1)
    name = "".join(letter for letter in file.name or "" if letter.isprintable()) or "file"
    if not 0 < len(content) <= LARGEST:
        raise BadParameter(
            "file",
            say(
                f"{name} is empty or over {LARGEST_MB} MB.",
                f"{name} は空か、{LARGEST_MB} MB を超えています。",
            ),
        )
    media_type = next(
        (kind for start, kind in PICTURES.items() if content.startswith(start)), "application/octet-stream"
    )
    attachment, new = entry.attachments.get_or_create(
        name=name,
        digest=hashlib.sha256(content).hexdigest(),
        defaults={"size": len(content), "media_type": media_type, **role.signature},
    )
    if new or not storage.exists(attachment.file):
        storage.put(attachment.file, io.BytesIO(content))
    if new:
        entry.words += "\n" + entries.folded(name)
        entry.save()
    return attachment, new


def download(role: Role, number: int) -> FileResponse:
    if not (found := Attachment.objects.filter(pk=number, entry__in=role.entries()).first()):
        raise NotFound(
            "attachment", say(f"There is no attachment {number}.", f"添付ファイル {number} はありません。")
        )
    response = FileResponse(
        storage.local(found.file).open("rb"),
        as_attachment=True,
        filename=found.name,
        content_type=found.media_type,
    )
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response
