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
