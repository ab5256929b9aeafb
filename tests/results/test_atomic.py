import errno
import os

import pytest

from codecay.results.atomic import replace_files


def contents(folder, pattern="*"):
    return {path.name: path.read_text() for path in folder.glob(pattern)}


@pytest.mark.parametrize(
    ("step", "fault", "left"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space left"), dict.fromkeys("abc", "old")),
        ("fsync", KeyboardInterrupt(), dict.fromkeys("abc", "old")),
        ("replace", KeyboardInterrupt(), dict.fromkeys("ab", "new")),
    ],
)
def test_a_fault_at_the_second_file_leaves_one_whole_set(tmp_path, monkeypatch, step, fault, left):
    replace_files(tmp_path, dict.fromkeys("abc", "old"))
    real, seen = getattr(os, step), []

    def faulty(*arguments):
        seen.append(contents(tmp_path, "?"))  # what kill -9 would leave
        if len(seen) == 2:
            raise fault
        real(*arguments)

    monkeypatch.setattr(os, step, faulty)
    with pytest.raises(type(fault)):
        replace_files(tmp_path, dict.fromkeys("ab", "new"), discard=["c"])
    assert contents(tmp_path) == left
    assert all(len(set(state.values())) == 1 for state in seen)


def test_what_a_killed_writer_left_is_removed_once_it_is_old(tmp_path):
    old, fresh, foreign = (
        tmp_path / f".{name}.partial" for name in ("a.0123abcd", "a.4567abcd", "z.0123abcd")
    )
    for path in old, fresh, foreign:
        path.touch()
    for path in old, foreign:
        os.utime(path, (0, 0))
    replace_files(tmp_path, {"a": "new"})
    assert set(tmp_path.glob(".*")) == {fresh, foreign}
