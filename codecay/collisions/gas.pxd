cdef double thermal_kinetic(double mass, double T) noexcept nogil
cdef double thermal_volume(double mass, double T) noexcept nogil
cdef double thermal_temperature(double mass, double kinetic) noexcept nogil
