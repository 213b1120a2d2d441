/* The SM2 lanes kernel for AVX-512 IFMA. */
#include "asm/sm2_kernel.h"

#ifdef SMX_SM2_HAS_IFMA
#include "asm/x86/sm2_ifma_point.h"

_Static_assert(SMX_SM2_LANES == 8 && SMX_SM2_ROW_LEN(SMX_SM2_BASE_WINDOW) == 32 &&
                   SMX_SM2_BASE_ROWS == SMX_SM2_WINDOWS(SMX_SM2_BASE_WINDOW),
               "the lookups are written for this table");

static const lanes no_lanes = {0}, lane_numbers = {0, 1, 2, 3, 4, 5, 6, 7};

LANES_INLINE lanes digits_at(const smx_sm2_digits scalars[8], size_t window)
{
    lanes digits = {0};
    SMX_UNROLL
    for (size_t lane = 0; lane < 8; lane++)
        digits[lane] = (int64_t)scalars[lane].digit[window];
    return digits;
}

/* Where an odd digit's multiple lies in its row. */
LANES_INLINE lanes index_of(lanes digits)
{
    return (digits ^ digits >> 63) >> 1;
}

LANES_INLINE void load_eight(lanes words[8], const smx_sm2_affine *first)
{
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++)
        words[i] = lanes_load(first + i);
    lanes_transpose(words);
}

/* Every lane looks in the same row: turn it into lanes, and pick with permutations. */
LANES_FUNCTION void lookup_in_row(terms *r, const smx_sm2_base_row row,
                                  const smx_sm2_digits scalars[8], size_t window)
{
    lanes digits = digits_at(scalars, window), index = index_of(digits), halves[2][8];
    SMX_UNROLL
    for (size_t half = 0; half < 2; half++) {
        lanes first[8], second[8];
        load_eight(first, row + 16 * half);
        load_eight(second, row + 16 * half + 8);
        SMX_UNROLL
        for (size_t i = 0; i < 8; i++)
            halves[half][i] = lanes_pick(first[i], second[i], index);
    }
    lanes upper = lanes_bit_mask(index, 4);
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++)
        r->words[i] = lanes_select(upper, halves[1][i], halves[0][i]);
    r->negative = lanes_bit_mask(digits, 63);
}

/* Each lane has a row of its own: halve each row five times, and turn what is left into lanes. */
LANES_FUNCTION void lookup_in_rows(terms *r, const smx_sm2_base_row rows[8], const int8_t digit[8])
{
    for (size_t lane = 0; lane < 8; lane++) {
        lanes index = index_of(lanes_splat(digit[lane])), left[16];
        lanes odd = lanes_bit_mask(index, 0);
        SMX_UNROLL
        for (size_t i = 0; i < 16; i++)
            left[i] = lanes_select(odd, lanes_load(&rows[lane][2 * i + 1]),
                                   lanes_load(&rows[lane][2 * i]));
        SMX_UNROLL
        for (int bit = 1; bit < 5; bit++) {
            odd = lanes_bit_mask(index, bit);
            SMX_UNROLL
            for (int i = 0; i < 8; i++)
                if (i < 16 >> bit)
                    left[i] = lanes_select(odd, left[2 * i + 1], left[2 * i]);
        }
        r->words[lane] = left[0];
    }
    lanes_transpose(r->words);
    r->negative = lanes_bit_mask(
        (lanes){digit[0], digit[1], digit[2], digit[3], digit[4], digit[5], digit[6], digit[7]},
        63);
}

LANES_INLINE void accumulate(points *sum, const terms *addend, bool first)
{
    if (first)
        lift(sum, addend);
    else
        add_terms(sum, addend);
}

/* Window 0 goes last, as sm2/multiply.c requires. */
LANES_FUNCTION void add_base_multiples(points *sum, bool from_infinity,
                                       const smx_sm2_base_row *table, const smx_sm2_digits k[8])
{
    terms addend;
    for (size_t window = SMX_SM2_BASE_ROWS; window-- > 0; from_infinity = false) {
        lookup_in_row(&addend, table[window], k, window);
        accumulate(sum, &addend, from_infinity);
    }
}

LANES_FUNCTION void mul_base(smx_sm2_jacobian r[8], const smx_sm2_base_row *table,
                             const smx_sm2_digits k[8])
{
    points sum;
    add_base_multiples(&sum, true, table, k);
    store_points(r, 8, &sum);
}

LANES_FUNCTION void mul_both(smx_sm2_jacobian r[8], const smx_sm2_base_row *table,
                             const smx_sm2_digits s[8], const smx_sm2_digits t[8],
                             const smx_sm2_affine point[8])
{
    enum {
        TOP = SMX_SM2_WINDOWS(SMX_SM2_POINT_WINDOW) - 1
    };
    points row[SMX_SM2_ROW_LEN(SMX_SM2_POINT_WINDOW)], sum, addend;
    terms given = {.negative = no_lanes};
    load_eight(given.words, point);
    lift(&row[0], &given);
    sum = row[0];
    twice(&sum);
    for (size_t i = 1; i < SMX_COUNT(row); i++) {
        row[i] = sum;
        addend = row[i - 1];
        add_points(&row[i], &addend, &no_lanes);
    }

    for (size_t window = TOP + 1; window-- > 0;) {
        lanes digits = digits_at(t, window), index = index_of(digits), negative = digits >> 63;
        points found = row[0];
        for (size_t i = 1; i < SMX_COUNT(row); i++)
            choose_points(&found, index == (int64_t)i, &row[i]);
        addend = found;
        if (window == TOP) {
            sum = addend;
            sum.y = settle(negated_if(loosen(sum.y), negative));
        } else {
            for (int i = 0; i < SMX_SM2_POINT_WINDOW; i++)
                twice(&sum);
            add_points(&sum, &addend, &negative);
        }
    }
    add_base_multiples(&sum, false, table, s);
    store_points(r, 8, &sum);
}

/* Adds the lanes to each other, in three halvings. */
LANES_FUNCTION void store_total(smx_sm2_jacobian *r, points *sum)
{
    for (int64_t distance = 4; distance > 0; distance /= 2) {
        points other;
        lanes partner = lane_numbers ^ distance;
        SMX_UNROLL
        for (size_t i = 0; i < 5; i++) {
            other.x.limb[i] = lanes_pick(sum->x.limb[i], no_lanes, partner);
            other.y.limb[i] = lanes_pick(sum->y.limb[i], no_lanes, partner);
            other.z.limb[i] = lanes_pick(sum->z.limb[i], no_lanes, partner);
        }
        add_points(sum, &other, &no_lanes);
    }
    store_points(r, 1, sum);
}

LANES_FUNCTION void sum_rows(smx_sm2_jacobian *r, const smx_sm2_base_row *rows,
                             const int8_t *digits, size_t count)
{
    points sum;
    terms addend;
    size_t done = 0;
    do {
        lookup_in_rows(&addend, rows + done, digits + done);
        accumulate(&sum, &addend, done == 0);
    } while ((done += 8) < count);
    store_total(r, &sum);
}

LANES_FUNCTION void add_public_terms(points *sum, bool from_infinity, const smx_sm2_term *next,
                                     size_t count)
{
    const smx_sm2_term *end = next + count;
    do {
        terms addend;
        lanes negative = {0};
        SMX_UNROLL
        for (size_t lane = 0; lane < 8; lane++) {
            addend.words[lane] = lanes_load(next[lane].point);
            negative[lane] = next[lane].negative;
        }
        addend.negative = -negative;
        lanes_transpose(addend.words);
        accumulate(sum, &addend, from_infinity);
        from_infinity = false;
    } while ((next += 8) < end);
}

LANES_FUNCTION void sum_comb(smx_sm2_jacobian *r, const smx_sm2_term *all, size_t scaled,
                             size_t plain)
{
    points sum;
    add_public_terms(&sum, true, all, scaled);
    for (int64_t done = 0; done < 7; done++) {
        points doubled = sum;
        twice(&doubled);
        choose_points(&sum, lane_numbers > done, &doubled);
    }
    add_public_terms(&sum, false, all + scaled, plain);
    store_total(r, &sum);
}

const smx_sm2_lanes_kernel smx_sm2_ifma = {
    .id = {"ifma", SMX_CPU_AVX512 | SMX_CPU_IFMA},
    .mul_base = mul_base,
    .mul_both = mul_both,
    .sum_rows = sum_rows,
    .sum_comb = sum_comb,
};
#endif
