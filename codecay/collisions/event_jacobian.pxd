from codecay.collisions.points cimport Values

cdef enum:
    MOST_LEGS = 5


cdef struct Leg:
    void* points
    bint goes_in
    # Of a shared leg:
    const int* index  # by run, its point
    Values values
    double* flux


cdef struct Events:
    # The first `shared` legs stay at one point for each run of events. The others have a point for each.
    int count, shared, runs
    const int* bounds  # of the runs
    const double* weights
    double reversible  # 1 if something is taken from each event: its way back, or else its classical rate
    bint excess
    Leg legs[MOST_LEGS]


cdef int differentiate(const Events* events, const double* reading, double factor, double* matrix,
                       int size) except 1
