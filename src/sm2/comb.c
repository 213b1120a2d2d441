/* A signed comb for a public point: 32 additions and 7 doublings for any multiple.
 *
 * An odd scalar is a sum of +-2^i over all 256 positions, where the sign of i is bit i + 1 and that
 * of 255 is plus. Position 64 block + 8 tooth + column belongs to one of four blocks. A block's
 * table holds the sum of +-2^(64 block + 8 tooth) P over its eight teeth for every choice of signs
 * in which the top one is plus; the other choices are their negatives.
 */
#include "sm2/curve.h"

enum {
    BLOCKS = 4,
    TEETH = 8,
    COLUMNS = 8,
    ENTRIES = 1 << (TEETH - 1),
    BASE_COLUMNS = SMX_SM2_WINDOWS(SMX_SM2_BASE_WINDOW) / SMX_SM2_BASE_ROWS
};

/* `next` comes in as the block's lowest tooth, and leaves as that of the next block. */
static void build_block(smx_sm2_affine entries[ENTRIES], smx_sm2_jacobian *next)
{
    const smx_sm2_kernel *kernel = smx_sm2_active();
    smx_sm2_affine teeth[2 * TEETH]; /* each, and then its double */
    smx_u256 z[ENTRIES];
    smx_sm2_jacobian sum;

    for (size_t i = 0; i < SMX_COUNT(teeth); i++) {
        smx_sm2_put(&teeth[i], &z[i], next);
        kernel->twice(next, i % 2 == 0 ? 1 : COLUMNS - 1);
    }
    smx_sm2_normalize(teeth, z, SMX_COUNT(teeth));

    smx_sm2_lift(&sum, &teeth[2 * (TEETH - 1)]);
    for (size_t tooth = 0; tooth < TEETH - 1; tooth++)
        smx_sm2_add_vartime(&sum, (smx_sm2_term){&teeth[2 * tooth], true});
    smx_sm2_put(&entries[0], &z[0], &sum);

    /* Turning a minus into a plus adds the tooth twice. */
    for (size_t tooth = 0, done = 1; done < ENTRIES; tooth++, done *= 2) {
        for (size_t i = 0; i < done; i++) {
            sum = (smx_sm2_jacobian){entries[i].x, entries[i].y, z[i]};
            smx_sm2_add_vartime(&sum, (smx_sm2_term){&teeth[2 * tooth + 1], false});
            smx_sm2_put(&entries[done + i], &z[done + i], &sum);
        }
    }
    smx_sm2_normalize(entries, z, ENTRIES);
}

void smx_sm2_comb_build(smx_sm2_comb *comb, const smx_sm2_affine *point)
{
    smx_sm2_jacobian next;
    smx_sm2_lift(&next, point);
    for (size_t block = 0; block < BLOCKS; block++)
        build_block(comb->entry[block], &next);
}

/* Odd digits, which pick from a block as they would from a row: +-(2i + 1) is +-entry i. */
typedef struct {
    int16_t digit[BLOCKS][COLUMNS];
} comb_digits;

static void recode(comb_digits *digits, const smx_u256 *k)
{
    bool even = (k->limb[0] & 1) == 0;
    smx_u256 odd = *k;
    smx_mod_negate_if(&odd, even, &smx_sm2_n);
    for (unsigned block = 0; block < BLOCKS; block++) {
        uint64_t signs = smx_u256_bits(&odd, 64 * block + 1, 32) |
                         (uint64_t)smx_u256_bits(&odd, 64 * block + 33, 32) << 32 |
                         (uint64_t)(block == BLOCKS - 1) << 63;
        for (unsigned column = 0; column < COLUMNS; column++) {
            /* The product gathers one bit of each byte in the top byte. */
            uint64_t spread = signs >> column & UINT64_C(0x0101010101010101);
            int digit = 2 * (int)(spread * UINT64_C(0x0102040810204080) >> 56) - 255;
            digits->digit[block][column] = (int16_t)(even ? -digit : digit);
        }
    }
}

/* The lanes take a column each. False if they met a case that they cannot add. */
SMX_NOINLINE static bool sum_in_lanes(smx_sm2_jacobian *r, const smx_sm2_digits *s,
                                      const comb_digits *t, const smx_sm2_comb *comb)
{
    const size_t scaled = BLOCKS * COLUMNS, plain = SMX_SM2_BASE_ROWS - SMX_SM2_ROWS_LEFT_BY_LANES;
    smx_sm2_term terms[BLOCKS * COLUMNS + SMX_SM2_BASE_ROWS];
    for (size_t i = 0; i < scaled; i++)
        terms[i] = smx_sm2_term_at(comb->entry[i / COLUMNS], t->digit[i / COLUMNS][i % COLUMNS]);
    for (size_t row = 0; row < SMX_SM2_BASE_ROWS; row++)
        terms[scaled + row] = smx_sm2_term_at(smx_sm2_base_table[row], s->digit[row]);

    smx_sm2_lanes()->sum_comb(r, terms, scaled, plain);
    if (smx_u256_is_zero(&r->z))
        return false;
    for (size_t i = scaled + plain; i < SMX_COUNT(terms); i++)
        smx_sm2_add_vartime(r, terms[i]);
    return true;
}

void smx_sm2_comb_mul_both_vartime(smx_sm2_jacobian *r, const smx_u256 *s, const smx_u256 *t,
                                   const smx_sm2_comb *comb)
{
    const unsigned base_top = (BASE_COLUMNS - 1) * SMX_SM2_BASE_WINDOW;
    const unsigned top = base_top >= COLUMNS ? base_top : COLUMNS - 1;
    smx_sm2_digits s_digits;
    comb_digits t_digits;
    smx_sm2_recode(&s_digits, s, SMX_SM2_BASE_WINDOW);
    recode(&t_digits, t);
    if (smx_sm2_lanes() != NULL && sum_in_lanes(r, &s_digits, &t_digits, comb))
        return;

    memset(r, 0, sizeof *r);
    for (unsigned position = top + 1; position-- > 0;) {
        if (position < top)
            smx_sm2_active()->twice(r, 1);
        if (position < COLUMNS)
            for (size_t block = 0; block < BLOCKS; block++)
                smx_sm2_add_vartime(
                    r, smx_sm2_term_at(comb->entry[block], t_digits.digit[block][position]));
        if (position <= base_top && position % SMX_SM2_BASE_WINDOW == 0) {
            const int8_t *column = s_digits.digit + position / SMX_SM2_BASE_WINDOW;
            for (size_t row = 0; row < SMX_SM2_BASE_ROWS; row++)
                smx_sm2_add_vartime(
                    r, smx_sm2_term_at(smx_sm2_base_table[row], column[row * BASE_COLUMNS]));
        }
    }
}
