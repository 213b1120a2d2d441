/* Each tower kernel: its products in Fp12 against GMP, and all of it against the portable code. The
 * formulas are polynomials, so they must agree on any numbers, on the curves or not. */
#include "sm9/fixtures.h"

typedef enum {
    ADD,
    TWICE,
    NEGATE,
    KEEP,
    SCALE,
    TANGENT, /* these two in G2 alone */
    CHORD,
    SQUARE, /* and these three in Fp12 */
    MUL_LINE,
    MUL_MONIC_LINE,
    STEP_KINDS
} step_kind;

static bool applies(step_kind kind, smx_sm9_group group)
{
    return kind < TANGENT || group == (kind < SQUARE ? G2 : GT);
}

/* The other operand is an element, or a line followed by a point. */
static void take_step(smx_sm9_group group, step_kind kind, smx_sm9_element *a,
                      const smx_u256 other[GT])
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element b, at;
    tower->load(kind == MUL_LINE ? G2 : group, &b, other);
    tower->load(G1, &at,
                (smx_u256[]){other[6], kind == MUL_LINE ? other[7] : SMX_SM9_ONE, other[8]});
    switch (kind) {
    case ADD:
        tower->add(group, a, a, &b);
        break;
    case TWICE:
        tower->twice(group, a, 2);
        break;
    case NEGATE:
    case KEEP:
        tower->negate_if(group, a, kind == NEGATE);
        break;
    case SCALE:
        tower->scale(group, a, a, other);
        break;
    case TANGENT:
        tower->tangent(&b, a);
        tower->add(G2, a, &b, a); /* so that both results count */
        break;
    case CHORD:
        tower->chord(a, a, &b);
        break;
    case SQUARE:
        tower->square(a);
        break;
    case MUL_LINE:
        tower->mul_line(a, &b, &at);
        break;
    default:
        tower->mul_monic_line(a, other, &at);
    }
}

/* Steps follow one another in the kernel's own form, so each must accept what any other leaves. */
static struct {
    smx_sm9_group group;
    step_kind kinds[3];
    size_t len;
} chain;

static void run_chain(smx_u256 *r, const smx_u256 *in)
{
    smx_sm9_element a;
    smx_sm9_tower()->load(chain.group, &a, in);
    for (size_t i = 0; i < chain.len; i++)
        take_step(chain.group, chain.kinds[i], &a, in + GT);
    smx_sm9_tower()->store(chain.group, r, &a);
}

static void run_portable_chain(smx_u256 *r, const smx_u256 *in)
{
    const smx_kernel *field = &smx_sm9_field()->id, *tower = &smx_sm9_tower()->id;
    use_portable_kernels();
    run_chain(r, in);
    smx_sm9_field_family.active = field;
    smx_sm9_tower_family.active = tower;
}

static void pick_operands(smx_u256 in[2 * GT], size_t round)
{
    pick_numbers(in, 2 * GT, (number_style)(round % STYLES));
    if (round / STYLES % 2 == 1)
        aim(run_portable_chain, in, chain.group, chain.group,
            (number_style)(EDGY + random_below(STYLES - EDGY)));
}

TEST_EACH_KERNEL(tower_matches_portable, smx_sm9_tower_family)
{
    for (size_t round = 0; round < (test_is_emulated() ? 300 : 6000); round++) {
        smx_u256 in[2 * GT], actual[GT], expected[GT];
        chain.group = (smx_sm9_group)(G1 << round % 3);
        chain.len = random_below(SMX_COUNT(chain.kinds) + 1);
        for (size_t i = 0; i < chain.len; i++)
            do
                chain.kinds[i] = (step_kind)random_below(STEP_KINDS);
            while (!applies(chain.kinds[i], chain.group));
        test_context("round %zu", round);
        pick_operands(in, round);
        run_chain(actual, in);
        run_portable_chain(expected, in);
        EXPECT_BYTES(actual, expected, chain.group * sizeof *in);
    }
}

TEST_EACH_SM9_KERNEL(pick_finds_and_negates_every_entry)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    guarded area = guarded_new(32 * SMX_SM9_GT_LEN);
    for (smx_sm9_group group = G1; group <= GT; group *= 2) {
        const size_t size = group * sizeof(smx_u256);
        for (size_t count = 1; count <= 32; count++) {
            smx_u256 *table = (smx_u256 *)guarded_place(area, AT_END, count * size), actual[GT];
            pick_numbers(table, count * group, (number_style)(count % STYLES));
            for (size_t i = 0; i < count; i++) {
                const smx_limb negative = random_below(2);
                smx_sm9_element entry;
                tower->pick(group, &entry, table, count, i, negative);
                tower->negate_if(group, &entry, negative);
                tower->store(group, actual, &entry);
                EXPECT_BYTES(actual, table + i * group, size);
            }
        }
    }
    guarded_free(area);
}

/* a x w^2 + b y w^3 + c z, where u is w^6. */
static void value_of_line(smx_u256 value[GT], const smx_u256 *other, bool monic)
{
    static const size_t powers[] = {2, 3, 0};
    memset(value, 0, GT * sizeof *value);
    for (size_t i = 0; i < 6; i++)
        if (!monic || i / 2 != 1)
            schoolbook_mul(value + place_of(powers[i / 2] + i % 2 * 6),
                           other + (monic && i >= 4 ? i - 2 : i), other + 6 + i / 2, 1);
    if (monic)
        value[place_of(3)] = SMX_SM9_ONE;
}

TEST_EACH_SM9_KERNEL(fp12_matches_gmp)
{
    static const step_kind kinds[] = {ADD, SQUARE, MUL_LINE, MUL_MONIC_LINE};
    chain.group = GT;
    chain.len = 1;
    for (size_t round = 0; round < (test_is_emulated() ? 100 : 2000); round++) {
        const step_kind kind = chain.kinds[0] = kinds[random_below(SMX_COUNT(kinds))];
        smx_u256 in[2 * GT], actual[GT], expected[GT];
        test_context("round %zu", round);
        pick_operands(in, round);
        if (kind == ADD || kind == SQUARE)
            memcpy(expected, kind == ADD ? in + GT : in, sizeof expected);
        else
            value_of_line(expected, in + GT, kind == MUL_MONIC_LINE);
        schoolbook_mul(expected, expected, in, 12);
        run_chain(actual, in);
        EXPECT_BYTES(actual, expected, sizeof actual);
    }
}
