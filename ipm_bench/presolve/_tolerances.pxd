# The thresholds of all rules. Cython has no floating-point constants that modules can share.
cdef extern from *:
    """
    #define ROUND_OFF 1e-14
    #define CANCELLED 1e-13
    #define THIN 1e-12
    #define MARGIN 1e-13
    #define AMBIGUOUS 1e-5
    #define NEGLIGIBLE 1e-9
    #define FEASIBLE 1e-7
    #define PIVOT 1e-2
    #define FAR 1e3
    #define REMOTE 1e7
    #define LARGEST 1e25
    """
    const double ROUND_OFF  # the error of a computed sum, over the magnitude of its terms
    const double CANCELLED  # a coefficient or cost that shrinks by this factor is zero
    const double AMBIGUOUS  # and one that shrinks by this factor may be, in data of few digits
    const double THIN  # a ray gains at least this share of the costs that went into it
    const double MARGIN  # the share of a reduced cost that postsolve leaves on its safe side
    const double NEGLIGIBLE  # the relative change that a reduction may make to a bound
    const double FEASIBLE  # the violation of a row or of a cost, in its units, that proves nothing
    const double PIVOT  # the least ratio of a pivot to the largest entry of its line
    const double FAR  # a bound or side does not stand in for one this many times smaller
    const double REMOTE  # moving a value of this size into the other rows would drown their digits
    const double LARGEST  # no rule makes a larger bound or value, so that none overflows
