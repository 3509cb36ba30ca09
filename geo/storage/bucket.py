"""The S3-compatible bucket backend of `geo.storage`.

The AWS_* variables give its endpoint and credentials.
"""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from geo.errors import MissingFile, SetupError, Unavailable
from geo.text import say

CONNECT_S = 2
READ_S = 5
ATTEMPTS = 2


class Bucket:
    def __init__(self, address: str) -> None:
        if not (parts := re.fullmatch(r"s3://([\w.-]+)(?:/(.*))?", address)):
            raise SetupError(
                say(
                    "TAKADAI_STORAGE must look like s3://bucket/prefix.",
                    "TAKADAI_STORAGE は s3://bucket/prefix の形で指定してください。",
                )
            )
        self.name = parts[1]
        self.prefix = f"{(parts[2] or '').strip('/')}/".lstrip("/")
        try:
            import boto3
            from botocore.config import Config
        except ImportError:
            raise SetupError(
                say(
                    "TAKADAI_STORAGE needs boto3. Install takadai[s3].",
                    "TAKADAI_STORAGE には boto3 が必要です。takadai[s3] をインストールしてください。",
                )
            ) from None
        patience = Config(
            connect_timeout=CONNECT_S,
            read_timeout=READ_S,
            retries={"mode": "standard", "total_max_attempts": ATTEMPTS},
        )
        try:
            with self._asking():
                self.client = boto3.Session().client("s3", config=patience)
        except ValueError:
            raise SetupError(
                say("AWS_ENDPOINT_URL is not a URL.", "AWS_ENDPOINT_URL が URL ではありません。")
            ) from None

    def upload(self, name: str, path: Path) -> None:
        with self._asking(), path.open("rb") as file:
            self.client.upload_fileobj(file, **self._object(name))

    def download(self, name: str, path: Path) -> None:
        """The body fails its last read if it is shorter than was announced."""
        with self._asking(name), path.open("wb") as file:
            shutil.copyfileobj(self.client.get_object(**self._object(name))["Body"], file, 1 << 20)

    def has(self, name: str) -> bool:
        try:
            with self._asking(name):
                self.client.head_object(**self._object(name))
        except MissingFile:
            return False
        return True

    def delete(self, name: str) -> None:
        with self._asking():
            self.client.delete_object(**self._object(name))

    def answers(self) -> bool:
        try:
            with self._asking():
                self.client.list_objects_v2(Bucket=self.name, Prefix=self.prefix, MaxKeys=1)
        except Unavailable:
            return False
        return True

    def _object(self, name: str) -> dict[str, Any]:
        return {"Bucket": self.name, "Key": self.prefix + name}

    @contextmanager
    def _asking(self, wanted: str = "") -> Iterator[None]:
        """The public may see the error, so it gives the kind of failure and not the store's address."""
        from botocore.exceptions import BotoCoreError, ClientError

        try:
            yield
        except (BotoCoreError, ClientError) as error:
            cause = error.response["Error"].get("Code") if isinstance(error, ClientError) else None
            if wanted and cause in ("404", "NoSuchKey"):
                raise MissingFile(wanted) from None
            cause = cause or type(error).__name__
            raise Unavailable(
                say(
                    f"The file store cannot be used ({cause}). Check TAKADAI_STORAGE and the AWS_* variables.",
                    f"ファイルの保存先を利用できません（{cause}）。TAKADAI_STORAGE と AWS_* の設定を確認してください。",
                )
            ) from error


@cache
def bucket_at(address: str) -> Bucket:
    return Bucket(address)
