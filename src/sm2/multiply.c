/* Multiplication by a secret scalar, in signed fixed windows.
 *
 * The addition fails on infinity and on equal or opposite points. It never meets them here, for any
 * scalar, so nothing needs to be patched up afterwards.
 *
 * Take k odd; an even k is the negative of n - k. Its digits are all odd. Each addition joins a sum
 * S of some windows and the term A of another, and fails only if S + A or S - A is a multiple of
 * n. Both are sums of distinct windows with odd digits, so they are not 0, and they are under
 * 2^256 < 2n in size. That leaves +-n, which is odd and so needs window 0. Window 0 goes last, when
 * S + A = k, so a failure needs S - A = n. Then -A is the lowest digit of n. If that digit is
 * negative, k = n + 2A is above n, which it is not.
 */
#include "sm2/curve.h"

#define LOWEST_DIGIT_OF_N_IS_NEGATIVE(window) ((0x23 >> (window)&1) == 0) /* n = ...23 in hex */
_Static_assert(LOWEST_DIGIT_OF_N_IS_NEGATIVE(SMX_SM2_BASE_WINDOW) &&
                   LOWEST_DIGIT_OF_N_IS_NEGATIVE(SMX_SM2_POINT_WINDOW),
               "with this window, some scalar makes the last addition a doubling");
_Static_assert(SMX_SM2_WINDOWS(SMX_SM2_BASE_WINDOW) % SMX_SM2_BASE_ROWS == 0,
               "every row serves as many windows");
_Static_assert(SMX_SM2_ROWS_LEFT_BY_LANES > 0, "window 0 must go last, after the lanes");

/* A digit is its window with the lowest bit set, less 2^window unless the next window is odd. */
void smx_sm2_recode(smx_sm2_digits *digits, const smx_u256 *k, unsigned window)
{
    smx_limb even = ~k->limb[0] & 1;
    uint32_t flip = (uint32_t)smx_limb_mask(even);
    smx_u256 odd = *k;
    smx_mod_negate_if(&odd, even, &smx_sm2_n);
    int8_t *next = digits->digit;
    for (unsigned at = 0; at < 256; at += window) {
        uint32_t digit = smx_u256_bits(&odd, at, window + 1) | 1;
        if (at + window < 256)
            digit -= 1U << window;
        *next++ = (int8_t)((digit ^ flip) - flip);
    }
    SMX_WIPE(odd);
}

/* Each row serves a run of neighbouring windows, so fewer rows cost more doublings. With
 * `sum_rows`, there is a row for each window. */
static void sum_windows(smx_sm2_affine *xy, smx_u256 *z, const smx_u256 *k,
                        const smx_sm2_affine *table, size_t rows, unsigned window,
                        smx_sm2_sum_rows *sum_rows)
{
    const smx_sm2_kernel *kernel = smx_sm2_active();
    const size_t row_len = SMX_SM2_ROW_LEN(window), columns = SMX_SM2_WINDOWS(window) / rows;
    smx_sm2_digits digits;
    smx_sm2_jacobian sum;
    bool started = sum_rows != NULL;

    smx_sm2_recode(&digits, k, window);
    if (sum_rows != NULL) {
        const size_t left = SMX_SM2_ROWS_LEFT_BY_LANES;
        sum_rows(&sum, smx_sm2_base_table + left, digits.digit + left, rows - left);
        rows = left;
    }
    for (size_t column = columns; column-- > 0;) {
        for (size_t row = rows; row-- > 0; started = true) {
            kernel->lookup(xy, table + row * row_len, row_len,
                           digits.digit[row * columns + column]);
            if (started)
                kernel->add(&sum, xy);
            else
                smx_sm2_lift(&sum, xy);
        }
        if (column > 0)
            kernel->twice(&sum, window);
    }
    smx_sm2_put(xy, z, &sum);
    SMX_WIPE(digits);
    SMX_WIPE(sum);
}

static smx_sm2_sum_rows *quickest_sum_rows(void)
{
    if (SMX_SM2_BASE_ROWS != SMX_SM2_WINDOWS(SMX_SM2_BASE_WINDOW))
        return NULL;
    const smx_sm2_lanes_kernel *lanes = smx_sm2_lanes();
    return lanes != NULL ? lanes->sum_rows : smx_sm2_active()->sum_rows;
}

void smx_sm2_mul_base(smx_sm2_affine *xy, smx_u256 *z, const smx_u256 *k)
{
    sum_windows(xy, z, k, (const smx_sm2_affine *)smx_sm2_base_table, SMX_SM2_BASE_ROWS,
                SMX_SM2_BASE_WINDOW, quickest_sum_rows());
}

void smx_sm2_mul(smx_sm2_affine *xy, smx_u256 *z, const smx_u256 *k, const smx_sm2_affine *point)
{
    smx_sm2_affine row[SMX_SM2_POINT_ROW_LEN];
    smx_sm2_odd_multiples(row, point);
    sum_windows(xy, z, k, row, 1, SMX_SM2_POINT_WINDOW, NULL);
}
