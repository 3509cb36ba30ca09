"""A real server, spoken to over HTTP, and a small coast to load into it."""

import json
import os
import subprocess
import time
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from tests import harness
from tests.build import CITY, SEA, at, box, geojson, geotiff, table, town

REGION = f"""
name = "海岸"
start = "{CITY}"
source = [
    {{ kind = "towns", file = "towns.geojson" }},
    {{ kind = "terrain", file = "ground.tif", error_m = 0.3 }},
    {{ kind = "shelters", file = "shelters.csv", jurisdiction = "{CITY}" }},
    {{ kind = "zone", file = "zone.txt", jurisdiction = "{CITY}", slug = "beach" }},
]
"""


class Reply(NamedTuple):
    status: int
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


def call(url, body=None, token=None, patience_s=30, **headers):
    headers |= {"Authorization": f"Bearer {token}"} if token else {}
    if isinstance(body, dict):
        body, headers["Content-Type"] = json.dumps(body).encode(), "application/json"
    try:
        with urlopen(Request(url, body, headers), timeout=patience_s) as response:
            return Reply(response.status, response.headers, response.read())
    except HTTPError as error:
        return Reply(error.code, error.headers, error.read())


def upload(url, token, name, content, **fields):
    parts = [f'name="{key}"\r\n\r\n{value}'.encode() for key, value in fields.items()]
    parts.append(f'name="file"; filename="{name}"\r\n\r\n'.encode() + content)
    body = (
        b"".join(b"--cut\r\nContent-Disposition: form-data; " + part + b"\r\n" for part in parts)
        + b"--cut--\r\n"
    )
    return call(url, body, token, **{"Content-Type": "multipart/form-data; boundary=cut"})


def eventually(check, patience_s=30):
    for _ in range(patience_s * 10):
        if found := check():
            return found
        time.sleep(0.1)
    raise AssertionError("It never came true.")


def takadai(environment, *arguments, **options):
    command = [*harness.MANAGE, *map(str, arguments)]
    return subprocess.check_output(command, env=os.environ | environment, text=True, **options)


def furnish(environment, folder):
    """Loads a beach, a levee, a polder and a hill with a refuge. Returns an administrator's token."""
    geotiff(folder / "ground.tif", [SEA, 0.5, 1.5, 3.0, 3.0, 1.0, 2.0, 9.0, 20.0])
    geojson(
        folder / "towns.geojson",
        [town(n + 1, name, box(2 * n + 1, 2 * n + 3)) for n, name in enumerate(["浜", "堤", "新田", "山"])],
    )
    table(folder / "shelters.csv", [{"name": "丘", "津波": "1", **at(8)}])
    (folder / "zone.txt").write_text("浜")
    (folder / "region.toml").write_text(REGION)
    takadai(environment, "load", folder)
    return administrator(environment)


def administrator(environment):
    takadai(
        environment, "account", "add", "kanri", "--admin", "--password-stdin", input="takadai-no-ue-de-matsu"
    )
    return next(
        word for word in takadai(environment, "account", "token", "kanri").split() if word.startswith("tkd_")
    )


def order(address, token, key, action="issue", follows=None, **more):
    body = {
        "jurisdiction": CITY,
        "key": key,
        "action": action,
        "follows": follows,
        "zones": ["beach"],
        **more,
    }
    return call(f"{address}/api/v1/orders/", body, token)
