cdef struct Gas:
    double mass
    double g
    double b  # 1 / T
    double f  # the occupation at rest


cdef struct Flow:
    double events     # per volume and time
    double energy[4]  # kinetic energy of each leg, in the order written, summed over those events
    double coupling   # elastic: heat into leg 1, over b1 - b2


cdef class Reaction:
    cdef int legs[4]  # species; -1 for none
    cdef double mass[4]
    cdef double strength
    cdef bint elastic
    cdef void flows(self, const Gas* gases, const Gas* plasma, Flow* forward, Flow* backward) noexcept
