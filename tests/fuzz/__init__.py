"""Fuzzing of the parsers that Takadai has of its own.

    python -m tests.fuzz TARGET --minutes 2     needs atheris; exits with 1 if it found anything
    python -m tests.fuzz TARGET --replay FILE   one saved input, with its traceback

The rule. Whatever the input, a target returns or raises a TakadaiError, within 3 seconds of CPU, in a
process of at most 2 GB. Targets also assert a little about what is returned, such as that a wave's
height is a number and that the order of telegrams makes no difference.

The method. libFuzzer, through atheris, keeps each input that reaches a new branch of the project's
Python. It starts from the seeds in `targets`, which are all constructed. It cannot see inside a regular
expression or a compiled library, so most mutations are those of `mutations`: they put in the format's
own words, swap numbers for extreme ones, and repeat a piece up to the 64 KB that an input may have,
which is what shows a pattern that backtracks. A file is mutated both as its bytes and as the text that
is then encoded or zipped, since a changed zip seldom gets past its checksum. `--minutes` counts CPU.

A run goes on after a finding, and saves one input for each place that failed, under `--keep`. The
inputs that it learnt from stay there for the next run. A crash in compiled code ends the run, and
libFuzzer saves that input in the same folder.

What it leaves out. No database is used: the geocoder looks in a few towns held in memory, and a
filter's SQL is not run. Tables are CSV and xlsx; the formats that GDAL reads have no seeds. Inputs
between 64 KB and the limits of `geo.files.limits` are not tried.
"""

NAMES = ("addresses", "districts", "lots", "tables", "gml", "telegrams", "cql")
