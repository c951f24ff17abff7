"""A Dask cluster on the loopback address, whose workers a test starts and kills."""

import subprocess
import sys
from contextlib import contextmanager

import pytest

WORKER = "{}\nfrom distributed.cli.dask_worker import main\nmain()"
OTHER_CODE = "import harness.engines.sources as sources; sources.OUR_PACKAGES = ('corpus',)"
NO_PROPER16 = "import sys; sys.modules['harness'] = None"


class Local:
    def __init__(self, cluster, folder):
        self.address = cluster.scheduler_address
        self.close = cluster.close
        self._folder, self._workers = folder, []

    def start_worker(self, preamble=""):
        command = [
            sys.executable,
            "-c",
            WORKER.format(preamble),
            self.address,
            "--no-nanny",
            "--nthreads",
            "2",
        ]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        self._workers.append(subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL))

    def kill_workers(self):
        for worker in self._workers:
            worker.kill()
            worker.wait()


@contextmanager
def local_cluster(folder):
    """The workers run in `folder`."""
    distributed = pytest.importorskip("distributed")
    folder.mkdir(exist_ok=True)
    with distributed.LocalCluster(
        n_workers=0,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        local = Local(cluster, folder)
        try:
            yield local
        finally:
            local.kill_workers()
