"""The gas's properties. A design stores these as text alone, so `stored` must know each wording."""

from postproc.warning_codes import Code, Severity

DEW_POINT = Code("dew-point", Severity.NOTE)
NON_IDEAL_GAS = Code("non-ideal-gas", Severity.NOTE)
LOW_PRESSURE_VISCOSITY = Code("low-pressure-viscosity", Severity.NOTE)
VISCOSITY_EXTRAPOLATED = Code("viscosity-extrapolated", Severity.OUT_OF_RANGE)
