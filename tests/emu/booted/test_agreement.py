"""The built-in DOS against a booted one, on work that its prices were not measured on."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from emu import Machine, Settings
from emu.hardware import parse_size
from emu.jobs.dos_probe import make_probe
from emu.jobs.dos_samples import take_samples

ON_A_FLOPPY = "chain-v125 chain-v2 cref debug edlin fc find masm110 masm510 more sort"


@pytest.fixture
def run_job(shared, msdos, tmp_path_factory):
    def run(name, settings, save_disk=None):
        folder, drive = shared("dos-jobs") / name, tmp_path_factory.mktemp("drive")
        job = json.loads((folder / "job.json").read_text())
        programs = [step["program"] for step in job["steps"] if "program" in step] + job["support_files"]
        for source in [*(folder / "input").iterdir(), *(msdos / path for path in programs)]:
            shutil.copyfile(source, drive / source.name)
        machine = Machine(
            replace(settings, ram=min(settings.ram, parse_size(job["ram"]))), drive, save_disk=save_disk
        )
        results = [
            machine.run(
                drive / Path(step.get("program") or step["built_program"]).name,
                step["args"],
                stdin=(drive / step["stdin"]).read_bytes() if step["stdin"] else b"",
                env=job["dos_env"],
            )
            for step in job["steps"]
        ]
        return results, {path.name: path.read_bytes() for path in drive.iterdir()}

    return run


@pytest.mark.parametrize(
    ("name", "disk"),
    [*((name, disk) for name in ON_A_FLOPPY.split() for disk in ("floppy", "hard")), ("cl-link-run", "hard")],
)
def test_a_job_gives_the_same_files_in_the_same_time(run_job, msdos_2, name, disk):
    (booted, booted_files), (built_in, files) = (
        run_job(name, Settings(disk=disk, **dos)) for dos in ({"boot": msdos_2}, {"dos": "2.00"})
    )
    assert files == booted_files
    assert [each.exit_status for each in built_in] == [each.exit_status for each in booted]
    assert sum(each.cycles for each in built_in) == pytest.approx(
        sum(each.cycles for each in booted), rel=0.05
    )


@pytest.mark.parametrize(("name", "disk"), [("chain-v125", "floppy"), ("masm510", "hard"), ("sort", "hard")])
def test_every_dos_gives_the_built_in_ones_files_on_a_clean_disk(run_job, any_dos, tmp_path, name, disk):
    if not shutil.which("fsck.fat"):
        pytest.skip("needs dosfstools")
    booted, booted_files = run_job(name, Settings(boot=any_dos, disk=disk), tmp_path / "disk.img")
    built_in, files = run_job(name, Settings(dos="2.00", disk=disk))
    assert files == booted_files
    assert name != "sort" or booted[0].stdout == built_in[0].stdout != b""
    (tmp_path / "volume.img").write_bytes((tmp_path / "disk.img").read_bytes()[512 * (disk == "hard") :])
    subprocess.run(["fsck.fat", "-n", tmp_path / "volume.img"], check=True, capture_output=True)


@pytest.mark.parametrize(
    ("seed", "disk", "buffers"), [(1000, "floppy", 2), (1001, "hard", 1), (1002, "hard", 5)]
)
def test_fresh_random_calls_ask_the_disk_for_the_same_sectors(msdos_2, seed, disk, buffers):
    taken = take_samples(Settings(boot=msdos_2, disk=disk, buffers=buffers), make_probe(seed))
    assert taken.calls_alike == taken.calls > 150
