/* Scalar multiplication, written once for G1, G2 and GT.
 *
 * Every bit of a recoded scalar stands for +1 or -1, never 0. A few bits from far apart make one
 * digit, which picks from a row of sums: top +- ... +- tooth[1] +- tooth[0], where each tooth is
 * the multiple that its bit weighs. A clear top bit takes the negative of the opposite entry.
 */
#include "sm9/groups.h"

void smx_sm9_endomorphism(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                          unsigned power)
{
    /* It multiplies each number by a root of 1: (x, y) on the twist stands for (x / w^2, y / w^3).
     */
    static const uint8_t g1[] = {4, 0, 0}, g2[] = {10, 4, 9, 3, 0, 6},
                         gt[] = {0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11};
    const uint8_t *exponents = group == SMX_SM9_G1 ? g1 : group == SMX_SM9_G2 ? g2 : gt;
    smx_u256 factors[SMX_SM9_GT];
    for (size_t i = 0; i < group; i++)
        factors[i] = smx_sm9_roots[exponents[i] * power % 12];
    smx_sm9_tower()->scale(group, r, a, factors);
}

void smx_sm9_times_t(smx_sm9_group group, smx_sm9_element *a)
{
    /* t = 600000000058f98a in the digits +-1 and +-3, after the 3 at its top. */
    static const struct {
        uint8_t doublings;
        bool three, negative;
    } steps[] = {{39, false, false}, {3, true, false},  {3, false, false}, {5, false, true},
                 {4, true, false},   {3, false, false}, {3, true, true}};
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element odd[2] = {*a, *a};
    tower->twice(group, a, 1);
    tower->add(group, a, a, &odd[0]);
    odd[1] = *a;
    for (size_t i = 0; i < SMX_COUNT(steps); i++) {
        smx_sm9_element addend = odd[steps[i].three];
        if (steps[i].negative)
            tower->negate_if(group, &addend, 1);
        tower->twice(group, a, steps[i].doublings);
        tower->add(group, a, a, &addend);
    }
    tower->twice(group, a, 1);
}

void smx_sm9_add(smx_sm9_group group, smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element sum, addend;
    tower->load(group, &sum, a);
    tower->load(group, &addend, b);
    tower->add(group, &sum, &sum, &addend);
    tower->store(group, r, &sum);
}

/* The digits come column by column, the lowest first, with one for each row of the table. */
typedef struct {
    unsigned teeth, rows, columns, doublings;
} comb_shape;

static size_t row_len(unsigned teeth)
{
    return (size_t)1 << (teeth - 1);
}

/* Spoils the teeth. */
static void build_row(smx_sm9_group group, smx_u256 *row, smx_sm9_element *tooth, unsigned teeth)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element *sum = &tooth[teeth - 1];
    tower->negate_if(group, sum, 1);
    for (unsigned i = 0; i < teeth - 1; i++)
        tower->add(group, sum, sum, &tooth[i]);
    tower->negate_if(group, sum, 1);
    tower->store(group, row, sum);
    for (size_t i = 0, filled = 1; i < teeth - 1; i++, filled *= 2) {
        tower->twice(group, &tooth[i], 1);
        for (size_t j = 0; j < filled; j++) {
            tower->load(group, sum, row + j * group);
            tower->add(group, sum, sum, &tooth[i]);
            tower->store(group, row + (filled + j) * group, sum);
        }
    }
}

static void pick(smx_sm9_group group, smx_sm9_element *r, const smx_u256 *row, unsigned teeth,
                 uint32_t digit)
{
    uint32_t negative = (digit >> (teeth - 1)) ^ 1;
    size_t index = (digit ^ smx_mask_from_bit(negative)) & (row_len(teeth) - 1);
    smx_sm9_tower()->pick(group, r, row, row_len(teeth), index, negative);
}

static void sum_digits(smx_sm9_group group, smx_u256 *r, const smx_u256 *table,
                       const comb_shape *shape, const uint8_t *digits)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    size_t row_size = row_len(shape->teeth) * group, i = shape->columns * shape->rows - 1;
    smx_sm9_element sum, term;
    pick(group, &sum, table + i % shape->rows * row_size, shape->teeth, digits[i]);
    while (i-- != 0) {
        size_t row = i % shape->rows;
        pick(group, &term, table + row * row_size, shape->teeth, digits[i]);
        if (row == shape->rows - 1)
            tower->twice(group, &sum, shape->doublings);
        tower->add(group, &sum, &sum, &term);
    }
    tower->store(group, r, &sum);
}

/* Bits read as +-1 are worth twice their usual value, less a constant. This undoes that. */
static void offset_and_halve(smx_u256 *r, const smx_u256 *k, const smx_u256 *offset)
{
    smx_mod_add(r, k, offset, &smx_sm9_n);
    smx_mod_halve(r, r, &smx_sm9_n);
}

/* Any element: the teeth are its images under the endomorphism, and in G1 their doubles too. */

enum {
    SPLIT_TEETH = 4,
    MAX_SPLIT_COLUMNS = 68
};

/* Takes the nearby lattice point from (k, 0, ...), in two's complement. */
static void split(smx_u256 parts[4], const smx_u256 *k, const smx_sm9_lattice *lattice)
{
    smx_limb product[2 * SMX_LIMBS];
    smx_u256 quotient, term;
    memset(parts, 0, 4 * sizeof *parts);
    parts[0] = *k;
    for (size_t j = 0; j < lattice->parts; j++) {
        smx_u256_mul(product, k, &lattice->rounder[j]);
        memcpy(&quotient, product + SMX_LIMBS, sizeof quotient);
        for (size_t i = 0; i < lattice->parts; i++) {
            smx_u256_mul(product, &quotient, &lattice->basis[j][i]);
            memcpy(&term, product, sizeof term);
            (void)smx_u256_sub(&parts[i], &parts[i], &term);
        }
    }
}

SMX_NOINLINE static void recode_split(uint8_t *digits, const smx_u256 *k,
                                      const smx_sm9_lattice *lattice)
{
    unsigned width = SPLIT_TEETH / lattice->parts;
    smx_u256 halved, parts[4];
    offset_and_halve(&halved, k, &lattice->offset);
    split(parts, &halved, lattice);
    for (unsigned column = 0; column < lattice->columns; column++) {
        /* A sign bit weighs the opposite of the others. */
        uint32_t flip = column == lattice->columns - 1 ? 1U << (width - 1) : 0, digit = 0;
        for (unsigned i = 0; i < lattice->parts; i++)
            digit |= (smx_u256_bits(&parts[i], width * column, width) ^ flip) << width * i;
        digits[column] = (uint8_t)digit;
    }
}

SMX_NOINLINE static void build_split_row(smx_sm9_group group, smx_u256 *row, const smx_u256 *a,
                                         unsigned width)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element tooth[SPLIT_TEETH];
    tower->load(group, &tooth[0], a);
    for (unsigned i = 1; i < SPLIT_TEETH; i++) {
        if (i < width) {
            tooth[i] = tooth[i - 1];
            tower->twice(group, &tooth[i], 1);
        } else {
            smx_sm9_endomorphism(group, &tooth[i], &tooth[i - width], 1);
        }
    }
    build_row(group, row, tooth, SPLIT_TEETH);
}

void smx_sm9_mul(smx_sm9_group group, smx_u256 *r, const smx_u256 *k, const smx_u256 *a)
{
    const smx_sm9_lattice *lattice = group == SMX_SM9_G1 ? &smx_sm9_two_way : &smx_sm9_four_way;
    const comb_shape shape = {SPLIT_TEETH, 1, lattice->columns, SPLIT_TEETH / lattice->parts};
    smx_u256 row[SMX_SM9_GT << (SPLIT_TEETH - 1)];
    uint8_t digits[MAX_SPLIT_COLUMNS];
    recode_split(digits, k, lattice);
    build_split_row(group, row, a, shape.doublings);
    sum_digits(group, r, row, &shape, digits);
}

/* A fixed element: the teeth are its multiples by 2^(COMB_COLUMNS i). */

enum {
    COMB_TEETH = 6,
    COMB_ROWS = SMX_SM9_COMB_LEN >> (COMB_TEETH - 1),
    COMB_COLUMNS = SMX_SM9_COMB_BITS / (COMB_TEETH * COMB_ROWS)
};

SMX_NOINLINE void smx_sm9_comb_build(smx_sm9_group group, smx_u256 *comb, const smx_u256 *a)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element next, tooth[COMB_TEETH];
    tower->load(group, &next, a);
    for (size_t row = 0; row < COMB_ROWS; row++) {
        for (size_t i = 0; i < COMB_TEETH; i++) {
            if (row + i != 0)
                tower->twice(group, &next, COMB_COLUMNS);
            tooth[i] = next;
        }
        build_row(group, comb + row * row_len(COMB_TEETH) * group, tooth, COMB_TEETH);
    }
}

void smx_sm9_comb_mul(smx_sm9_group group, smx_u256 *r, const smx_u256 *k, const smx_u256 *comb)
{
    static const comb_shape shape = {COMB_TEETH, COMB_ROWS, COMB_COLUMNS, 1};
    uint8_t digits[COMB_COLUMNS][COMB_ROWS] = {{0}};
    smx_u256 bits;
    offset_and_halve(&bits, k, &smx_sm9_comb_offset);
    for (unsigned at = 0, tooth = 0; at < 256; tooth++)
        for (unsigned column = 0; column < COMB_COLUMNS && at < 256; column++, at++)
            digits[column][tooth / COMB_TEETH] |=
                (uint8_t)(smx_u256_bits(&bits, at, 1) << tooth % COMB_TEETH);
    sum_digits(group, r, comb, &shape, (const uint8_t *)digits);
}
