"""The sum, over all paths of a ray family, of radiation times coefficients times motion at the receiver.

A channel is 4 layer + 2 up + shear. Paths are those of the graph from `ray_search`: each state is a leg, with a
linked list of the legs that may come before it. A family is a run of `finals`, the legs that reach the receiver.
"""

from libc.math cimport M_PI
from libc.stdlib cimport calloc, free, malloc, realloc

from ray_complex cimport WIDTH, Lanes, add_product, fill, get, inverse, norm, number, pair, put, times
from ray_scattering cimport Medium, Points, Scattering, scatter, set_medium, set_point

cdef enum:
    SOURCES = 7  # DD, DS, SS, EX, VF, HF, SV
    RADIAL = 1  # The components are Z, R, T, P.
    TRANSVERSE = 2
    PRESSURE = 3
    ALL_SHEAR = 4  # Bit k of a step's origins: a path comes from first leg k. Bit k + 4: one with no P leg does.


cdef struct Step:
    int state
    int channel
    int origins
    int links_end


def coefficients(near, far, const double[::1] reference, const double[::1] offset, const double[::1] sheet,
                 number[:, :, ::1] out):
    """Fill out[point, incident P SV SH, reflected P, S, transmitted P, S]. A medium is (vp, vs, density)."""
    cdef double[3] one = near, two = far
    cdef Points points
    cdef Medium media[2]
    cdef Scattering result
    cdef Py_ssize_t first = 0, k, count = reference.shape[0]
    cdef int i, wave
    with nogil:
        while first < count:
            for i in range(WIDTH):
                k = min(first + i, count - 1)
                set_point(&points, i, reference[k], pair(offset[k], 0), sheet[k])
            set_medium(&media[0], one[0], one[1], one[2], &points)
            set_medium(&media[1], two[0], two[1], two[2], &points)
            scatter(&result, &media[0], &media[1], &points.p)
            for i in range(min(WIDTH, count - first)):
                for wave in range(4):
                    out[first + i, 0, wave] = get(&result.in_plane[0][wave], i)
                    out[first + i, 1, wave] = get(&result.in_plane[1][wave], i)
                    out[first + i, 2, wave] = get(&result.transverse[wave >> 1], i) if wave & 1 else 0
            first += WIDTH


cdef class Sums:
    """The working memory for the families of one graph; for one thread. `layers` has rows vp, vs, density."""

    cdef const double[:, ::1] layers
    cdef const int[::1] channel, head, parent, link, finals, family_first
    cdef Step* steps
    cdef int* links  # for each step in turn, the steps before it
    cdef int* step_of  # by state, counted from 1
    cdef Lanes* values
    cdef Medium* media  # the vacuum, then the layers
    cdef Scattering* sides  # by channel // 2
    cdef int step_count, link_count, capacity, family, origins, source_layer, first_side, last_side
    cdef Points points

    def __init__(self, layers, channel, head, parent, link, finals, family_first):
        self.layers, self.channel, self.head, self.parent, self.link = layers, channel, head, parent, link
        self.finals, self.family_first, self.family = finals, family_first, -1
        self.steps = <Step*>malloc((len(channel) + 1) * sizeof(Step))
        self.links = <int*>malloc((len(parent) + 1) * sizeof(int))
        self.step_of = <int*>calloc(len(channel) + 1, sizeof(int))
        self.media = <Medium*>malloc((len(layers) + 1) * sizeof(Medium))
        self.sides = <Scattering*>malloc(2 * len(layers) * sizeof(Scattering))
        if not (self.steps and self.links and self.step_of and self.media and self.sides):
            raise MemoryError

    def __dealloc__(self):
        free(self.steps)
        free(self.links)
        free(self.step_of)
        free(self.values)
        free(self.media)
        free(self.sides)

    cdef void visit(self, int state) noexcept nogil:
        """List the state's ancestors, then the state."""
        cdef int edge = self.head[state], channel = self.channel[state], origins = 0, before
        while edge >= 0:
            if not self.step_of[self.parent[edge]]:
                self.visit(self.parent[edge])
            edge = self.link[edge]
        edge = self.head[state]
        if edge < 0:
            origins = (1 + (1 << ALL_SHEAR)) << (channel & 3)
            self.source_layer = channel >> 2
        while edge >= 0:
            before = self.step_of[self.parent[edge]] - 1
            self.links[self.link_count] = before
            self.link_count += 1
            origins |= self.steps[before].origins
            self.first_side = min(self.first_side, self.steps[before].channel >> 1)
            self.last_side = max(self.last_side, self.steps[before].channel >> 1)
            edge = self.link[edge]
        self.steps[self.step_count] = Step(state, channel, origins if channel & 1 else origins & 15, self.link_count)
        self.step_count += 1
        self.step_of[state] = self.step_count

    cdef int choose(self, int family) except -1 nogil:
        cdef int k
        if family == self.family:
            return 0
        for k in range(self.step_count):
            self.step_of[self.steps[k].state] = 0
        self.family, self.step_count, self.link_count, self.origins = family, 0, 0, 0
        self.first_side, self.last_side = 2 * self.layers.shape[0], -1
        for k in range(self.family_first[family], self.family_first[family + 1]):
            self.visit(self.finals[k])
            self.origins |= self.steps[self.step_count - 1].origins
        if self.step_count > self.capacity:
            self.capacity = 2 * self.step_count
            self.values = <Lanes*>realloc(self.values, self.capacity * sizeof(Lanes))
            if not self.values:
                with gil:
                    raise MemoryError
        return 0

    cdef void set_coefficients(self) noexcept nogil:
        cdef int layer, side, count = self.layers.shape[0], top = self.source_layer, bottom = self.source_layer
        if self.last_side >= 0:
            top, bottom = (self.first_side >> 1) - 1, min((self.last_side >> 1) + 1, count - 1)
        if top < 0:
            set_medium(&self.media[0], self.layers[0, 0], 0, 0, &self.points)
        for layer in range(max(top, 0), bottom + 1):
            set_medium(
                &self.media[layer + 1], self.layers[layer, 0], self.layers[layer, 1], self.layers[layer, 2],
                &self.points,
            )
        for side in range(self.first_side, self.last_side + 1):
            layer = (side >> 1) + 1
            if side & 1 or layer < count:
                scatter(&self.sides[side], &self.media[layer], &self.media[layer + 1 - 2 * (side & 1)], &self.points.p)

    cdef inline Lanes* coefficient(self, int before, int after, bint transverse) noexcept nogil:
        cdef int onward = not (before ^ after) & 2
        if transverse:
            return &self.sides[before >> 1].transverse[onward]
        return &self.sides[before >> 1].in_plane[before & 1][2 * onward + (after & 1)]

    cdef void propagate(self, int origin) noexcept nogil:
        """Each step's sum of coefficient products over the paths from one first leg."""
        cdef int k, edge, before, first = 0, bit = 1 << origin
        cdef Lanes total
        cdef Step* step
        for k in range(self.step_count):
            step = &self.steps[k]
            if step.origins & bit:
                fill(&total, 1.0 if first == step.links_end else 0.0)
                for edge in range(first, step.links_end):
                    before = self.links[edge]
                    if self.steps[before].origins & bit:
                        add_product(
                            &total, &self.values[before],
                            self.coefficient(self.steps[before].channel, step.channel, origin >= ALL_SHEAR),
                        )
                self.values[k] = total
            first = step.links_end

    cdef void receive(self, int origin, Lanes* motion) noexcept nogil:
        """Z up, R, T and minus the vertical stress over s, summed over the last legs."""
        cdef int k, index, channel
        cdef Lanes factors[4]
        for k in range(4):
            fill(&motion[k], 0.0)
        for k in range(self.family_first[self.family], self.family_first[self.family + 1]):
            index = self.step_of[self.finals[k]] - 1
            if not self.steps[index].origins & (1 << origin):
                continue
            if origin >= ALL_SHEAR:
                fill(&factors[TRANSVERSE], 1.0)
                add_product(&motion[TRANSVERSE], &self.values[index], &factors[TRANSVERSE])
                continue
            channel = self.steps[index].channel
            polarise(factors, &self.media[(channel >> 2) + 1], channel, &self.points.p)
            add_product(&motion[0], &self.values[index], &factors[0])
            add_product(&motion[RADIAL], &self.values[index], &factors[RADIAL])
            add_product(&motion[PRESSURE], &self.values[index], &factors[PRESSURE])

    cdef int load(self, const int[::1] family, const double[::1] reference, const number[::1] offset,
                  const double[::1] sheet, Py_ssize_t first) except -1 nogil:
        """Prepare up to WIDTH points of one family, from `first` on, and return their number."""
        cdef int i, count = 1
        cdef Py_ssize_t k
        while count < WIDTH and first + count < family.shape[0] and family[first + count] == family[first]:
            count += 1
        for i in range(WIDTH):
            k = first + min(i, count - 1)
            set_point(&self.points, i, reference[k], offset[k], sheet[k])
        self.choose(family[first])
        self.set_coefficients()
        return count

    def evaluate(self, const int[::1] family, const double[::1] reference, const number[::1] offset,
                 const double[::1] sheet, const int[:, ::1] wanted, number[:, ::1] out):
        """Fill out[function, point]. Rows of `wanted` are a source and a component. Group points by family."""
        cdef Lanes radiation[SOURCES]
        cdef Lanes motion[4]
        cdef Lanes totals[SOURCES * 4]
        cdef Py_ssize_t first = 0
        cdef int i, k, count, origin, functions = wanted.shape[0], origins = 15
        for k in range(functions):
            origins |= 15 << ALL_SHEAR if wanted[k, 1] == TRANSVERSE else 0
        with nogil:
            while first < family.shape[0]:
                count = self.load(family, reference, offset, sheet, first)
                for k in range(functions):
                    fill(&totals[k], 0.0)
                for origin in range(8):
                    if self.origins & origins & (1 << origin):
                        self.propagate(origin)
                        self.receive(origin, motion)
                        radiate(radiation, &self.media[self.source_layer + 1], origin, &self.points.p)
                        for k in range(functions):
                            add_product(&totals[k], &radiation[wanted[k, 0]], &motion[wanted[k, 1]])
                for k in range(functions):
                    for i in range(count):
                        out[k, first + i] = get(&totals[k], i)
                first += count

    def size(self, int family):
        """The number of partial rays that a family is made of."""
        self.choose(family)
        return self.step_count

    def strongest_path(self, int family, double reference, double offset):
        """The states, in order, of the family's path with the largest product of coefficients."""
        cdef int i, k, edge, first = 0, last = -1
        cdef double size, best = -1
        for i in range(WIDTH):
            set_point(&self.points, i, reference, pair(offset, 0), 1.0)
        self.choose(family)
        self.set_coefficients()
        # Lane 0 holds the best squared product so far, and lane 1 the step that it came from.
        for k in range(self.step_count):
            self.values[k].re[0], self.values[k].re[1] = 1 if first == self.steps[k].links_end else -1, -1
            for edge in range(first, self.steps[k].links_end):
                i = self.links[edge]
                size = norm(get(self.coefficient(self.steps[i].channel, self.steps[k].channel, False), 0))
                size *= self.values[i].re[0]
                if size > self.values[k].re[0] or edge == first:
                    self.values[k].re[0], self.values[k].re[1] = size, i
            first = self.steps[k].links_end
        for k in range(self.family_first[family], self.family_first[family + 1]):
            i = self.step_of[self.finals[k]] - 1
            if self.values[i].re[0] > best or last < 0:
                best, last = self.values[i].re[0], i
        path = []
        while last >= 0:
            path.append(self.steps[last].state)
            last = <int>self.values[last].re[1]
        return path[::-1]


cdef inline void polarise(Lanes* out, const Medium* medium, int channel, const Lanes* slowness) noexcept nogil:
    cdef int i
    cdef double down = -1.0 if channel & 2 else 1.0, vp = medium.vp, vs = medium.vs, density = medium.density
    cdef number p
    if channel & 1:
        for i in range(WIDTH):
            p = get(slowness, i)
            put(&out[0], i, times(down * vs, p))
            put(&out[RADIAL], i, get(&medium.cosine, i))
            put(&out[PRESSURE], i, times(-2 * density * vs * vs, p * get(&medium.cosine, i)))
    else:
        for i in range(WIDTH):
            p = get(slowness, i)
            put(&out[0], i, times(-down * vp, get(&medium.eta, i)))
            put(&out[RADIAL], i, times(vp, p))
            put(&out[PRESSURE], i, times(density * vp, pair(1, 0) - times(2 * vs * vs, p * p)))


cdef inline void radiate(Lanes* out, const Medium* medium, int origin, const Lanes* slowness) noexcept nogil:
    """Weyl's integral for the whole space: a force f gives f.e / (4 pi density v**2 eta) and a moment e.M.n."""
    cdef Lanes result[SOURCES]
    cdef Lanes motion[4]
    cdef int i
    cdef bint shear = origin & 1
    cdef double down = -1.0 if origin & 2 else 1.0, velocity = medium.vs if shear else medium.vp
    cdef double to_eta = 1.0 / velocity if shear else 1.0, scale = 0.25 / (M_PI * medium.density * velocity * velocity)
    cdef double in_plane = 1.0 if origin < ALL_SHEAR else 0.0, explosion = 0.0 if shear else 1.0 / velocity
    cdef double poloidal = in_plane * down / velocity if shear else 0.0
    cdef const Lanes* vertical = &medium.cosine if shear else &medium.eta
    cdef number p, eta, size, along, below
    polarise(motion, medium, origin & 3, slowness)
    for i in range(WIDTH):
        p, eta = get(slowness, i), times(to_eta, get(vertical, i))
        size = times(scale, inverse(eta))
        # SH has the weights of a horizontal unit vector, less a sign from the azimuthal patterns of T.
        along = (times(in_plane, get(&motion[RADIAL], i)) + pair(in_plane - 1, 0)) * size
        below = times(-in_plane, get(&motion[0], i) * size)
        eta = times(down, eta)
        put(&result[0], i, times(2, below * eta) - along * p)
        put(&result[1], i, along * eta + below * p)
        put(&result[2], i, along * p)
        put(&result[3], i, times(explosion, size))
        put(&result[4], i, below)
        put(&result[5], i, along)
        put(&result[6], i, times(poloidal, size))
    for i in range(SOURCES):
        out[i] = result[i]
