// Number types for the mode kernels. A Pack is one SIMD register of doubles, and a Dual carries an exact
// derivative beside a value, so one recursion written in Cython yields values and derivatives for all lanes.
#pragma once
#include <cmath>
#include <cstring>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

#if !defined(__GNUC__)
#define PACK_WIDTH 1
#define PACK_INLINE inline
typedef double PackLanes;
#else
#if defined(__AVX512F__)
#define PACK_WIDTH 8
#elif defined(__AVX2__)
#define PACK_WIDTH 4
#else
#define PACK_WIDTH 2
#endif
#define PACK_INLINE inline __attribute__((always_inline))
typedef double PackLanes __attribute__((vector_size(8 * PACK_WIDTH)));
#endif

struct Pack {
    PackLanes lanes;
};

PACK_INLINE Pack splat(double x) { return {x - PackLanes{}}; }
PACK_INLINE Pack load(const double* from) { Pack x; std::memcpy(&x, from, sizeof x); return x; }
PACK_INLINE void store(double* to, Pack x) { std::memcpy(to, &x, sizeof x); }
PACK_INLINE Pack operator-(Pack a) { return {-a.lanes}; }

#define PACK_OPERATOR(op) \
    PACK_INLINE Pack operator op(Pack a, Pack b) { return {a.lanes op b.lanes}; } \
    PACK_INLINE Pack operator op(Pack a, double b) { return {a.lanes op b}; } \
    PACK_INLINE Pack operator op(double a, Pack b) { return {a op b.lanes}; }
PACK_OPERATOR(+)
PACK_OPERATOR(-)
PACK_OPERATOR(*)

PACK_INLINE Pack inverse(Pack x) { return {1.0 / x.lanes}; }
PACK_INLINE Pack where_positive(Pack test, Pack a, Pack b) { return {test.lanes > 0.0 ? a.lanes : b.lanes}; }
PACK_INLINE Pack larger(Pack a, Pack b) { return {a.lanes > b.lanes ? a.lanes : b.lanes}; }

#if defined(__AVX512F__)
PACK_INLINE Pack root(Pack x) { return {_mm512_sqrt_pd(x.lanes)}; }
PACK_INLINE bool any_positive(Pack x) { return _mm512_cmp_pd_mask(x.lanes, PackLanes{}, _CMP_GT_OQ); }
#elif defined(__AVX2__)
PACK_INLINE Pack root(Pack x) { return {_mm256_sqrt_pd(x.lanes)}; }
PACK_INLINE bool any_positive(Pack x) { return _mm256_movemask_pd(_mm256_cmp_pd(x.lanes, PackLanes{}, _CMP_GT_OQ)); }
#else
PACK_INLINE Pack root(Pack x) {
    double lanes[PACK_WIDTH];
    store(lanes, x);
    for (double& lane : lanes) lane = std::sqrt(lane);
    return load(lanes);
}
PACK_INLINE bool any_positive(Pack x) {
    double lanes[PACK_WIDTH];
    bool found = false;
    store(lanes, x);
    for (double lane : lanes) found |= lane > 0;
    return found;
}
#endif

PACK_INLINE Pack plain(Pack x) { return x; }
PACK_INLINE Pack constant(Pack, Pack x) { return x; }
PACK_INLINE Pack compose(Pack, Pack f, Pack, Pack) { return f; }

template <class T>
struct Dual {
    T value, change;
};
typedef Dual<Pack> Dual1;
typedef Dual<Dual1> Dual2;

#define DUAL template <class T> PACK_INLINE Dual<T>
#define ARG const Dual<T>&
DUAL dual(const T& value, const T& change) { return {value, change}; }
DUAL operator-(ARG a) { return {-a.value, -a.change}; }
DUAL operator+(ARG a, ARG b) { return {a.value + b.value, a.change + b.change}; }
DUAL operator-(ARG a, ARG b) { return {a.value - b.value, a.change - b.change}; }
DUAL operator*(ARG a, ARG b) { return {a.value * b.value, a.value * b.change + a.change * b.value}; }
DUAL operator+(ARG a, double b) { return {a.value + b, a.change}; }
DUAL operator+(double a, ARG b) { return {a + b.value, b.change}; }
DUAL operator-(ARG a, double b) { return {a.value - b, a.change}; }
DUAL operator-(double a, ARG b) { return {a - b.value, -b.change}; }
DUAL operator*(ARG a, double b) { return {a.value * b, a.change * b}; }
DUAL operator*(double a, ARG b) { return b * a; }
DUAL operator*(ARG a, Pack b) { return {a.value * b, a.change * b}; }
DUAL where_positive(Pack test, ARG a, ARG b) {
    return {where_positive(test, a.value, b.value), where_positive(test, a.change, b.change)};
}
template <class T> PACK_INLINE Pack plain(ARG x) { return plain(x.value); }

// x as a number of the same type as `like`, with no derivative.
DUAL constant(ARG like, Pack x) { return {constant(like.value, x), constant(like.value, splat(0))}; }

// A function of x, given its value and first two derivatives at plain(x).
DUAL compose(ARG x, Pack f, Pack slope, Pack bend) {
    return {compose(x.value, f, slope, bend), compose(x.value, slope, bend, splat(0)) * x.change};
}
DUAL inverse(ARG x) {
    Pack f = inverse(plain(x));
    return compose(x, f, -f * f, 2 * f * f * f);
}
DUAL root(ARG x) {
    Pack f = root(plain(x)), slope = 0.5 * inverse(f);
    return compose(x, f, slope, -2 * slope * slope * slope);
}
#undef DUAL
#undef ARG
