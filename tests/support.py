"""Specs to vary, and the command line as a user runs it."""

import json
import subprocess
import sys
from pathlib import Path

from harness.spec.loading import designs_of

STAIRMAND = {
    "cyclone": {"family": "stairmand-he", "diameter": "0.29 m"},
    "flow": {"inlet_velocity": "16.1 m/s"},
    "dust": {"density": "2740 kg/m^3", "mmd": "13 um", "gsd": 1.7},
}
VANES = {"count": 8, "angle": "25 deg", "thickness": "2 mm"}


def document(**sections):
    """The Stairmand spec with keys replaced; None removes a key or a section."""
    merged = dict(STAIRMAND)
    for name, keys in sections.items():
        if isinstance(keys, dict):
            keys = {k: v for k, v in (merged.get(name, {}) | keys).items() if v is not None}
        merged[name] = keys
    return {name: keys for name, keys in merged.items() if keys is not None}


def designs(**sections):
    return designs_of(document(**sections), Path("spec.toml"))


def design(**sections):
    (only,) = designs(**sections)
    return only


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {_toml(item)}' for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)


def write_spec(path, **sections):
    path.write_text("".join(f"{k} = {_toml(v)}\n" for k, v in document(**sections).items()))
    return path


def command(*arguments):
    return [sys.executable, "-m", "harness", *map(str, arguments)]


def cyclone(*arguments, **options):
    done = subprocess.run(command(*arguments), capture_output=True, text=True, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done
