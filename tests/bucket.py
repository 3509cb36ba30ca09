"""An S3-compatible store on loopback."""

import logging
import os
import secrets
from contextlib import contextmanager
from unittest import mock

import boto3
from django.test import override_settings
from moto.server import ThreadedMotoServer

from geo.storage.bucket import bucket_at


@contextmanager
def running():
    """An empty bucket. Yields the environment variables that give it to a process."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server, name = ThreadedMotoServer("127.0.0.1", 0, verbose=False), f"takadai-{secrets.token_hex(4)}"
    server.start()
    try:
        endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
        variables = {
            "TAKADAI_STORAGE": f"s3://{name}/files",
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_ENDPOINT_URL_S3": endpoint,
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": "127.0.0.1,localhost",
        }
        client(variables).create_bucket(Bucket=name)
        yield variables
    finally:
        server.stop()


@contextmanager
def used(variables):
    """Have this process keep its files there."""
    with mock.patch.dict(os.environ, variables), override_settings(STORAGE=variables["TAKADAI_STORAGE"]):
        bucket_at.cache_clear()
        yield


def client(variables):
    with mock.patch.dict(os.environ, variables):
        return boto3.Session().client("s3", endpoint_url=variables["AWS_ENDPOINT_URL"])


def keys(variables):
    listed = client(variables).list_objects_v2(Bucket=variables["TAKADAI_STORAGE"].split("/")[2])
    return sorted(each["Key"] for each in listed.get("Contents", []))
