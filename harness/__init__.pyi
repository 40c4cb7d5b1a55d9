# The supported interface. Type checkers read this list, and so does __init__.py.

from harness.campaign.options import Slurm as Slurm
from harness.design.point import Design as Design
from harness.results.result import CaseResult as CaseResult
from harness.results.store import read_results as read_results
from harness.spec.loading import load_spec as load_spec
from harness.spec.loading import make_design as make_design
from harness.spec.varying import vary as vary
from harness.steps.calibrate import calibrate as calibrate
from harness.steps.cancel import cancel as cancel
from harness.steps.estimate_cost import estimate_cost as estimate_cost
from harness.steps.generate import generate as generate
from harness.steps.ingest import ingest as ingest
from harness.steps.init import spec_from_surface as spec_from_surface
from harness.steps.mesh_study import mesh_study as mesh_study
from harness.steps.optimise import optimise as optimise
from harness.steps.predict import predict as predict
from harness.steps.report import figures as figures
from harness.steps.report import report as report
from harness.steps.run import run as run
from harness.steps.size import size as size
from harness.steps.status import status as status
from harness.steps.stl import write_stl as write_stl
from harness.steps.validate import validate as validate
from harness.steps.view import view as view
from postproc.errors import InputError as InputError
