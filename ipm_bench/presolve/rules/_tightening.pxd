from ipm_bench.presolve._activity cimport Estimate
from ipm_bench.presolve._problem cimport Problem


cdef int tighten(Problem p, int i, int j, double side, Estimate bound) except -1 nogil
