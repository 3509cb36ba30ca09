import io
from dataclasses import replace

import pytest
from rich.console import Console

from takadai import regions


@pytest.fixture
def plans(db):
    """The bundled plans' declarations, without their files."""
    found = [replace(plan, steps=[step for step in plan.steps if not step.file]) for plan in regions.plans()]
    for plan in found:
        regions.load(plan, Console(file=io.StringIO()))
    return found
