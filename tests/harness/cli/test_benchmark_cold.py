import shlex
import sys

from tests.emu.conftest import msdos  # noqa: F401

FAULTY_PEER = "open('A.OBJ', 'w').write('something else')"


def test_it_times_a_job_beside_a_peer_and_says_if_their_outputs_differ(proper16, msdos):  # noqa: F811
    peer = shlex.join([sys.executable, "-c", FAULTY_PEER])
    done = proper16("benchmark", "cold", "masm-tiny", "--tools", msdos, "--peer", peer, "--runs", 1)
    (row,) = [line.split() for line in done.stdout.splitlines() if line.startswith("masm-tiny")]
    assert (done.returncode, row[-1]) == (0, "DIFFERS")
    assert int(row[1].replace(",", "")) > 1_000_000
    assert "times the peer's CPU time" in done.stdout


def test_a_folder_without_the_tools_is_named(proper16, tmp_path):
    done = proper16("benchmark", "cold", "link", "--tools", tmp_path)
    assert done.returncode == 2
    assert "CL.EXE: a checkout of microsoft/MS-DOS should have this file" in done.stderr
