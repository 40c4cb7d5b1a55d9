"""Finds OpenFOAM, whether it is sourced or Debian's package."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from postproc.errors import InputError

HOW_TO_INSTALL = (
    "On Debian or Ubuntu: sudo apt-get install openfoam. Elsewhere, install it from openfoam.com "
    "or openfoam.org and source its etc/bashrc."
)
_DEBIAN_FOLDER = Path("/usr/share/openfoam")


@dataclass(frozen=True)
class Dialect:
    """The form of the dictionaries: openfoam.com's, or that of one version of openfoam.org."""

    org_version: int | None = None

    @classmethod
    def of(cls, version: str) -> "Dialect":
        """
        >>> Dialect.of("v2312"), Dialect.of("12")
        (Dialect(org_version=None), Dialect(org_version=12))
        """
        number = re.fullmatch(r"v?(\d+)(\.\w+)?", version.strip().lower().replace("dev", "13"))
        if not number or not (int(number[1]) >= 1912 or 11 <= int(number[1]) < 100):
            raise InputError(
                f"OpenFOAM {version} is not supported. Use openfoam.com v1912 or later (such as v2312), or openfoam.org 11 to 13."
            )
        return cls(int(number[1]) if int(number[1]) < 100 else None)


@dataclass(frozen=True)
class OpenFoam:
    """`flavour` is "openfoam.com" or "openfoam.org"."""

    flavour: str
    version: str
    environment: dict[str, str]

    def __str__(self) -> str:
        return f"{self.flavour} {self.version}"

    @property
    def dialect(self) -> Dialect:
        is_unnumbered_com = (self.flavour, self.version) == ("openfoam.com", "unknown")
        return Dialect() if is_unnumbered_com else Dialect.of(self.version)


def find_openfoam() -> OpenFoam | None:
    environment = dict(os.environ)
    if shutil.which("blockMesh") is None:
        return None
    if not environment.get("WM_PROJECT_DIR") and (_DEBIAN_FOLDER / "etc/controlDict").is_file():
        environment["WM_PROJECT_DIR"] = str(_DEBIAN_FOLDER)
    try:
        usage = subprocess.run(
            ["blockMesh", "-help"],
            env=environment,
            capture_output=True,
            text=True,
            timeout=60,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None
    return OpenFoam(*identify(usage), environment)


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


def require_openfoam() -> OpenFoam:
    found = find_openfoam()
    if found is None:
        raise InputError(
            f"No working OpenFOAM was found (blockMesh -help did not run). {HOW_TO_INSTALL}"
        )
    return found
