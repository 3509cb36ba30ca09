"""Publishes notices of real events, never drills, and delivers them to webhooks."""

import hashlib
import hmac
import time
from typing import Any

import orjson
from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

from geo.codes import is_fictional
from incidents import http_client
from incidents.models import Notice, Webhook

QUEUE = "notices"


def publish(kind: str, about: str, facts: dict[str, Any], ended: bool, code: str) -> None:
    """In the caller's transaction, so that a notice goes out if and only if its cause is stored."""
    notice = Notice.objects.create(
        kind=kind, subject=f"{kind}-{about}", facts=facts, ended=ended, fictional=is_fictional(code)
    )
    for webhook in Webhook.objects.values_list("pk", flat=True):
        deliver.defer(notice_id=notice.pk, webhook_id=webhook)


def signature(secret: str, stamp: str, body: bytes) -> str:
    return "sha256=" + hmac.new(secret.encode(), f"{stamp}.".encode() + body, hashlib.sha256).hexdigest()


@app.task(name="deliver", queue=QUEUE, retry=RetryStrategy(max_attempts=12, exponential_wait=2))
def deliver(notice_id: int, webhook_id: int) -> None:
    notice = Notice.objects.get(pk=notice_id)
    hooks = Webhook.objects.filter(pk=webhook_id)
    body = orjson.dumps(
        {
            name: getattr(notice, name)
            for name in ("id", "at", "kind", "subject", "ended", "fictional", "facts")
        }
    )
    for webhook in hooks:
        stamp = str(int(time.time()))
        headers = {
            "Content-Type": "application/json",
            "Takadai-Timestamp": stamp,
            "Takadai-Signature": signature(webhook.secret, stamp, body),
        }
        try:
            http_client.fetch(webhook.url, body, headers)
        except http_client.Unreachable as error:
            hooks.update(last_fault=str(error))
            raise
        hooks.update(last_fault="")
