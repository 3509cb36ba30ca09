"""The manual's links lead somewhere, and the commands and settings that it names are the product's."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from django.conf import settings
from django.core.management import get_commands
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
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
MANUAL = {path: text for path, text in PAGES.items() if DOCS in path.parents}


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
        for link in re.findall(r"\bdocs/(?:ja/)?[\w-]+\.md(?:#[\w-]+)?", text)
    ]
    assert any(path.suffix == ".py" for path, _ in references)
    assert [(path, link) for path, link in references if not resolves(ROOT / "README.md", link)] == []


def test_both_readmes_list_every_page():
    for readme, pattern in (("README.md", "*.md"), ("README.ja.md", "**/*.md")):
        listed = re.findall(r"^\| \[.*?\]\(docs/(.*?)\)", PAGES[ROOT / readme], re.MULTILINE)
        assert sorted(listed) == sorted(str(page.relative_to(DOCS)) for page in DOCS.glob(pattern))


def test_the_manual_links_to_nothing_that_the_site_does_not_serve():
    targets = {
        os.path.relpath(path.parent / name, DOCS)
        for path, text in MANUAL.items()
        for name in re.findall(r"\]\((?!\w+:)([^)#\s]+)", FENCED.sub("", text))
    }
    assert "ja/map.md" in targets
    assert [each for each in targets if not re.fullmatch(r"([a-z]+/)?[a-z0-9-]+\.(md|png)", each)] == []


def test_every_page_of_the_manual_begins_with_its_title():
    assert [path for path, text in MANUAL.items() if not re.match(r"# .+\n\n.", text)] == []


def test_no_emphasis_is_left_as_asterisks():
    """Markdown does not close emphasis between Japanese punctuation and a letter."""
    assert [path for path, text in MANUAL.items() if "**" in MarkdownIt().render(FENCED.sub("", text))] == []


def test_every_picture_is_shown_and_small():
    for picture in DOCS.rglob("*.png"):
        assert any(f"{picture.name})" in text for text in MANUAL.values()), picture
        assert picture.stat().st_size <= 150_000, picture


def test_the_buttons_that_the_japanese_manual_says_to_press_are_the_products():
    source = "".join(
        text
        for path, text in TEXTS.items()
        if path.suffix in (".py", ".js", ".html") and ROOT / "tests" not in path.parents
    )
    # The pages put these together from parts.
    composed = {"アカウント：（ユーザー名）", "発令する"}
    japanese = "".join(text for path, text in MANUAL.items() if path.parent.name == "ja")
    pressed = set(re.findall(r"「([^「」]+)」を押", japanese))
    assert "登録してはじめる" in pressed
    assert [label for label in pressed - composed if f'"{label}"' not in source] == []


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
