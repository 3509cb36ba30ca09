"""The manual's links lead somewhere, and the commands and settings that it names are the product's."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from django.conf import settings
from django.core.management import get_commands

ROOT = Path(__file__).parents[1]
NOT_OURS = {"node_modules", "var", "build", "dist", "__pycache__"}
TEXT = {"", ".md", ".py", ".js", ".css", ".html", ".toml", ".yaml", ".yml", ".conf", ".service", ".txt"}
FENCED = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)


def texts():
    for folder, folders, names in os.walk(ROOT):
        folders[:] = [name for name in folders if name not in NOT_OURS and (name[0] != "." or name == ".ci")]
        for path in (Path(folder, name) for name in names if name[0] != "."):
            if path.suffix in TEXT and path.is_file():
                yield path, path.read_text("utf-8", "replace")


TEXTS = dict(texts())
PAGES = {path: text for path, text in TEXTS.items() if path.suffix == ".md"}


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(start, link):
    name, _, anchor = unquote(link).partition("#")
    target = start.parent / name if name else start
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_relative_link_and_anchor_resolves():
    links = [
        (path, link)
        for path, text in PAGES.items()
        for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", FENCED.sub("", text))
    ]
    assert links
    assert [each for each in links if not resolves(*each)] == []


def test_every_page_that_a_file_refers_to_exists():
    references = [
        (path, link)
        for path, text in TEXTS.items()
        for link in re.findall(r"\bdocs/[\w-]+\.md(?:#[\w-]+)?", text)
    ]
    assert any(path.suffix == ".py" for path, _ in references)
    assert [(path, link) for path, link in references if not resolves(ROOT / "README.md", link)] == []


def test_both_readmes_list_every_page():
    for readme in ("README.md", "README.ja.md"):
        listed = re.findall(r"^\| \[.*?\]\(docs/(.*?)\)", PAGES[ROOT / readme], re.MULTILINE)
        assert sorted(listed) == sorted(page.name for page in (ROOT / "docs").glob("*.md"))


def test_every_command_in_the_manual_exists():
    named = set(re.findall(r"(?:\btakadai|\./run) ([a-z]\w*)", "\n".join(PAGES.values())))
    # `./run test` is the script's own, and runs pytest.
    assert {"serve", "add"} <= named <= {"test", *get_commands()}


def test_the_table_of_settings_names_those_that_are_read_and_no_other():
    source = "".join(text for path, text in TEXTS.items() if path.parent == ROOT / "takadai")
    read = {
        *re.findall(r'"(TAKADAI_[A-Z_]+)"', source),
        *(f"TAKADAI_{name.upper()}" for name in settings.EVACUATION),
        *(f"TAKADAI_{name.upper()}_URL" for name in settings.SERVICES),
    }
    first_cells = re.findall(r"^\| (.*?) \|", PAGES[ROOT / "docs/deployment.md"], re.MULTILINE)
    assert set(re.findall(r"TAKADAI_\w+", " ".join(first_cells))) == read
