"""Writes one job array's script and hands it to sbatch."""

import os
import shlex
import sys
import time
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from harness.campaign.batch import write_batch
from harness.campaign.campaign import Campaign
from harness.campaign.options import Slurm
from harness.campaign.slurm.arrays import JOB_NAME, JobArray, slurm_folder
from harness.campaign.slurm.commands import NoAnswer, call, default_clusters
from harness.files import write_text
from harness.foam.installation import NAME_VARIABLE, is_version
from harness.resources import TEMPLATES
from postproc.errors import InputError


class Submitter:
    """Its arrays share one batch file, which holds every design of the campaign."""

    def __init__(
        self, campaign: Campaign, flows: list[str], options: Slurm, jobs: int | None
    ) -> None:
        self.campaign, self.options, self.jobs = campaign, options, jobs
        self._folder = slurm_folder(campaign.output)
        self._places = {flow: place for place, flow in enumerate(flows)}

    def ranks(self, flow: str) -> int:
        return self.campaign.flows[flow][0].cfd.ranks

    def submit(self, flows: list[str], live: list[JobArray], *, follow: bool) -> JobArray:
        """The flows have equal ranks. With `follow`, they start once the `live` arrays end."""
        # One array can wait for another only on the same cluster.
        cluster = live[-1].cluster if live and self.jobs else default_clusters()
        array = JobArray(self._folder / f"job-{time.time_ns()}.json", flows, cluster)
        write_text(array.script, self._script(flows))
        # Recorded first: the controller may take the job and its answer be lost.
        array.save()
        arguments = self._arguments(flows, live if follow else [])
        try:
            printed = call(
                "sbatch", *arguments, array.script.name, cluster=cluster, folder=self._folder
            )
        except InputError as refusal:
            if not isinstance(refusal, NoAnswer):
                array.forget()
            raise
        job, _, cluster = printed.strip().rpartition("\n")[2].partition(";")
        array = replace(array, job=job, cluster=cluster)
        array.save()
        return array

    def _arguments(self, flows: list[str], after: list[JobArray]) -> list[str]:
        options = self.options
        values = {
            "job-name": JOB_NAME,
            "nodes": 1,
            "ntasks": self.ranks(flows[0]),
            "output": "%A_%a.out",
            "array": f"0-{len(flows) - 1}" + (f"%{self.jobs}" if self.jobs else ""),
            "dependency": after and ":".join(["afterany", *(array.job for array in after)]),
            "partition": options.partition,
            "account": options.account,
            "time": options.time_limit,
            "mem": options.memory and options.memory.upper().replace(" ", "").removesuffix("B"),
        }
        return ["--parsable", *(f"--{name}={value}" for name, value in values.items() if value)]

    @cached_property
    def _batch(self) -> Path:
        path = self._folder / f"batch-{time.time_ns()}.json"
        write_batch(path, self.campaign, list(self._places))
        return path

    def _script(self, flows: list[str]) -> str:
        import jinja2

        # Written into the script, since some sites pass no environment to a job.
        variables = {
            NAME_VARIABLE: _named_openfoam(),
            "CYCLONE_LAUNCHER": self.options.launcher or os.environ.get("CYCLONE_LAUNCHER"),
        }
        template = (TEMPLATES / "slurm/task.sh.j2").read_text("utf-8")
        return jinja2.Template(template, keep_trailing_newline=True).render(
            python=shlex.quote(sys.executable),
            batch=self._batch.name,
            places={flow: self._places[flow] for flow in flows},
            variables={name: shlex.quote(value) for name, value in variables.items() if value},
            setup=self.options.setup,
        )


def _named_openfoam() -> str:
    """A task starts in another folder, where a relative path would lead nowhere."""
    named = os.environ.get(NAME_VARIABLE, "")
    is_path = named and not is_version(named) and Path(named).exists()
    return str(Path(named).absolute()) if is_path else named
