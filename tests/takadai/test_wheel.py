"""The wheel, built from the sdist as an installer would, and run outside the checkout."""

import json
import os
import re
import signal
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path
from urllib.request import urlopen

import pytest
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

from takadai.paths import CHECKOUT
from tests import harness

PACKAGES = {path.parent.name for path in CHECKOUT.glob("*/__init__.py")} - {"tests", "benchmarks"}
TAKADAI = [sys.executable, "-c", "from takadai.cli import main; main()"]


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {str(path.relative_to(folder)) for path in found}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdist")
    (sdist,) = SdistBuilder(str(CHECKOUT)).build(directory=str(folder))
    with tarfile.open(sdist) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return Path(sdist.removesuffix(".tar.gz"))


@pytest.fixture(scope="module")
def installed(source, tmp_path_factory):
    (wheel,) = WheelBuilder(str(source)).build(directory=str(source.parent))
    folder = tmp_path_factory.mktemp("site-packages")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    return folder


def test_the_sdist_and_the_wheel_hold_the_whole_product_and_nothing_else(source, installed):
    about = {"PKG-INFO", "LICENSE", "README.md", "pyproject.toml", ".gitignore"}
    assert {path.name for path in source.iterdir()} - about == PACKAGES | {"data", "docs"}
    code = {f"{package}/{name}" for package in PACKAGES for name in files(CHECKOUT / package)}
    data = {f"takadai/{folder}/{name}" for folder in ("data", "docs") for name in files(CHECKOUT / folder)}
    assert {name for name in files(installed) if ".dist-info/" not in name} == code | data


def test_an_installed_copy_keeps_compiled_code_in_its_home(installed, tmp_path):
    """Its own folder, and the account's, may be read-only."""
    script = (
        "import takadai.settings, tsunami.flood as flood, numba.extending as numba;"
        "print(next(filter(numba.is_jitted, vars(flood).values())).stats.cache_path)"
    )
    environment = os.environ | {"PYTHONPATH": str(installed), "TAKADAI_HOME": str(tmp_path)}
    environment.pop("NUMBA_CACHE_DIR", None)
    cache = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert Path(cache).is_relative_to(tmp_path)


def test_an_installed_copy_serves_the_main_job_its_pages_and_a_pdf(installed, databases, tmp_path, ask):
    name, port = databases.copy("sample"), harness.free_port()
    with databases.rolled_back("sample"):
        expected = ask("towns/below", jurisdiction="99201", level_m=5)["results"]
    # A file that only this copy has, since the checkout can be imported too.
    mark = installed / "pages/static/takadai/mark.txt"
    mark.write_text("印")

    def get(path):
        with urlopen(f"http://127.0.0.1:{port}{path}") as response:
            return response.read()

    server = subprocess.Popen(
        [*TAKADAI, "serve", "--no-load", "--workers", "1", "--port", str(port)],
        cwd=tmp_path,
        env=os.environ
        | {"PYTHONPATH": str(installed), "DATABASE_URL": databases.url(name), "LC_ALL": "C.UTF-8"},
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        assert any("is serving" in line for line in server.stdout)
        assert get("/static/takadai/mark.txt").decode() == "印"
        found = json.loads(get("/api/v1/towns/below/?jurisdiction=99201&level_m=5"))["results"]
        assert found and found == expected
        for path in ("/", "/go/", "/readiness/", "/accounts/login/"):
            for language in ("ja", "en"):
                page = get(f"{path}?lang={language}").decode()
                assert f'<html lang="{language}"' in page
                assets = re.findall(r'"(/static/[^"]+\.\w+)"', page)
                assert assets and all(map(get, assets))
        assert get("/print/map.pdf?jurisdiction=99201&level_m=5&paper=A4").startswith(b"%PDF")
    finally:
        mark.unlink()
        server.send_signal(signal.SIGINT)
        server.wait(30)
