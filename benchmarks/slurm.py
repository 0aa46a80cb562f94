"""Run every rule on a real one-node Slurm, and again with a job cancelled midway: python benchmarks/slurm.py

It needs root, Debian's slurm-wlm, munge and iproute2, and yoshin's slurm extra. The cluster lives in private network
and mount namespaces with only a loopback, and its daemons end with this script.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from studies import SNAKEMAKE, make_study, run_study
from timing import logged_costs
from yoshin.workflow import paths

ON_SLURM = ["--workflow-profile", "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"]
QUICKLY = ["--slurm-init-seconds-before-status-checks", "3", "--seconds-between-status-checks", "3"]
TARGETS = ["all", "response_curves", "back_analysis", "drift_hazard"]
SCENARIOS = "scenario,event,mj,lon,lat,depth_km\na,a,6.8,138.87,37.29,13\nb,b,7.0,138.6,37.5,12\n"
CONFIG = """ClusterName=yoshin
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MinJobAge=100000
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs={cores} RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
"""


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def wait_for(what: str, look: Callable[[], object], seconds: float = 180) -> object:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            sys.exit(f"Gave up waiting for {what}.")
        time.sleep(0.2)
    return found


@contextmanager
def cluster(folder: Path) -> Iterator[None]:
    for name in ("etc", "state", "spool"):
        (folder / name).mkdir()
    host = socket.gethostname().split(".")[0]
    (folder / "etc/slurm.conf").write_text(CONFIG.format(host=host, folder=folder, cores=os.cpu_count()))
    # Looking up a name fails without a second address, and Snakemake's plugin drops SLURM_CONF.
    for command in (
        "ip link set lo up",
        "ip address add 127.0.0.2/8 dev lo",
        f"mount --bind {folder}/etc /etc/slurm",
        f"mungekey --keyfile {folder}/key",
    ):
        subprocess.run(command.split(), check=True)
    munged = [
        "munged",
        "--foreground",
        "--force",
        *(
            f"--{name}={folder}/{file}"
            for name, file in [
                ("key-file", "key"),
                ("socket", "munge.socket"),
                ("pid-file", "pid"),
                ("seed-file", "seed"),
            ]
        ),
    ]
    with ExitStack() as daemons:
        for command in (munged, ["slurmctld", "-D"], ["slurmd", "-D"]):
            daemon = daemons.enter_context(
                subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            )
            daemons.callback(daemon.terminate)
            wait_for("munged", (folder / "munge.socket").exists)
        wait_for("the node", lambda: output_of("sinfo", "-h", "-o", "%T") == "idle")
        yield


def results(study: Path) -> dict[Path, bytes]:
    return {
        path.relative_to(study): path.read_bytes() for name in ("layers", "maps") for path in (study / name).iterdir()
    }


def main(folder: Path) -> None:
    settings = {"uncertainty": {"fields": 30_000}, "forecast": {"futures": 500}, "scenario_batches": 1}
    settings |= {"scenarios": "mesh_data/scenarios.csv", "files": {"scenarios.csv": SCENARIOS}}
    local, remote = (make_study(folder / name, **settings) for name in ("local", "remote"))
    options = [*ON_SLURM, *QUICKLY, "--max-threads", str(os.cpu_count())]
    run_study(local, *TARGETS)
    with cluster(folder):
        run_study(remote, *TARGETS, *options)
        jobs = output_of("squeue", "-h", "-t", "completed", "-o", "%i").split()
        same = results(remote) == results(local)
        print(
            f"{len(jobs)} jobs completed on Slurm. All {len(results(local))} files equal the local run's, "
            f"byte for byte: {same}"
        )
        costs = logged_costs(remote)
        for job, (_, used_mb, asked_mb) in costs.items():
            print(f"{job} used {used_mb:.0f} of {asked_mb:.0f} MB")
        fits = len(costs) == len(jobs) and all(used_mb <= asked_mb for _, used_mb, asked_mb in costs.values())
        print(f"Every job kept within the memory that it asked for: {fits}")

        command = [*SNAKEMAKE, *options, "--retries", "0", "--forcerun", "damage"]
        with subprocess.Popen(command, cwd=remote, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
            job = wait_for("the damage job", lambda: output_of("squeue", "-h", "-t", "running", "-o", "%i"))
            time.sleep(7)
            output_of("scancel", str(job))
        stopped = (
            run.returncode != 0 and output_of("squeue", "-h", "-t", "all", "-j", str(job), "-o", "%T") == "CANCELLED"
        )
        kept = results(remote) == results(local)
        print(f"The damage job was cancelled and the run stopped: {stopped}. The last outputs were still whole: {kept}")
        run_study(remote, *options)
        finished = (remote / paths.DAMAGE).exists() and results(remote) == results(local)
        print(f"The rerun completed with the same files: {finished}")
    sys.exit(not (jobs and fits and same and stopped and kept and finished))


if __name__ == "__main__":
    if sys.argv[1:] != ["--inside"]:
        os.execvp("unshare", ["unshare", "--net", "--mount", sys.executable, __file__, "--inside"])
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
