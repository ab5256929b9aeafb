cdef class System:
    cdef readonly int size
    cdef public list blocks
    cdef double longest_step  # from the state that it was last given
    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept
    cdef int jacobian(self, double t, const double* y, const double* rate, const double* base, double* by_y,
                      double* by_rate) noexcept
    cdef void scales(self, const double* y, double* out) noexcept
    cdef double norm(self, const double* error, const double* scales) noexcept
    cdef double contrast(self, const double* error, const double* y, double least) noexcept
    cdef bint begin(self, double step) noexcept
    cdef bint slackened(self) noexcept
    cdef void smooth(self, double* error, const double* scales) noexcept
    cdef double clock(self, double t, const double* y) noexcept
    cdef bint admits(self, const double* y) noexcept
    cdef void project(self, double* y) noexcept
    cdef int difference(self, double t, const double* y, const double* rate, const double* base, int k,
                        double step, double* out) noexcept
    cdef double[::1] moved
