"""Decodes the body of Netlib's compressed MPS: checksums, base-92 tokens and names."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t

from ipm_bench.formats._entry cimport Entry

import numpy as np

from ipm_bench.formats.deck import ENTRY
from ipm_bench.formats.text import LineError


cdef enum:
    GROUP = 71  # lines to a checksum line
    BASE = 92  # also the value of a character that is no digit
    HALF = 46
    LARGEST = 2147483647
    HIGH_PART = 100000000


cdef inline int digit_value(unsigned char c) noexcept nogil:
    if c < c'!' or c > c'~' or c == c':' or c == c'\\':
        return BASE
    return c - c'!' - (c > c':') - (c > c'\\')


cdef class Decoder:
    """Reads the sections in the file's order, from the line after the two lines of counts."""

    cdef const unsigned char[::1] text
    cdef Py_ssize_t position, end  # within the current line; ``end`` is its line feed
    cdef readonly int64_t line
    cdef int grouped
    cdef int[GROUP] sums
    cdef double[::1] table

    def __init__(self, const unsigned char[::1] text, Py_ssize_t start, int64_t lines_before):
        self.text, self.line = text, lines_before
        self.position = self.end = start - 1
        self.table = np.empty(0)

    def read_table(self, Py_ssize_t count):
        """Read the numbers that entries may refer to."""
        cdef double[::1] table = np.empty(count)
        cdef Py_ssize_t k
        for k in range(count):
            table[k] = self.number()
        self.table = table
        self.end_section()

    def read_rows(self, Py_ssize_t count):
        """The rows' types and names."""
        types, names = bytearray(), []
        for _ in range(count):
            self.next_data_line()
            if self.text[self.position] not in b"NELG":
                self.fail("a row's type is not N, E, L or G")
            types.append(self.text[self.position])
            self.position += 1
            names.append(self.rest_of_line())
        return bytes(types), names

    def read_entries(self, Py_ssize_t count, Py_ssize_t targets, bint bounds):
        """One section's entries, about ``targets`` rows or columns, and their owners' names."""
        result = np.empty(count, dtype=ENTRY)
        cdef Entry[::1] entries = result
        cdef list names = []
        cdef Py_ssize_t k
        cdef int64_t target, kind = 1
        cdef double value
        for k in range(count):
            while (target := self.index(self.first_digit())) == 0:
                names.append(self.rest_of_line())
            if bounds:
                kind, target = target, self.index(self.first_digit())
            if kind > 6 or not 1 <= target <= targets or not names:
                self.fail("an entry refers to a row, column or bound type that does not exist")
            value = self.number() if kind <= 3 else 0.0
            entries[k] = Entry(value, self.line, target - 1, len(names) - 1, kind - 1)
        self.end_section()
        return result, names

    def finish(self):
        """Check the last group of lines, and return the offset of what follows it."""
        while self.grouped and self.end + 1 < self.text.shape[0]:
            if self.text[self.end + 1] != c':':
                break
            self.next_body_line()
            if self.grouped == GROUP:
                self.check_group()
        if self.grouped:
            self.check_group()
        return self.end + 1

    cdef int end_section(self) except -1:
        if self.position < self.end:
            self.fail("a section holds more than the header counts")
        return 0

    cdef int next_line(self) except -1:
        if self.end + 1 >= self.text.shape[0]:
            self.fail("the emps data ends too early: is the file cut short?")
        self.position = self.end = self.end + 1
        while self.text[self.end] != c'\n':
            self.end += 1
        self.line += 1
        return 0

    cdef int next_body_line(self) except -1:
        cdef Py_ssize_t p
        cdef int total = 0
        if self.grouped == GROUP:
            self.check_group()
        self.next_line()
        for p in range(self.position, self.end):
            total = (total >> 1) + 16384 * (total & 1) + digit_value(self.text[p])
        self.sums[self.grouped] = total % BASE
        self.grouped += 1
        return 0

    cdef int next_data_line(self) except -1:
        self.next_body_line()
        while self.text[self.position] == c':':
            self.next_body_line()
        return 0

    cdef int check_group(self) except -1:
        self.next_line()
        if self.text[self.position] != c' ' or self.end - self.position <= self.grouped:
            raise LineError(self.line, "no emps checksum line here: lines were lost or added above")
        self.compare_sums(self.position + 1, self.line - self.grouped)
        self.position, self.grouped = self.end, 0
        return 0

    cdef int compare_sums(self, Py_ssize_t start, int64_t first_line) except -1:
        cdef int k
        for k in range(self.grouped):
            # The line feed is no digit, so this stops within the text.
            if digit_value(self.text[start + k]) != self.sums[k]:
                raise LineError(first_line + k, "wrong emps checksum: the file is damaged")
        return 0

    cdef str rest_of_line(self):
        cdef Py_ssize_t start = self.position
        self.position = self.end
        name = PyUnicode_DecodeUTF8(<const char*>&self.text[start], self.end - start, "replace")
        return name.strip()

    cdef int first_digit(self) except -1:
        while self.position == self.end:
            self.next_data_line()
        return self.digit()

    cdef int digit(self) except -1:
        cdef int value = digit_value(self.text[self.position])
        if value == BASE:
            self.fail("an emps token is cut short or holds a foreign character")
        self.position += 1
        return value

    cdef int64_t tail(self, int64_t value) except -1:
        cdef int d = 0
        while d < HALF:
            if value > LARGEST:
                self.fail("an emps integer is too large")
            d = self.digit()
            value = HALF * value + d % HALF
        return value

    cdef int64_t index(self, int d) except -1:
        if d >= HALF:
            self.fail("an emps index is expected, but a number stands here")
        return d - 23 if d >= 23 else self.tail(d)

    cdef double number(self) except? -1:
        cdef int d = self.first_digit(), kind = (d - HALF) % 23
        cdef int64_t k
        cdef double sign = -1 if d >= HALF + 23 else 1
        if d < HALF:
            k = self.index(d)
            if not 1 <= k <= self.table.shape[0]:
                self.fail("an entry refers to a number that is not in the table")
            return self.table[k - 1]
        if kind >= 17:
            return sign * (kind - 17)
        if kind >= 11:
            return sign * self.tail(kind - 11)
        return sign * self.decimal(kind + 1)

    cdef double decimal(self, int digits) except? -1:
        cdef int exponent = self.digit() - 50
        cdef int64_t high = 0, low = 0
        for _ in range(digits):
            if high >= HIGH_PART:
                low = BASE * low + self.digit()
            else:
                high = BASE * high + self.digit()
        # The low part starts with a 1 that guards its leading zeros.
        return float(f"{high}{str(low).removeprefix('1') if low else ''}e{exponent}")

    cdef int fail(self, str reason) except -1:
        """Blame a line of this group whose checksum is wrong, or else this line."""
        cdef Py_ssize_t p
        for p in range(self.end, self.text.shape[0] - 1):
            if self.text[p] == c'\n' and self.text[p + 1] == c' ':
                self.compare_sums(p + 2, self.line - self.grouped + 1)
                break
        raise LineError(self.line, reason)
