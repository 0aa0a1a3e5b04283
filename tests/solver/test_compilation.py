import os

import pytest

from planner.solver import compilation


@pytest.fixture
def folder_for(tmp_path, monkeypatch):
    kernel = tmp_path / "kernel"
    kernel.mkdir()
    monkeypatch.setattr(compilation, "_KERNEL", kernel)
    monkeypatch.setattr(compilation.platformdirs, "user_cache_dir", lambda _: tmp_path / "user")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)

    def folder(source, modified=0):
        (kernel / "ruin.py").write_text(source)
        os.utime(kernel / "ruin.py", (modified, modified))
        return compilation.cache_folder.__wrapped__()

    return folder


def test_a_change_to_any_kernel_file_gets_a_new_cache_outside_the_install(folder_for, tmp_path):
    assert folder_for("a = 1") == folder_for("a = 1") != folder_for("a = 2")
    assert folder_for("a = 1") != folder_for("a = 1", modified=1)  # numba would compile again
    assert folder_for("a = 1").parent == tmp_path / "user"


def test_a_cache_that_cannot_be_written_gives_way_to_the_next(folder_for, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    assert folder_for("").parent == tmp_path / "chosen"
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert folder_for("").parent == tmp_path / "user"
    monkeypatch.setattr(compilation.platformdirs, "user_cache_dir", lambda _: tmp_path / "file")
    monkeypatch.setattr(compilation.tempfile, "tempdir", str(tmp_path))
    assert folder_for("").parent == tmp_path
