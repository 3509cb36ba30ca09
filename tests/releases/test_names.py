"""A program written against a released version still finds every module, name and argument."""

import inspect
import json
import subprocess
import sys
from functools import reduce
from importlib import import_module

import pytest

from geo.compat.moves import MODULES, NAMES
from tests.releases.answers import FOLDER

# Read from the syntax trees of commit 16bb05a: {module: {name: a function's parameters, else null}}.
RELEASED = json.loads((FOLDER / "names" / "0.1.0.json").read_text())


@pytest.mark.parametrize("package", sorted({path.partition(".")[0] for path in RELEASED}))
def test_every_released_name_imports_with_its_parameters(package):
    lost = []
    for path, names in RELEASED.items():
        if path.partition(".")[0] != package or path.endswith("__main__"):
            continue
        module = import_module(path)
        for name, parameters in names.items():
            try:
                found = reduce(getattr, name.split("."), module)
            except AttributeError:
                lost.append(f"{path}.{name}")
                continue
            if parameters and inspect.isfunction(found):
                taken = [
                    each.name
                    for each in inspect.signature(found).parameters.values()
                    if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
                ]
                if taken[: len(parameters)] != parameters:
                    lost.append(f"{path}.{name}({', '.join(parameters)})")
    assert lost == []


def test_an_old_path_gives_the_same_object_as_the_new():
    for old, new in MODULES.items():
        assert import_module(old) is import_module(new)
        assert import_module(old).__spec__.name == new
    for old, new in NAMES.items():
        module, _, name = old.rpartition(".")
        if name == "*":
            for name in RELEASED[module]:
                name = name.partition(".")[0]
                assert getattr(import_module(module), name) is getattr(import_module(new), name)
        else:
            home, _, new_name = new.rpartition(".")
            assert getattr(import_module(module), name) is getattr(import_module(home), new_name)


@pytest.mark.parametrize(
    "statement",
    ["import tsunami.flood", "from evacuation.search import *", "from takadai.keeping import archive"],
)
def test_an_old_path_works_as_a_programs_first_import(statement):
    subprocess.run([sys.executable, "-c", statement], check=True)


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        import_module("geo.never")
    with pytest.raises(AttributeError):
        _ = import_module("tsunami.zones").never
