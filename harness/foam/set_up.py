"""What to say of a case's turbulence model, its overrides and its edits."""

from harness.design.point import CfdSettings
from harness.design.turbulence import TURBULENCE_MODELS
from postproc.warning_codes.cfd import EDDY_VISCOSITY, EDITED, OVERRIDDEN


def set_up_warnings(cfd: CfdSettings) -> list[str]:
    found = []
    if effect := TURBULENCE_MODELS[cfd.turbulence_model].effect:
        found.append(
            EDDY_VISCOSITY(
                f"{cfd.turbulence_model} is an eddy-viscosity model: {effect}. Do not trust n or d50."
            )
        )
    if cfd.overrides:
        entries = "; ".join(f"{entry} = {value}" for entry, value in cfd.overrides.items())
        found.append(
            OVERRIDDEN(
                f"cfd.overrides sets {entries}. This set-up was not compared with measurements, so "
                "it has no error band or expected answer, and is calibrated on its own."
            )
        )
    return found


def edited_warning(files: list[str]) -> str:
    return EDITED(
        f"Edited by hand: {', '.join(files)} {'differs' if len(files) == 1 else 'differ'} from what "
        "was generated, so this is not the spec's flow. It has no error band and is left out of the "
        "calibration. Make the change in [cfd.overrides], or delete the case's folder to undo it."
    )
