import errno

import pytest

from corpus.errors import InputError
from corpus.text.atomic import atomic_folder, atomic_write, write_text


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    path = tmp_path / "data"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_names_the_file(tmp_path):
    with pytest.raises(InputError, match="data: cannot write: No space"), atomic_write(tmp_path / "data"):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert not any(tmp_path.iterdir())


def test_a_write_follows_a_link_and_keeps_the_mode(tmp_path):
    path, link = tmp_path / "data", tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    write_text(link, "ő")
    assert link.is_symlink()
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == ("ő".encode(), 0o600)


@pytest.mark.parametrize(
    ("name", "cause"), [(".", "it is a folder"), ("absent/data", "absent/data: cannot write")]
)
def test_an_impossible_place_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_text(tmp_path / name, "")


def test_a_folder_is_replaced_whole_or_not_at_all(tmp_path):
    pack = tmp_path / "pack"
    pack.mkdir()
    (pack / "old").touch()
    with pytest.raises(ValueError, match="stop"), atomic_folder(pack) as draft:
        (draft / "new").touch()
        raise ValueError("stop")
    assert sorted(tmp_path.rglob("*")) == [pack, pack / "old"]
    with atomic_folder(pack) as draft:
        (draft / "new").touch()
    assert sorted(tmp_path.rglob("*")) == [pack, pack / "new"]
