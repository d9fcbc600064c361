"""Filter files to and from the program."""
import json
from pathlib import Path

import numpy as np
from conftest import run


def show(name):
    return json.loads(run("filters", "show", name).out)


def save(path, fields):
    Path(path).write_text(json.dumps(fields, default=np.ndarray.tolist))
    return path


def json_lines(*arguments, code=0):
    return [json.loads(line) for line in run(*arguments, "--json", code=code).out.splitlines()]


def verdicts(*arguments, code=0):
    return json_lines("verify-pr", *arguments, code=code)


def all_taps(bank):
    return np.array(bank["analysis"] + bank["synthesis"])
