/* What the engine asks of the compiler beyond C11. */
#ifndef SMX_BASE_COMPILER_H
#define SMX_BASE_COMPILER_H

#ifdef __GNUC__
#define SMX_INLINE static inline __attribute__((always_inline, unused))
#define SMX_NOINLINE __attribute__((noinline))
#define SMX_ASSUME(fact) ((fact) ? (void)0 : __builtin_unreachable())
#else
#define SMX_INLINE static inline
#define SMX_NOINLINE
#define SMX_ASSUME(fact) ((void)0)
#endif

/* Unrolls a loop of constant length, so that the arrays it indexes can live in registers. */
#if defined(__OPTIMIZE_SIZE__) || !defined(__GNUC__) || defined(SMX_NO_UNROLL)
#define SMX_UNROLL
#elif defined(__clang__)
#define SMX_UNROLL _Pragma("clang loop unroll(full)")
#else
#define SMX_UNROLL _Pragma("GCC unroll 64")
#endif

#ifdef __has_feature
#if __has_feature(memory_sanitizer)
#define SMX_MEMORY_SANITIZER 1
#endif
#endif

#define SMX_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Goes beside the private layout of a public SMX_OPAQUE type. */
#define SMX_ASSERT_FITS(layout, opaque_type)                      \
    _Static_assert(sizeof(layout) <= sizeof(opaque_type) &&       \
                       _Alignof(layout) <= _Alignof(opaque_type), \
                   #layout " outgrew " #opaque_type)

#endif
