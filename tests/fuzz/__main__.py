import argparse
import os
import resource
import shutil
import signal
import sys
import tempfile
import time
import traceback
from contextlib import nullcontext
from pathlib import Path
from random import Random

from tests import fuzz
from tests.fuzz.mutations import LONGEST, mutated

INPUT_S = 3
MEMORY_MB = 2048
ROOT = Path(__file__).parents[2]
WATCHED = ["geo", "tsunami", "facilities", "incidents", "layers"]


class TooSlow(BaseException):
    """Not an Exception, so that no parser can take it for a fault of the input."""


def too_slow(*_):
    raise TooSlow(f"over {INPUT_S} s of CPU")


def capped(target, content):
    signal.setitimer(signal.ITIMER_PROF, INPUT_S)
    try:
        target.accepts(content)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


class Run:
    def __init__(self, name, target, minutes, folder, home):
        self.name, self.target, self.minutes, self.folder, self.home = name, target, minutes, folder, home
        self.executions, self.slowest_s, self.findings = 0, 0.0, set()
        self.started = time.process_time()

    def __call__(self, content):
        before = time.process_time()
        if before - self.started >= self.minutes * 60:
            self.finish()
        try:
            capped(self.target, content)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in Rust is no Exception either.
            self.note(error, content)
        self.executions += 1
        self.slowest_s = max(self.slowest_s, time.process_time() - before)

    def note(self, error, content):
        frames = traceback.extract_tb(error.__traceback__)
        own = [
            f for f in frames if Path(f.filename).parent.is_relative_to(ROOT) and ".venv" not in f.filename
        ]
        last = next(frame for frame in reversed(own) if frame.name != too_slow.__name__)
        finding = f"{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
        if finding not in self.findings:
            self.findings.add(finding)
            (self.folder / finding).write_bytes(content)
            print(f"{self.folder / finding}: {str(error)[:200]!r}", flush=True)

    def finish(self):
        print(
            f"{self.name}: {(time.process_time() - self.started) / 60:.1f} minutes of CPU, "
            f"{self.executions:,} executions, the slowest {self.slowest_s:.2f} s, "
            f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB at most, "
            f"{len(self.findings)} findings",
            flush=True,
        )
        # libFuzzer never returns, and would report an ordinary exit as a crash.
        shutil.rmtree(self.home)
        os._exit(bool(self.findings))


def load_targets(watching):
    import django

    with watching:
        django.setup()
        from tests.fuzz.targets import TARGETS
    return TARGETS


def search(name, minutes, folder, home):
    import atheris

    target = load_targets(atheris.instrument_imports(include=WATCHED, enable_loader_override=False))[name]
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds):
        (corpus / f"seed-{number}").write_bytes(seed)

    def mutate(content, most, seed):
        random = Random(seed)
        if random.random() < 0.25:
            return atheris.Mutate(content, min(most, len(content) + 64))
        return mutated(content, target.words, random)[:most]

    # The timeout and the limit on resident memory catch what happens inside compiled code.
    flags = [f"-max_len={LONGEST}", "-len_control=0", "-timeout=30", f"-rss_limit_mb={MEMORY_MB}"]
    flags += ["-entropic_scale_per_exec_time=1", "-verbosity=0", f"-artifact_prefix={folder}/"]
    run = Run(name, target, minutes, folder, home)
    atheris.Setup([sys.argv[0], str(corpus), *flags], run, custom_mutator=mutate)
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=fuzz.__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("target", choices=fuzz.NAMES)
    parser.add_argument("--minutes", type=float, default=2)
    parser.add_argument("--keep", type=Path, default=ROOT / "var" / "fuzz")
    parser.add_argument("--replay", type=Path)
    asked = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_MB << 20,) * 2)
    signal.signal(signal.SIGPROF, too_slow)
    with tempfile.TemporaryDirectory(prefix="takadai-fuzz-") as home:
        os.environ.update(TAKADAI_HOME=home, DJANGO_SETTINGS_MODULE="takadai.settings", OMP_NUM_THREADS="1")
        if asked.replay:
            capped(load_targets(nullcontext())[asked.target], asked.replay.read_bytes())
        else:
            search(asked.target, asked.minutes, asked.keep / asked.target, home)


if __name__ == "__main__":
    main()
