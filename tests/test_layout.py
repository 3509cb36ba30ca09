"""The layout that docs/architecture.md promises. import-linter checks the imports."""

import ast
from collections import Counter

from takadai.code_digest import PACKAGES
from takadai.paths import CHECKOUT

MODULES = [
    path
    for package in PACKAGES
    for path in (CHECKOUT / package).rglob("*.py")
    if "migrations" not in path.parts
]


def test_no_folder_holds_more_than_fifteen_modules():
    counts = Counter(path.parent for path in MODULES if path.name != "__init__.py")
    # Django looks for each command in this one folder.
    del counts[CHECKOUT / "takadai" / "management" / "commands"]
    assert {folder: count for folder, count in counts.items() if count > 15} == {}


def test_each_module_begins_by_saying_what_it_is_for():
    silent = [
        path for path in MODULES if path.read_text() and not ast.get_docstring(ast.parse(path.read_text()))
    ]
    assert silent == []
