"""The warnings that go with the models' answers for one cyclone, the weightiest first."""

from collections.abc import Sequence

from harness.design.geometry import Geometry
from harness.design.point import Design
from harness.models.design_rules import rule_warnings
from harness.models.limitations import reynolds_warnings
from harness.prediction.estimator import Estimator, ModelResult
from postproc.warning_codes.calibration import UNCALIBRATED
from postproc.warning_codes.installation import MODEL_ASSUMES_FINDER, MODEL_IGNORES_DIP_LEG

QUANTITY_NAMES = {
    "pressure_drop_pa": "pressure drop",
    "d50_um": "cut size",
    "vortex_exponent": "vortex exponent",
}


def warnings_of(
    estimators: Sequence[Estimator], answers: Sequence[ModelResult], pressure_drop: float | None
) -> list[str]:
    """A later stage has an estimator for each dust that the models bring to it."""
    design = estimators[0].design
    if not answers:
        estimators[0].consult()
    notes = [note for estimator in estimators for note in estimator.calibration_notes]
    notes += reynolds_warnings(design)
    notes += uncalibrated_notes(answers, design) if estimators[0].fits else []
    notes += shape_notes(design.geometry)
    notes += rule_warnings(design, pressure_drop)
    notes += [note for answer in answers for note in answer.notes]
    return list(dict.fromkeys(notes))


def shape_notes(shape: Geometry) -> list[str]:
    notes = []
    if shape.vortex_finder_lip_diameter:
        notes.append(
            MODEL_ASSUMES_FINDER(
                "The models take the tapered vortex finder as a straight one, a third of the way "
                "from its narrow end's bore to its wide end's. `cyclone run` solves it with its taper."
            )
        )
    if shape.dip_leg:
        notes.append(
            MODEL_IGNORES_DIP_LEG(
                "The models end at the foot of the cone, so the dip leg does not change their "
                "figures. `cyclone run` solves the cyclone with it."
            )
        )
    return notes


def uncalibrated_notes(answers: Sequence[ModelResult], design: Design) -> list[str]:
    """One line on what a calibration left to the textbook, if it left anything."""
    if all(answer.data for answer in answers):
        return []
    fitted, left = [], []
    for quantity, name in QUANTITY_NAMES.items():
        own = [answer for answer in answers if answer.model.quantity == quantity]
        plain = [answer.model.name for answer in own if not answer.data]
        if len(plain) < len(own):
            fitted.append(f"the {name}")
        if plain:
            left.append(f"the {name}" + (f" by {_listed(plain)}" if len(plain) < len(own) else ""))
    if not fitted:
        return [
            UNCALIBRATED(
                f"The calibration has no fit of {_listed(left)} for {design.entry} entry; "
                "the textbook's constants are used."
            )
        ]
    only = "Only " if len(fitted) < len(QUANTITY_NAMES) else ""
    opening = f"{only}{_listed(fitted)} {'was' if len(fitted) == 1 else 'were'} calibrated"
    return [UNCALIBRATED(f"{opening.capitalize()}; the textbook's constants give {_listed(left)}.")]


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
