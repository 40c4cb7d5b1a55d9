"""Finds OpenFOAM: the one that is named, sourced or on the PATH, or one in its usual folder."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from postproc.errors import InputError

NAME_VARIABLE = "CYCLONE_OPENFOAM"
HOW_TO_INSTALL = (
    "On Debian or Ubuntu: sudo apt-get install openfoam. Elsewhere, install it from openfoam.com or "
    f"openfoam.org. If it is in an unusual folder, give that as --openfoam or {NAME_VARIABLE}."
)
USUAL_FOLDERS = (
    "~/OpenFOAM/OpenFOAM-*",
    "/usr/lib/openfoam/openfoam*",
    "/opt/openfoam*",
    "/opt/OpenFOAM-*",
    "/opt/OpenFOAM/OpenFOAM-*",
    "/usr/local/OpenFOAM/OpenFOAM-*",
    "~/Applications/OpenFOAM-*.app",
    "/Applications/OpenFOAM-*.app",
)
_DEBIAN_FOLDER = Path("/usr/share/openfoam")
# The file takes the shell's arguments for settings, so they are cleared first.
_SOURCE = """settings=$1 python=$2; set --; . "$settings" > /dev/null 2>&1
exec "$python" -I -c 'import json, os; print(json.dumps(dict(os.environ)))'"""


@dataclass(frozen=True)
class Dialect:
    """The form of the dictionaries: openfoam.com's, or that of one version of openfoam.org.

    A case's scripts source `bashrc` if they start with no OpenFOAM sourced.
    """

    org_version: int | None = None
    bashrc: Path | None = None

    @classmethod
    def of(cls, version: str, bashrc: Path | None = None) -> "Dialect":
        """
        >>> Dialect.of("v2312").org_version, Dialect.of("12").org_version
        (None, 12)
        """
        number = re.fullmatch(r"v?(\d+)(\.\w+)?", version.strip().lower().replace("dev", "13"))
        if not number or not (int(number[1]) >= 1912 or 11 <= int(number[1]) < 100):
            raise InputError(
                f"OpenFOAM {version} is not supported. Use openfoam.com v1912 or later (such as v2312), or openfoam.org 11 or later."
            )
        return cls(int(number[1]) if int(number[1]) < 100 else None, bashrc)

    @property
    def solver(self) -> str:
        return "foamRun" if self.org_version else "pimpleFoam"


@dataclass(frozen=True)
class OpenFoam:
    """`flavour` is "openfoam.com" or "openfoam.org". `bashrc` is the file that we sourced."""

    flavour: str
    version: str
    environment: dict[str, str]
    programs: Path
    bashrc: Path | None = None

    def __str__(self) -> str:
        return f"{self.flavour} {self.version}"

    @property
    def description(self) -> str:
        return f"{self} in {self.bashrc.parent.parent if self.bashrc else self.programs}"

    @property
    def dialect(self) -> Dialect:
        is_unnumbered_com = (self.flavour, self.version) == ("openfoam.com", "unknown")
        return Dialect.of("v2312" if is_unnumbered_com else self.version, self.bashrc)

    @property
    def is_supported(self) -> bool:
        try:
            return bool(self.dialect)
        except InputError:
            return False


def _printed(command: list[str], environment: dict[str, str]) -> str | None:
    try:
        return subprocess.run(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=60,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None


@cache
def _probe(variables: frozenset[tuple[str, str]], bashrc: Path | None) -> OpenFoam | None:
    environment = dict(variables)
    if bashrc:
        shown = _printed(["bash", "-c", _SOURCE, "bash", str(bashrc), sys.executable], environment)
        environment = json.loads(shown) if shown else {}
    # A tree that was never built would pass another OpenFOAM's programs off as its own.
    program = shutil.which(
        "blockMesh", path=environment.get("FOAM_APPBIN" if bashrc else "PATH", "")
    )
    if program is None:
        return None
    if not environment.get("WM_PROJECT_DIR") and (_DEBIAN_FOLDER / "etc/controlDict").is_file():
        environment["WM_PROJECT_DIR"] = str(_DEBIAN_FOLDER)
    usage = _printed([program, "-help"], environment)
    return OpenFoam(*identify(usage), environment, Path(program).parent, bashrc) if usage else None


def _installed_in(place: Path | None) -> OpenFoam | None:
    """`place` is an installation's folder or its bashrc; None is the environment as it stands."""
    variables = frozenset(os.environ.items())
    if place is None or place in (_DEBIAN_FOLDER, Path("/usr/bin")):
        return _probe(variables, None)
    files = (place, place / "etc/bashrc", place / "Contents/Resources/etc/bashrc")
    bashrc = next((file for file in files if file.is_file() and file.name == "bashrc"), None)
    return _probe(variables, bashrc.absolute()) if bashrc else None


def installations() -> Iterator[OpenFoam]:
    """The working ones. The environment's is first; in each usual place, the newest is."""
    places: list[Path | None] = [None]
    for pattern in (Path(folder).expanduser() for folder in USUAL_FOLDERS):
        places += sorted(
            pattern.parent.glob(pattern.name),
            key=lambda path: [int(number) for number in re.findall(r"\d+", path.name)],
            reverse=True,
        )
    seen = set()
    for found in filter(None, map(_installed_in, places)):
        if found.programs.resolve() not in seen:
            seen.add(found.programs.resolve())
            yield found


def is_version(name: str) -> bool:
    return bool(re.fullmatch(r"v?\d+(\.\w+)?|dev", name.strip().lower()))


def portable_name(name: str) -> str:
    """The same name from any working folder."""
    return name if is_version(name) else str(Path(name).expanduser().absolute())


def find_openfoam(name: str | None = None) -> OpenFoam | None:
    """`name` is a version or a folder; without it, the variable's. One that is named must exist."""
    name = str(name or os.environ.get(NAME_VARIABLE, ""))  # Python may give 13, or a Path
    if not name:
        usable = next((found for found in installations() if found.is_supported), None)
        return usable or next(installations(), None)
    if is_version(name):
        wanted = name.strip().lower().lstrip("v")
        found = next((f for f in installations() if f.version.lstrip("v") == wanted), None)
    else:
        found = _installed_in(Path(name).expanduser())
    if found is None:
        others = "; ".join(other.description for other in installations()) or "none"
        raise InputError(
            f"No working OpenFOAM answers to {name!r}. Name the folder that holds its etc/bashrc, "
            f"or the version of one that was found: {others}."
        )
    return found


def check_openfoam(name: str | None) -> Dialect:
    """Raises InputError unless it is installed, and of a version that cases can be written for."""
    return require_openfoam(name).dialect


def dialect_for(name: str | None) -> Dialect:
    """A case can be written for a version that is not installed here."""
    try:
        found = find_openfoam(name)
    except InputError:
        if not (name and is_version(str(name))):
            raise
        return Dialect.of(str(name))
    return found.dialect if found else Dialect()


def identify(usage: str) -> tuple[str, str]:
    """The flavour and version, from the end of any OpenFOAM program's help.

    >>> identify("Using: OpenFOAM-v2312 (2312) - visit www.openfoam.com")
    ('openfoam.com', 'v2312')
    >>> identify("Using: OpenFOAM-12 (see https://openfoam.org)")
    ('openfoam.org', '12')
    """
    using = usage[usage.rfind("Using:") :]
    if "openfoam.org" in using:
        found = re.search(r"OpenFOAM-([\w.]+)", using)
        return "openfoam.org", found[1] if found else "unknown"
    found = re.search(r"\b(?:v|OPENFOAM=)?(\d{4})\b", using)
    return "openfoam.com", f"v{found[1]}" if found else "unknown"


def require_openfoam(name: str | None = None) -> OpenFoam:
    found = find_openfoam(name)
    if found is None:
        raise InputError(
            f"No working OpenFOAM was found, on the PATH or in its usual folders. {HOW_TO_INSTALL}"
        )
    return found
