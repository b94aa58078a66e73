// Number types for the mode kernels. A Pack is a SIMD register of doubles, and a Dual carries an exact
// derivative beside a value, so one recursion written in Cython yields values and derivatives for all lanes.
#pragma once
#include <cmath>
#include <cstring>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

#if !defined(__GNUC__)
#define REGISTER_WIDTH 1
#define PACK_INLINE inline
typedef double Register;
#else
#if defined(__AVX512F__)
#define REGISTER_WIDTH 8
#elif defined(__AVX2__)
#define REGISTER_WIDTH 4
#else
#define REGISTER_WIDTH 2
#endif
#define PACK_INLINE inline __attribute__((always_inline))
typedef double Register __attribute__((vector_size(8 * REGISTER_WIDTH)));
#endif

#if defined(__AVX512F__)
PACK_INLINE Register register_root(Register x) { return _mm512_sqrt_pd(x); }
PACK_INLINE bool register_positive(Register x) { return _mm512_cmp_pd_mask(x, Register{}, _CMP_GT_OQ); }
#elif defined(__AVX2__) && defined(__GNUC__)
PACK_INLINE Register register_root(Register x) { return _mm256_sqrt_pd(x); }
PACK_INLINE bool register_positive(Register x) { return _mm256_movemask_pd(_mm256_cmp_pd(x, Register{}, _CMP_GT_OQ)); }
#elif defined(__GNUC__)
PACK_INLINE Register register_root(Register x) { return Register{std::sqrt(x[0]), std::sqrt(x[1])}; }
PACK_INLINE bool register_positive(Register x) { return (x[0] > 0) | (x[1] > 0); }
#else
PACK_INLINE Register register_root(Register x) { return std::sqrt(x); }
PACK_INLINE bool register_positive(Register x) { return x > 0; }
#endif

#if defined(__AVX512F__)
// Two Newton steps on the 14-bit estimate are several times faster than a root and a division.
PACK_INLINE Register register_inverse_root(Register x) {
    Register y = _mm512_rsqrt14_pd(x);
    for (int step = 0; step < 2; step++) y += (0.5 * y) * (1.0 - (x * y) * y);
    return y;
}
#else
PACK_INLINE Register register_inverse_root(Register x) { return 1.0 / register_root(x); }
#endif

// Plain values leave the processor waiting on one chain of results, and a second register fills the gaps.
#ifdef PACK_OF_TWO_REGISTERS
#define PACK_WIDTH (2 * REGISTER_WIDTH)
struct Pack { Register first, last; };
#define EACH(expression) {expression(first), expression(last)}
#else
#define PACK_WIDTH REGISTER_WIDTH
struct Pack { Register first; };
#define EACH(expression) {expression(first)}
#endif

PACK_INLINE Register register_load(const double* from) { Register x; std::memcpy(&x, from, sizeof x); return x; }
PACK_INLINE void register_store(double* to, Register x) { std::memcpy(to, &x, sizeof x); }

#define SPLAT(r) x - Register{}
#define NEGATE(r) -a.r
#define ADD(r) a.r + b.r
#define SUBTRACT(r) a.r - b.r
#define MULTIPLY(r) a.r * b.r
#define INVERT(r) 1.0 / a.r
#define ROOT(r) register_root(a.r)
#define INVERSE_ROOT(r) register_inverse_root(a.r)
#define SELECT(r) test.r > 0.0 ? a.r : b.r
#define LARGER(r) a.r > b.r ? a.r : b.r
PACK_INLINE Pack splat(double x) { return EACH(SPLAT); }
PACK_INLINE Pack operator-(Pack a) { return EACH(NEGATE); }
PACK_INLINE Pack inverse(Pack a) { return EACH(INVERT); }
PACK_INLINE Pack root(Pack a) { return EACH(ROOT); }
PACK_INLINE Pack inverse_root(Pack a) { return EACH(INVERSE_ROOT); }
PACK_INLINE Pack where_positive(Pack test, Pack a, Pack b) { return EACH(SELECT); }
PACK_INLINE Pack larger(Pack a, Pack b) { return EACH(LARGER); }

#define PACK_OPERATOR(op, expression) \
    PACK_INLINE Pack operator op(Pack a, Pack b) { return EACH(expression); } \
    PACK_INLINE Pack operator op(Pack a, double b) { return a op splat(b); } \
    PACK_INLINE Pack operator op(double a, Pack b) { return splat(a) op b; }
PACK_OPERATOR(+, ADD)
PACK_OPERATOR(-, SUBTRACT)
PACK_OPERATOR(*, MULTIPLY)

#ifdef PACK_OF_TWO_REGISTERS
PACK_INLINE Pack load(const double* from) { return {register_load(from), register_load(from + REGISTER_WIDTH)}; }
PACK_INLINE void store(double* to, Pack x) { register_store(to, x.first), register_store(to + REGISTER_WIDTH, x.last); }
PACK_INLINE bool any_positive(Pack x) { return register_positive(x.first) | register_positive(x.last); }
#else
PACK_INLINE Pack load(const double* from) { return {register_load(from)}; }
PACK_INLINE void store(double* to, Pack x) { register_store(to, x.first); }
PACK_INLINE bool any_positive(Pack x) { return register_positive(x.first); }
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
