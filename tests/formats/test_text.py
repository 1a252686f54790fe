"""Compression, encodings, line ends and limits."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from ipm_bench.formats import instance_name, read_text, text
from ipm_bench.model import InputError


def zipped(data, names=("inner.mps",)):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("inner.mps")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zipped]


@pytest.mark.parametrize("pack", [bytes, *PACKERS, lambda data: gzip.compress(bz2.compress(data))])
def test_compression_is_told_by_content(read, sample, assert_same, pack):
    assert_same(read(pack(sample.encode("utf-16")), "misnamed.dat.xz"), read(sample))


@pytest.mark.parametrize("pack", PACKERS)
def test_a_damaged_archive_is_refused_even_past_endata(read, sample, pack):
    with pytest.raises(InputError, match="damaged or cut short"):
        read(pack(sample.encode())[:-4])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"],
)
def test_encodings_and_line_ends(tmp_path, monkeypatch, sample, encoding, end):
    monkeypatch.setattr(text, "_CHUNK", 7)  # so that chunks split characters and line ends
    (path := tmp_path / "file").write_bytes(sample.replace("\n", end).encode(encoding))
    assert read_text(path) == sample


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"NAME\n\x7fELF\0\0", "line 2: a zero byte"),
        ("NAME\n".encode("utf-16")[:-1], "UTF-16"),
        (b"\x28\xb5\x2f\xfd....", "Zstandard"),
        (tarred(b"NAME"), "tar archive"),
        (zipped(b"NAME", ["a", "b"]), "zip archive of 2 files"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"NAME")))), "limit of 3"),
        (b"NAME\n*" + b"x" * text.MAX_LINE + b"\n", "line 2: .* limit of 1 MiB"),
    ],
    ids=range(7),
)
def test_what_is_not_text_is_named(read, content, cause):
    with pytest.raises(InputError, match=f"lp.mps.*{cause}"):
        read(content)


def test_a_line_at_the_limit_is_read(read, sample):
    assert read("*" * text.MAX_LINE + "\n" + sample).rows == 3


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit(tmp_path, pack):
    (path := tmp_path / "file").write_bytes(pack(b"a\n" * 1024))
    assert len(read_text(path, 2048)) == 2048
    with pytest.raises(InputError, match="limit of 1 KiB"):
        read_text(path, 1024)


def test_a_bomb_is_refused_long_before_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(text, "ANY_EXPANSION", 1 << 20)
    with pytest.raises(InputError, match="limit of 250 times its size"):
        read(gzip.compress(b"\n" * (4 << 20)))


def test_a_bomb_is_refused_before_it_is_parsed(read, monkeypatch):
    monkeypatch.setattr(text, "ANY_EXPANSION", 1 << 20)
    with pytest.raises(InputError, match="limit of 250 times its size"):
        read(bz2.compress(b"not MPS\n" + b"\n" * (4 << 20)))


def test_a_small_file_may_expand_by_any_factor(read, sample, assert_same):
    assert_same(read(bz2.compress(b"\n" * (1 << 20) + sample.encode())), read(sample))


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match=f"{path.name}: cannot be read"):
            read_text(path)


@pytest.mark.parametrize(
    ("file", "name"),
    [("pilot.ja.mps.xz", "pilot.ja"), ("pilot.ja", "pilot.ja"), ("AFIRO.MPS.GZ", "AFIRO")],
)
def test_only_known_suffixes_leave_a_name(tmp_path, file, name):
    assert instance_name(tmp_path / file) == name
