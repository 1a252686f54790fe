from libc.stdint cimport int8_t, int32_t, int64_t


# The layout of deck.ENTRY.
cdef packed struct Entry:
    double value
    int64_t line
    int32_t target
    int32_t owner
    int8_t kind
