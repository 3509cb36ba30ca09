from random import Random

import pytest

from geo.errors import BadValue
from tests.fuzz import NAMES
from tests.fuzz.__main__ import Run
from tests.fuzz.mutations import mutated
from tests.fuzz.targets import TARGETS, Target


@pytest.mark.parametrize("name", NAMES)
def test_every_seed_is_read_without_an_error(name):
    for seed in TARGETS[name].seeds:
        TARGETS[name].read(seed)


@pytest.mark.parametrize("name", NAMES)
def test_a_mutated_seed_is_read_or_gets_a_clear_error(name):
    target, random = TARGETS[name], Random(1)
    inputs = {mutated(random.choice(target.seeds), target.words, random) for _ in range(120)}
    accepted = [content for content in sorted(inputs - set(target.seeds)) if target.accepts(content)]
    assert len(accepted) >= 5, "the mutations no longer get past the first checks"


def test_a_run_keeps_one_input_for_each_place_that_fails_without_a_clear_error(tmp_path):
    def read(content):
        if not content:
            raise BadValue("It is empty.")
        int(content)

    run = Run("numbers", Target(read, [], []), 1, tmp_path, tmp_path)
    for content in (b"1", b"", b"x", b"y"):
        run(content)
    [kept] = tmp_path.iterdir()
    assert (run.executions, kept.name.split("-")[0], kept.read_bytes()) == (4, "ValueError", b"x")
