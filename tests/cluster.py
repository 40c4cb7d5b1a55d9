"""A real one-node Slurm on loopback, private to the tests."""

import getpass
import os
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

_CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={root}/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={root}/state
SlurmdSpoolDir={root}/spool
SlurmctldPidFile={root}/slurmctld.pid
SlurmdPidFile={root}/slurmd.pid
SlurmctldLogFile={root}/slurmctld.log
SlurmdLogFile={root}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
"""


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _wait(ready, root):
    deadline = time.monotonic() + 60
    while not ready():
        assert time.monotonic() < deadline, [log.read_text() for log in root.glob("*.log")]
        time.sleep(0.2)


@contextmanager
def one_node_slurm():
    """Yields the path for SLURM_CONF."""
    with ExitStack() as stack:
        root = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        root.chmod(0o755)
        (root / "munge.key").write_bytes(os.urandom(128))
        (root / "munge.key").chmod(0o600)
        host, ports = socket.gethostname().split(".")[0], (_free_port(), _free_port())
        (root / "slurm.conf").write_text(
            _CONFIGURATION.format(root=root, host=host, ports=ports, user=getpass.getuser())
        )
        environment = os.environ | {
            "SLURM_CONF": str(root / "slurm.conf"),
            "PATH": os.environ["PATH"] + ":/usr/sbin",
        }

        def start(*command):
            daemon = subprocess.Popen(
                command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            stack.callback(daemon.wait)
            stack.callback(daemon.kill)

        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        start(
            "munged",
            "--foreground",
            "--force",
            *(f"--{option}={root}/munge.{end}" for option, end in files.items()),
        )
        _wait((root / "munge.socket").exists, root)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", "node")
        _wait(
            lambda: (
                b"idle\n"
                in subprocess.run(
                    ["sinfo", "-h", "-o%T"], env=environment, capture_output=True
                ).stdout
            ),
            root,
        )
        stack.callback(subprocess.run, ["scancel", "--partition=main"], env=environment)
        yield root / "slurm.conf"
