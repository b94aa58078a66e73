"""Responses of a layered earth to point sources, against frequency and wavenumber.

By reciprocity, unit forces act at the receiver, and each source reads the displacement and strain that they
cause at its own depth. So one sweep from below and one from above serve any number of source depths.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from propagator_algebra cimport (
    LANES, Complex, Lanes, Matrix, MatrixLanes, add, dot, get, get_matrix, get_symmetric, matrix, matrix_sum,
    mirrored, mul, neg, number, product, put, put_matrix, reciprocal, scale, sub, symmetric_inverse,
)
from propagator_layers cimport (
    Medium, Plane, Sweep, cross_fluid, cross_solid, enter_fluid, enter_solid, leave_sea_floor, start_in_fluid,
    start_in_solid,
)

# A row of the result is a source kind plus a receiver offset. seistools/wavenumber/_rows.py mirrors this.
cdef enum:
    DD = 0
    DS = 1
    SS = 2
    EX = 3
    VF = 4
    HF = 5
    HORIZONTAL = 0
    VERTICAL = 6
    STRESS = 12
    DS_MINUS = 18
    SS_MINUS = 19
    HF_MINUS = 20
    ROWS = 21


# The slabs on one side of the receiver, nearest first. A source lies on the far face of its slab.
cdef struct Side:
    int count
    const int* layer
    const double* thickness
    const int* source  # index in the result, or -1
    int last_source  # the farthest slab with a source, or -1
    int reach  # the slab that acts as a half-space, or `count` for the free surface


cdef struct Field:
    double k[LANES]
    Plane plane
    MatrixLanes below
    MatrixLanes above  # with z up
    Lanes sh_below
    Lanes sh_above
    MatrixLanes motion  # rows U and W here; columns for the horizontal and the vertical receiver
    Lanes sh_motion
    Lanes stress_weight[2]  # the receiver's vertical stress from its two components
    Lanes rows[ROWS]


cdef struct Result:
    double* start
    const int* slot
    const double* sh_weight
    Py_ssize_t slot_stride
    Py_ssize_t source_stride
    Py_ssize_t part_stride


cdef Medium _medium(Complex omega, Complex vp, Complex vs, double density, double sh_density) noexcept nogil:
    cdef Medium m
    cdef Complex omega2 = mul(omega, omega), vp2 = mul(vp, vp), vs2 = mul(vs, vs)
    memset(&m, 0, sizeof(Medium))
    m.fluid = vs.re == 0.0
    m.ka2 = mul(omega2, reciprocal(vp2))
    m.over_modulus = reciprocal(scale(vp2, density))
    m.inertia = scale(omega2, density)
    m.over_inertia = reciprocal(m.inertia)
    if not m.fluid:
        m.kb2 = mul(omega2, reciprocal(vs2))
        m.over_kb2 = reciprocal(m.kb2)
        m.rigidity = scale(vs2, density)
        m.sh_rigidity = scale(vs2, sh_density)
        m.over_rigidity = reciprocal(m.rigidity)
        m.ratio = mul(vs2, reciprocal(vp2))
    return m


cdef inline double _decay_rate(double k, Complex body_k2) noexcept nogil:
    cdef double x = k * k - body_k2.re
    return sqrt(0.5 * (sqrt(x * x + body_k2.im * body_k2.im) + x))


cdef void _find_reach(Side* side, const Medium* media, double k, double negligible) noexcept nogil:
    """Leave out what lies so far past the sources that its echo is below exp(-negligible)."""
    cdef const Medium* m
    cdef double rate, total = 0.0
    side.reach = side.last_source + 1
    while side.reach < side.count and side.thickness[side.reach] < INFINITY:
        m = &media[side.layer[side.reach]]
        rate = _decay_rate(k, m.ka2)
        if not m.fluid:
            rate = min(rate, _decay_rate(k, m.kb2))
        total += 2.0 * rate * side.thickness[side.reach]
        if total > negligible:
            return
        side.reach += 1


cdef void _sweep(Sweep* s, const Side* side, const Medium* media, Plane* saved) noexcept nogil:
    """Carry the stiffness in to the receiver, and save the state at each source."""
    cdef int i, j, layer = -1
    cdef bint on_solid = False
    cdef const Medium* m
    if side.reach == side.count:
        memset(&s.plane, 0, sizeof(Plane))
    for j in range(min(side.reach, side.count - 1), -1, -1):
        m = &media[side.layer[j]]
        if side.layer[j] != layer:
            layer = side.layer[j]
            if m.fluid:
                enter_fluid(s, m[0])
            else:
                enter_solid(s, m[0])
        if j == side.reach:
            if m.fluid:
                start_in_fluid(s)
            else:
                start_in_solid(s, m[0])
            on_solid = not m.fluid
            continue
        if m.fluid and on_solid:
            leave_sea_floor(s)
        on_solid = not m.fluid
        if side.source[j] >= 0:
            saved[side.source[j]] = s.plane
            memset(&s.plane.transfer, 0, sizeof(MatrixLanes))
            for i in range(LANES):
                s.plane.transfer.m11.re[i] = 1.0
                s.plane.transfer.m22.re[i] = 1.0
                put(&s.plane.sh_transfer, i, number(1.0, 0.0))
        if m.fluid:
            cross_fluid(s, side.thickness[j])
        elif side.thickness[j] > 0.0:
            cross_solid(s, m[0], side.thickness[j], j <= side.last_source)


cdef void _load_receiver(Field* f, Medium m, bint upwards) noexcept nogil:
    """The motion next to the receiver under its unit forces, on the side of the sources."""
    cdef int i
    cdef Matrix g
    cdef Complex w, zero = number(0.0, 0.0)
    # The receiver lies on the side away from the sources, so that side's stiffness gives its stress.
    cdef const MatrixLanes* behind = &f.below if upwards else &f.above
    cdef double sign = -1.0 if upwards else 1.0
    f.stress_weight[0] = behind.m12
    f.stress_weight[1] = behind.m22
    for i in range(LANES):
        put(&f.stress_weight[0], i, neg(get(&f.stress_weight[0], i)))
        put(&f.stress_weight[1], i, scale(get(&f.stress_weight[1], i), sign))
    if m.fluid:
        for i in range(LANES):
            w = reciprocal(add(get(&f.below.m22, i), get(&f.above.m22, i)))
            g = matrix(zero, zero, mul(mul(w, get(&f.stress_weight[1], i)), scale(m.over_inertia, -f.k[i])), w)
            put_matrix(&f.motion, i, matrix(zero, zero, scale(g.m21, sign), scale(w, sign)))
            put(&f.sh_motion, i, zero)
        return
    for i in range(LANES):
        g = symmetric_inverse(matrix_sum(get_symmetric(&f.below, i), mirrored(get_symmetric(&f.above, i))))
        put_matrix(&f.motion, i, matrix(g.m11, g.m12, scale(g.m21, sign), scale(g.m22, sign)))
        put(&f.sh_motion, i, reciprocal(add(get(&f.sh_below, i), get(&f.sh_above, i))))


cdef inline void _excite(
    Field* f, int i, int offset, Complex u, Complex w, Medium m, double sign, bint fluid
) noexcept nogil:
    """What each kind of source draws from the motion (u, w). `sign` is -1 where z points up."""
    cdef double k = f.k[i]
    cdef Matrix y = get_symmetric(&f.plane.stiffness, i)
    cdef Complex shear, normal = neg(dot(y.m12, u, y.m22, w))
    if fluid:
        u = scale(mul(normal, m.over_inertia), -k)
        shear = scale(w, 2.0 * k)
    else:
        shear = neg(mul(dot(y.m11, u, y.m12, w), m.over_rigidity))
    cdef Complex dilatation = mul(sub(normal, mul(scale(m.rigidity, 2.0 * k), u)), m.over_modulus)
    put(&f.rows[offset + DD], i, add(scale(dilatation, 2.0), scale(u, 3.0 * k)))
    put(&f.rows[offset + DS], i, scale(shear, sign))
    put(&f.rows[offset + SS], i, scale(u, k))
    put(&f.rows[offset + EX], i, dilatation)
    put(&f.rows[offset + VF], i, scale(w, sign))
    put(&f.rows[offset + HF], i, u)


cdef inline void _mix(Field* f, int i, int row, int minus_row, Complex sh) noexcept nogil:
    cdef Complex sv = get(&f.rows[row], i)
    put(&f.rows[row], i, add(sv, sh))
    put(&f.rows[minus_row], i, sub(sv, sh))


cdef void _fill_rows(Field* f, Medium m, double sign, double sh_weight, bint with_stress) noexcept nogil:
    cdef int i, kind
    cdef Complex v, slope = number(0.0, 0.0)
    if m.fluid:
        for i in range(LANES):
            _excite(f, i, HORIZONTAL, get(&f.motion.m11, i), get(&f.motion.m21, i), m, sign, True)
            _excite(f, i, VERTICAL, get(&f.motion.m12, i), get(&f.motion.m22, i), m, sign, True)
    else:
        slope = scale(reciprocal(m.sh_rigidity), -sign)
        for i in range(LANES):
            _excite(f, i, HORIZONTAL, get(&f.motion.m11, i), get(&f.motion.m21, i), m, sign, False)
            _excite(f, i, VERTICAL, get(&f.motion.m12, i), get(&f.motion.m22, i), m, sign, False)
    if with_stress:
        for kind in range(6):
            for i in range(LANES):
                v = dot(
                    get(&f.stress_weight[0], i),
                    get(&f.rows[HORIZONTAL + kind], i),
                    get(&f.stress_weight[1], i),
                    get(&f.rows[VERTICAL + kind], i),
                )
                put(&f.rows[STRESS + kind], i, v)
    for i in range(LANES):
        v = scale(get(&f.sh_motion, i), sh_weight)
        _mix(f, i, DS, DS_MINUS, mul(mul(v, get(&f.plane.sh_stiffness, i)), slope))
        _mix(f, i, SS, SS_MINUS, scale(v, f.k[i]))
        _mix(f, i, HF, HF_MINUS, v)


cdef void _spread(
    Field* f, const Side* side, const Medium* media, const Plane* saved, double sign, const Result* result
) noexcept nogil:
    """Follow the motion out from the receiver, whose transfer is in `f.plane`, and write each source's rows."""
    cdef int i, j, row, source
    cdef double* target
    cdef bint with_stress = False
    for row in range(STRESS, STRESS + 6):
        with_stress |= result.slot[row] >= 0
    for j in range(side.last_source + 1):
        source = side.source[j]
        if source < 0:
            continue
        for i in range(LANES):
            put_matrix(&f.motion, i, product(get_matrix(&f.plane.transfer, i), get_matrix(&f.motion, i)))
            put(&f.sh_motion, i, mul(get(&f.plane.sh_transfer, i), get(&f.sh_motion, i)))
        f.plane = saved[source]
        _fill_rows(f, media[side.layer[j]], sign, result.sh_weight[source], with_stress)
        for row in range(ROWS):
            if result.slot[row] >= 0:
                target = result.start + result.slot[row] * result.slot_stride + source * result.source_stride
                memcpy(target, f.rows[row].re, LANES * sizeof(double))
                memcpy(target + result.part_stride, f.rows[row].im, LANES * sizeof(double))


cdef Side _side(const int[::1] layer, const double[::1] thickness, const int[::1] source):
    cdef Side side
    cdef int j
    side.count = layer.shape[0]
    side.layer = &layer[0]
    side.thickness = &thickness[0]
    side.source = &source[0]
    side.last_source = -1
    side.reach = 0
    for j in range(side.count):
        if source[j] >= 0:
            side.last_source = j
    return side


def respond(
    const double[:, ::1] k,
    const double[:, ::1] omega,
    const double[:, ::1] vp,
    const double[:, ::1] vs,
    const double[::1] density,
    const double[::1] sh_density,
    tuple slabs_below,
    tuple slabs_above,
    const double[::1] sh_weight,
    const int[::1] slot,
    double negligible,
    double[:, :, :, :, ::1] out,
):
    """Fill out[slot, source, frequency, real or imaginary, k] for every row that has a slot.

    k has one row, or one for each frequency; it rises and holds whole blocks. Complex inputs come as pairs of
    doubles, with frequency first. Each side is (layer, thickness, source), and the last slab below is infinite.
    """
    cdef Side below = _side(slabs_below[0], slabs_below[1], slabs_below[2])
    cdef Side above = _side(slabs_above[0], slabs_above[1], slabs_above[2])
    cdef Py_ssize_t frequency, block, layer
    cdef Sweep down, up
    cdef Field f
    cdef Result result
    cdef Medium* media = <Medium*>malloc(density.shape[0] * sizeof(Medium))
    cdef Plane* saved = <Plane*>malloc(out.shape[1] * sizeof(Plane))
    if media == NULL or saved == NULL:
        free(media)
        free(saved)
        raise MemoryError
    result.slot = &slot[0]
    result.sh_weight = &sh_weight[0]
    result.slot_stride = out.strides[0] // sizeof(double)
    result.source_stride = out.strides[1] // sizeof(double)
    result.part_stride = out.strides[3] // sizeof(double)
    with nogil:
        memset(&down, 0, sizeof(Sweep))
        memset(&up, 0, sizeof(Sweep))
        for frequency in range(omega.shape[0]):
            for layer in range(density.shape[0]):
                media[layer] = _medium(
                    number(omega[frequency, 0], omega[frequency, 1]),
                    number(vp[frequency, 2 * layer], vp[frequency, 2 * layer + 1]),
                    number(vs[frequency, 2 * layer], vs[frequency, 2 * layer + 1]),
                    density[layer],
                    sh_density[layer],
                )
            for block in range(k.shape[1] // LANES):
                memcpy(f.k, &k[frequency % k.shape[0], block * LANES], LANES * sizeof(double))
                memcpy(down.k, f.k, LANES * sizeof(double))
                memcpy(up.k, f.k, LANES * sizeof(double))
                if block % 4 == 0:  # the reach only shrinks as k grows
                    _find_reach(&below, media, f.k[0], negligible)
                    _find_reach(&above, media, f.k[0], negligible)
                _sweep(&down, &below, media, saved)
                _sweep(&up, &above, media, saved)
                f.below = down.plane.stiffness
                f.sh_below = down.plane.sh_stiffness
                f.above = up.plane.stiffness
                f.sh_above = up.plane.sh_stiffness
                result.start = &out[0, 0, frequency, 0, block * LANES]
                if below.last_source >= 0:
                    f.plane = down.plane
                    _load_receiver(&f, media[below.layer[0]], False)
                    _spread(&f, &below, media, saved, 1.0, &result)
                if above.last_source >= 0:
                    f.plane = up.plane
                    _load_receiver(&f, media[below.layer[0]], True)
                    _spread(&f, &above, media, saved, -1.0, &result)
    free(media)
    free(saved)
