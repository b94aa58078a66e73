"""Grows all ray paths one leg at a time, merging those that have the same legs in another order.

A state is a leg together with a key, the sum of the keys of all legs so far. It carries three rows over a grid
of slownesses: the delay time, the sum of thickness over vertical slowness, and a bound on the amplitude.
It lives while some continuation may still arrive in time and above the threshold. Cells in which it is already too
late or too far are cut off its rows. `rays/_bounds.py` makes the tables.
"""

from libc.stdint cimport uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

cdef enum:
    MOST_CELLS = 128
    DELAY = 0
    REACH = 1
    SIZE = 2


cdef struct State:
    int leg
    int head


cdef struct Edge:
    int parent
    int link


cdef struct Tip:
    uint64_t key
    int state
    int deepest
    int rows  # where they start
    int width


cdef struct End:
    uint64_t key
    int state
    int padding


cdef struct Buffer:
    char* data
    Py_ssize_t count
    Py_ssize_t capacity


cdef inline void* append(Buffer* buffer, Py_ssize_t size, Py_ssize_t count) except NULL nogil:
    """Room for `count` more items of `size` bytes."""
    cdef char* grown
    cdef Py_ssize_t capacity = (buffer.count + count) * 3 // 2 + 256
    if buffer.count + count >= buffer.capacity:
        grown = <char*>realloc(buffer.data, capacity * size)
        if not grown:
            with gil:
                raise MemoryError
        buffer.data, buffer.capacity = grown, capacity
    buffer.count += count
    return buffer.data + (buffer.count - count) * size


cdef class Search:
    """Leg 0 is the source. `advance` adds one leg to every path; when it returns 0, `export` gives the graph."""

    cdef const int[::1] first_exit, exit_leg, layer, probes, end_level
    cdef const unsigned char[::1] final
    cdef const uint64_t[::1] key
    cdef const float[:, ::1] gain, detour
    cdef const float[:, :, ::1] own, rest
    cdef const float[::1] slowness, least_reach
    cdef float distance, end, threshold
    cdef int cells, lowest_layer
    cdef Buffer states, edges, ends, tips, rows, new_tips, new_rows, table
    cdef readonly float earliest_dropped

    def __init__(self, legs, bounds, least_reach, double distance, double end, double threshold, bint track_dropped):
        self.first_exit, self.exit_leg, self.layer = legs.first_exit, legs.exit_leg, legs.layer
        self.final, self.key = legs.final, legs.key
        self.gain, self.own, self.rest, self.detour = bounds.gain, bounds.own, bounds.rest, bounds.detour
        self.slowness, self.least_reach, self.probes = bounds.slowness, least_reach, bounds.probes
        self.end_level, self.lowest_layer = legs.end_level, legs.lowest_layer
        # The slack covers single precision.
        self.distance, self.end, self.threshold = distance, end * (1 + 1e-4), threshold
        self.earliest_dropped = self.end if track_dropped else 0
        self.cells = self.slowness.shape[0]
        if self.cells > MOST_CELLS:
            raise ValueError("too many slowness cells")
        (<Tip*>append(&self.tips, sizeof(Tip), 1))[0] = Tip(0, -1, self.lowest_layer, 0, self.cells)
        cdef float* rows = <float*>append(&self.rows, sizeof(float), 3 * self.cells)
        for k in range(3 * self.cells):
            rows[k] = k >= SIZE * self.cells

    def __dealloc__(self):
        free(self.states.data)
        free(self.edges.data)
        free(self.ends.data)
        free(self.tips.data)
        free(self.rows.data)
        free(self.new_tips.data)
        free(self.new_rows.data)
        free(self.table.data)

    cdef bint in_time(self, const float* delay, int width, int leg, int deepest, float limit) noexcept nogil:
        """Whether a continuation may start by `limit`, be it as a head wave.

        No wave of a ray that goes down to layer D comes before p distance + delay(p), for any p up to the least
        slowness that it can touch. `probes[D]` counts those cells.
        """
        cdef int k, late, bottom = deepest
        cdef const float* rest = &self.rest[leg, DELAY, 0]
        cdef const float* slowness = &self.slowness[0]
        cdef const float* here = &self.detour[self.end_level[leg], 0]
        cdef const float* there
        cdef float distance = self.distance
        late = 0
        for k in range(min(self.probes[deepest], width)):
            late += slowness[k] * distance + delay[k] + rest[k] > limit
        while late and not self.final[leg] and bottom + 2 < self.probes.shape[0]:
            bottom += 1
            there = &self.detour[bottom + 1, 0]
            late = 0
            for k in range(min(self.probes[bottom], width)):
                late += slowness[k] * distance + delay[k] + 2 * there[k] - here[k] > limit
        return not late

    cdef int open_cells(self, const float* rows, int width, int leg, bint* strong) noexcept nogil:
        """One past the last cell that is neither too late nor too far, and whether the threshold is passed in any."""
        cdef int k, is_open, passed = 0, last = 0
        cdef const float* delay = &self.rest[leg, DELAY, 0]
        cdef const float* further = &self.rest[leg, REACH, 0]
        cdef const float* gain = &self.rest[leg, SIZE, 0]
        cdef const float* slowness = &self.slowness[0]
        cdef const float* least = &self.least_reach[0]
        cdef float reach, distance = self.distance, end = self.end, threshold = self.threshold
        for k in range(width):
            reach = rows[REACH * MOST_CELLS + k] + further[k]
            is_open = (slowness[k] * reach <= distance * <float>1.0001) & (
                slowness[k] * distance + rows[k] + delay[k] <= end
            )
            last = max(last, is_open * (k + 1))
            passed += is_open & (rows[SIZE * MOST_CELLS + k] * gain[k] > threshold * max(reach, least[k]))
        strong[0] = passed or not threshold
        return last

    cdef int* slot(self, uint64_t key, int leg) noexcept nogil:
        """Where the table holds, or should hold, the new tip of this key and leg. 0 is empty."""
        cdef int* table = <int*>self.table.data
        cdef Py_ssize_t mask = self.table.count - 1
        cdef Py_ssize_t index = (((key + <uint64_t>leg) * 0x9E3779B97F4A7C15ULL) >> 32) & mask
        cdef Tip* tip
        while table[index]:
            tip = <Tip*>self.new_tips.data + table[index] - 1
            if tip.key == key and (<State*>self.states.data)[tip.state].leg == leg:
                break
            index = (index + 1) & mask
        return &table[index]

    cdef int extend(self, Py_ssize_t index, int way) except -1 nogil:
        """Follow one exit from one tip."""
        cdef float[3 * MOST_CELLS] rows
        cdef Tip tip = (<Tip*>self.tips.data)[index]
        cdef int k, state, width = tip.width, leg = self.exit_leg[way], deepest = max(tip.deepest, self.layer[leg])
        cdef const float* before = <float*>self.rows.data + tip.rows
        cdef const float* delay = &self.own[leg, DELAY, 0]
        cdef const float* reach = &self.own[leg, REACH, 0]
        cdef const float* gain = &self.gain[way, 0]
        cdef float* kept
        cdef Tip* twin
        cdef bint strong
        cdef uint64_t key = tip.key + self.key[leg]
        for k in range(width):
            rows[k] = before[k] + delay[k]
            rows[REACH * MOST_CELLS + k] = before[REACH * width + k] + reach[k]
            # The floor keeps clear of subnormal numbers, which are slow.
            rows[SIZE * MOST_CELLS + k] = max(before[SIZE * width + k] * gain[k], <float>1e-15)
        # The first closed cell stays: it is the one that shows a ray to be late.
        width = min(width, (self.open_cells(rows, width, leg, &strong) + 8) & ~7)
        if not strong:
            while self.earliest_dropped > 1e-9 and self.in_time(rows, width, leg, deepest, self.earliest_dropped):
                self.earliest_dropped *= 0.995
            return 0
        if not self.in_time(rows, width, leg, deepest, self.end):
            return 0
        cdef int* place = self.slot(key, leg)
        if place[0]:
            twin = <Tip*>self.new_tips.data + place[0] - 1
            state, kept = twin.state, <float*>self.new_rows.data + twin.rows + SIZE * twin.width
            for k in range(min(width, twin.width)):
                kept[k] = min(kept[k] + rows[SIZE * MOST_CELLS + k], <float>1)
        else:
            state, width = self.states.count, 0 if self.final[leg] else width
            (<State*>append(&self.states, sizeof(State), 1))[0] = State(leg, -1)
            (<Tip*>append(&self.new_tips, sizeof(Tip), 1))[0] = Tip(key, state, deepest, self.new_rows.count, width)
            kept = <float*>append(&self.new_rows, sizeof(float), 3 * width)
            for k in range(3):
                memcpy(kept + k * width, &rows[k * MOST_CELLS], width * sizeof(float))
            place[0] = self.new_tips.count
            if self.final[leg]:
                (<End*>append(&self.ends, sizeof(End), 1))[0] = End(key, state, 0)
        if tip.state >= 0:
            (<Edge*>append(&self.edges, sizeof(Edge), 1))[0] = Edge(tip.state, (<State*>self.states.data)[state].head)
            (<State*>self.states.data)[state].head = self.edges.count - 1
        return 0

    def advance(self, Py_ssize_t most_states, Py_ssize_t most_bytes):
        """The number of states added, or -1 past a limit on all states or on the rows of the new ones."""
        cdef Py_ssize_t index, size = 64
        cdef int way, leg, state
        cdef bint too_many = False
        with nogil:
            while size < 2 * min(8 * self.tips.count, most_states + 8):
                size *= 2
            self.table.count = 0
            memset(append(&self.table, sizeof(int), size), 0, size * sizeof(int))
            self.new_tips.count = self.new_rows.count = 0
            for index in range(self.tips.count):
                state = (<Tip*>self.tips.data)[index].state
                leg = (<State*>self.states.data)[state].leg if state >= 0 else 0
                for way in range(self.first_exit[leg], self.first_exit[leg + 1]):
                    self.extend(index, way)
                too_many = self.states.count > most_states or 4 * self.new_rows.count > most_bytes
                if too_many:
                    break
            self.tips, self.new_tips = self.new_tips, self.tips
            self.rows, self.new_rows = self.new_rows, self.rows
        return -1 if too_many else self.tips.count

    def export(self):
        """Raw records: states (leg, first edge), edges (parent, next edge) and ends (key, state, padding)."""
        return (
            self.states.data[: self.states.count * sizeof(State)],
            self.edges.data[: self.edges.count * sizeof(Edge)],
            self.ends.data[: self.ends.count * sizeof(End)],
        )


def measure(const int[::1] states, const int[::1] leg_of, const int[::1] head, const int[::1] parent,
            const int[::1] channel, const double[::1] length, double[:, ::1] thickness, int[:, ::1] touched):
    """Along a path to each state, add up thickness[2 layer + shear] and widen the range of layers touched."""
    cdef Py_ssize_t row
    cdef int state, code, beyond
    with nogil:
        for row in range(states.shape[0]):
            state = states[row]
            while True:
                code = channel[state]
                thickness[row, 2 * (code >> 2) + (code & 1)] += length[leg_of[state]]
                if head[state] < 0:
                    break
                state = parent[head[state]]
                beyond = (channel[state] >> 2) + 1 - (channel[state] & 2)
                touched[row, 0] = min(touched[row, 0], max(beyond, 0))
                touched[row, 1] = max(touched[row, 1], beyond)
