"""Netlib's compressed MPS."""

import gzip

import pytest
from numpy import inf

from ipm_bench.formats import read_file
from ipm_bench.model import InputError, InputWarning


def test_every_kind_of_token(read, emps, packed_sample):
    lp = read(emps(*packed_sample))
    assert (lp.row_names, lp.column_names) == (["DAY 1"], ["X", "Y"])
    assert (lp.c.tolist(), lp.A.toarray().tolist()) == ([2, -0.3], [[0.3, 1]])
    assert (*lp.row_lower, *lp.row_upper) == (46, 50)
    assert (lp.lower.tolist(), lp.upper.tolist()) == ([0, -inf], [5, inf])


@pytest.mark.parametrize("remarks", [1, 58, 59, 60, 71, 130, 200])
@pytest.mark.parametrize("position", [0, 4, 12])
def test_checksum_lines_fall_anywhere(read, emps, packed_sample, assert_same, remarks, position):
    counts, body = packed_sample
    longer = body[:position] + [":remark"] * remarks + body[position:]
    assert_same(read(emps(counts, longer)), read(emps(counts, body)))


def test_mail_headers_trailing_blanks_crlf_and_gzip(read, emps, packed_sample, assert_same):
    text = emps(*packed_sample)
    mailed = f"From netlib\n1 2 3\n{text}the end\n".replace("\n", " \t\r\n")
    assert_same(read(gzip.compress(mailed.encode())), read(text))


def test_a_change_to_any_line_fails_its_checksum(read, emps, packed_sample):
    lines = emps(*packed_sample).split("\n")
    for k in range(4, len(lines) - 2):
        damaged = [*lines[:k], lines[k][:-1] + chr(ord(lines[k][-1]) + 1), *lines[k + 1 :]]
        with pytest.raises(InputError, match=f"line {k + 1}: wrong emps checksum"):
            read("\n".join(damaged))


def test_a_file_cut_anywhere_is_refused(read, emps, packed_sample):
    text = emps(*packed_sample)
    for length in range(len(text) - 1):
        with pytest.raises(InputError):
            read(text[:length])


def test_counts_cannot_claim_memory(read, emps, packed_sample):
    with pytest.raises(InputError, match="counts more than the file holds"):
        read(emps(["2 2 2 99999999999 1 1 1 1", "1 2 1"], packed_sample[1]))


def test_a_second_problem_is_ignored_aloud(read, emps, packed_sample):
    with pytest.warns(InputWarning, match="only the first"):
        assert read(2 * emps(*packed_sample)).columns == 2


def test_files_equal_their_expansions_by_netlibs_program(shared, assert_same):
    files = sorted((shared / "cases/emps").glob("*.emps"))
    assert files
    for path in files:
        assert_same(read_file(path), read_file(path.with_suffix(".mps")))
