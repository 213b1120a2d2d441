/* Sums of multiples where everything is public, as in verification. */
#include "sm2/curve.h"

void smx_sm2_add_vartime(smx_sm2_jacobian *sum, smx_sm2_term term)
{
    const smx_sm2_kernel *kernel = smx_sm2_active();
    const smx_sm2_affine *addend = term.point;
    smx_sm2_affine negative;
    if (term.negative) {
        negative.x = addend->x;
        (void)smx_u256_sub(&negative.y, &smx_sm2_p.value, &addend->y);
        addend = &negative;
    }
    if (smx_u256_is_zero(&sum->z)) {
        smx_sm2_lift(sum, addend);
        return;
    }
    kernel->add(sum, addend);
    if (smx_u256_is_zero(&sum->z) && smx_u256_is_zero(&sum->x)) {
        smx_sm2_lift(sum, addend);
        kernel->twice(sum, 1);
    }
}

/* Reads a scalar from the top as sliding signed windows: odd digits under 2^window in size, as
 * sparse as the non-adjacent form of width window + 1, with no array to hold them. Each bit counts
 * as the bit below it less itself, so the run from bit `high` down to `low` is worth its value in
 * two's complement, plus the bit below `low`. */
typedef struct {
    const smx_u256 *scalar;
    const smx_sm2_affine *row;
    int window;
    int unread;          /* the highest position not yet in a digit */
    int digit, position; /* the next term; the position is -1 if there is none */
} term_reader;

static int bit_at(const smx_u256 *scalar, int position)
{
    return position >= 0 && position < 256 ? (int)smx_u256_bits(scalar, (unsigned)position, 1) : 0;
}

static void read_term(term_reader *reader)
{
    const smx_u256 *scalar = reader->scalar;
    int high = reader->unread, sign = bit_at(scalar, high);
    while (high >= 0 && bit_at(scalar, high - 1) == sign)
        high--;
    reader->position = -1;
    if (high < 0)
        return;

    int low = high > reader->window ? high - reader->window : 0;
    int digit = bit_at(scalar, low - 1) - (sign << (high - low));
    if (high > low)
        digit += (int)smx_u256_bits(scalar, (unsigned)low, (unsigned)(high - low));
    reader->unread = low - 1;
    for (; digit % 2 == 0; digit /= 2)
        low++;
    reader->digit = digit;
    reader->position = low;
}

void smx_sm2_mul_both_vartime(smx_sm2_jacobian *r, const smx_u256 *s, const smx_u256 *t,
                              const smx_sm2_affine *point)
{
    smx_sm2_affine row[SMX_SM2_POINT_ROW_LEN];
    smx_sm2_odd_multiples(row, point);
    term_reader readers[2] = {{s, smx_sm2_base_table[0], SMX_SM2_BASE_WINDOW, 256, 0, 0},
                              {t, row, SMX_SM2_POINT_WINDOW, 256, 0, 0}};
    read_term(&readers[0]);
    read_term(&readers[1]);

    memset(r, 0, sizeof *r);
    for (int position = 256;;) {
        term_reader *next = &readers[readers[1].position > readers[0].position];
        int target = next->position > 0 ? next->position : 0;
        if (target < position && !smx_u256_is_zero(&r->z))
            smx_sm2_active()->twice(r, (unsigned)(position - target));
        position = target;
        if (next->position < 0)
            return;
        smx_sm2_add_vartime(r, smx_sm2_term_at(next->row, next->digit));
        read_term(next);
    }
}
