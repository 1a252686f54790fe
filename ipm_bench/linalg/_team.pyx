# distutils: language = c++
"""Threads that share out the parts of a task, quickly enough for tasks of some microseconds."""

cimport cython


cdef extern from "<thread>" nogil:
    """
    #define nap() std::this_thread::sleep_for(std::chrono::microseconds(100))
    """
    void pause "std::this_thread::yield"()
    void nap()

cdef int ALERT = 2000  # looks for work, about a millisecond's worth, before a helper begins to nap


@cython.final
cdef class Team:
    """The caller of ``run``, and up to ``size`` − 1 helpers that are inside ``serve``.

    Whoever is free takes the next part, so the caller never waits for a helper to wake. A result
    may depend on how a task is cut into parts only if that cut does not depend on ``size``.
    """

    def __init__(self, int size):
        self.size = size

    def serve(self):
        """Take parts until the team is dismissed."""
        cdef int idle = 0
        with nogil:
            while not self.dismissed.load():
                if self.take_part():
                    idle = 0
                elif idle < ALERT:
                    idle += 1
                    pause()
                else:
                    nap()

    def dismiss(self):
        self.dismissed.store(1)

    cdef void run(self, Task task, void* context, int parts) noexcept nogil:
        """Call ``task`` for each part. They are begun in their order."""
        cdef int part
        if self.size == 1 or parts == 1:
            for part in range(parts):
                task(context, part)
            return
        self.task, self.context, self.parts = task, context, parts
        self.unfinished.store(parts)
        self.unclaimed.store(parts)
        while self.unfinished.load():
            if not self.take_part():
                pause()

    cdef bint take_part(self) noexcept nogil:
        cdef int left = self.unclaimed.load()
        if left == 0:
            return False
        if self.unclaimed.compare_exchange_weak(left, left - 1):
            self.task(self.context, self.parts - left)
            self.unfinished.fetch_sub(1)
        return True
