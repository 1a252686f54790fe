"""Atomic files, safe cells and the solution file."""

import numpy as np
import pytest

from ipm_bench.formats import atomic_write, csv_text, write_solution
from ipm_bench.model import InputError


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "file").write_text("old")
    with pytest.raises(InputError, match="no space left"), atomic_write(path) as stream:
        stream.write("new")
        raise OSError(28, "No space left on device")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_links_and_permissions_stay(tmp_path):
    (path := tmp_path / "file").touch(0o600)
    (link := tmp_path / "link").symlink_to(path)
    with atomic_write(link) as stream:
        stream.write("é\n")
    assert link.is_symlink()
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == ("é\n".encode(), 0o600)


def test_standard_output_is_added_to(capfd):
    print("first")
    with atomic_write("/dev/stdout") as stream:
        stream.write("second\n")
    assert capfd.readouterr().out == "first\nsecond\n"


@pytest.mark.parametrize(("path", "cause"), [("absent/file", "does not exist"), ("", "directory")])
def test_a_bad_path(tmp_path, path, cause):
    with pytest.raises(InputError, match=cause), atomic_write(tmp_path / path):
        pass


def test_formulas_become_text():
    for cell in ("=1+1", "+A1", "-A1", "@SUM(1)", "\tx", " =1"):
        assert csv_text(cell) == f"'{cell}"
    for cell in ("x", "a=b", "-1.5e3", ""):
        assert csv_text(cell) == cell


def test_the_solution_file(tmp_path, read):
    lp = read('ROWS\n N c\n G a,"b\nCOLUMNS\n =x a,"b 2\nENDATA')
    one = np.ones(1)
    write_solution(path := tmp_path / "out.csv", lp, x=one / 3, y=one, z=-0.0 * one)
    assert path.read_text().splitlines() == [
        "kind,name,value,dual",
        "column,'=x,0.3333333333333333,0.0",
        'row,"a,""b",0.6666666666666666,1.0',
    ]
    write_solution(path, lp, farkas=-one)
    assert path.read_text().splitlines()[1:] == ['farkas,"a,""b",-1.0,']
    write_solution(path, lp, x=one, ray=4 * one)
    assert path.read_text().splitlines()[1::2] == ["column,'=x,1.0,", "ray,'=x,4.0,"]


def test_a_dash_is_standard_output(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    with atomic_write("-") as stream:
        stream.write("text")
    assert capfd.readouterr().out == "text" and not list(tmp_path.iterdir())
