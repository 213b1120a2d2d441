/* The R-ate pairing (GM/T 0044.1 annex B). The final power sends Fp4 and Fp6 to 1, so a line's
 * value matters only up to a factor from those. */
#include "sm9/groups.h"

#define G1 SMX_SM9_G1
#define G2 SMX_SM9_G2
#define GT SMX_SM9_GT

/* The walk through the multiples of a point of G2, which yields the lines. */
typedef struct {
    const smx_u256 *start;
    smx_sm9_element sum;
} walk;

/* A step doubles the sum, or adds +- the start under a power of the endomorphism. */
typedef struct {
    bool doubles, negative;
    uint8_t power;
} step;

/* Where the next step comes from; it starts as zeros. */
typedef struct {
    size_t digit;
    bool doubled;
} schedule;

static step next_step(schedule *at)
{
    if (at->digit >= SMX_SM9_MILLER_STEPS) {
        bool last = at->digit++ != SMX_SM9_MILLER_STEPS;
        return (step){.negative = last, .power = last ? 2 : 1};
    }
    int8_t digit = smx_sm9_miller_digits[at->digit];
    step next = {.doubles = !at->doubled, .negative = digit < 0};
    at->doubled = next.doubles && digit != 0;
    at->digit += !at->doubled;
    return next;
}

static void start_walk(walk *path, const smx_u256 start[G2])
{
    path->start = start;
    smx_sm9_tower()->load(G2, &path->sum, start);
}

static void take_step(walk *path, smx_sm9_element *line, step next)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element addend;
    if (next.doubles) {
        tower->tangent(line, &path->sum);
        return;
    }
    tower->load(G2, &addend, path->start);
    if (next.power != 0)
        smx_sm9_endomorphism(G2, &addend, &addend, next.power);
    if (next.negative)
        tower->negate_if(G2, &addend, 1);
    tower->chord(line, &path->sum, &addend);
    tower->add(G2, &path->sum, &path->sum, &addend);
}

/* Lines are made monic a batch at a time, with one inversion. None is vertical, so no coefficient
 * of y is 0. */
enum {
    BATCH = 11
};
_Static_assert(SMX_SM9_LINES % BATCH == 0, "the batches must come out even");

static void make_monic(smx_u256 monic[BATCH][4], smx_u256 lines[BATCH][G2])
{
    smx_sm9_product *mul = smx_sm9_field()->mul2;
    smx_u256 inverse[2] = {SMX_SM9_ONE};
    for (size_t i = 0; i < BATCH; i++) {
        memcpy(monic[i], inverse, sizeof inverse);
        mul(inverse, inverse, lines[i] + 2);
    }
    smx_sm9_invert(inverse, inverse, 2);
    for (size_t i = BATCH; i-- != 0;) {
        mul(monic[i], monic[i], inverse);
        mul(inverse, inverse, lines[i] + 2);
        mul(monic[i] + 2, monic[i], lines[i] + 4);
        mul(monic[i], monic[i], lines[i]);
    }
}

SMX_NOINLINE void smx_sm9_lines_build(smx_sm9_lines *lines, const smx_u256 g2[G2])
{
    smx_u256 batch[BATCH][G2];
    smx_sm9_element line;
    schedule at = {0};
    walk path;
    start_walk(&path, g2);
    for (size_t first = 0; first < SMX_SM9_LINES; first += BATCH) {
        for (size_t i = 0; i < BATCH; i++) {
            take_step(&path, &line, next_step(&at));
            smx_sm9_tower()->store(G2, batch[i], &line);
        }
        make_monic(lines->monic + first, batch);
    }
}

/* No point of G1 has y = 0, not even infinity. */
static void load_with_unit_y(smx_sm9_element *r, const smx_u256 point[G1])
{
    smx_u256 inverse, scaled[G1];
    smx_sm9_invert(&inverse, point + 1, 1);
    for (size_t i = 0; i < G1; i++)
        smx_sm9_field()->mul(scaled + i, point + i, &inverse);
    smx_sm9_tower()->load(G1, r, scaled);
}

SMX_NOINLINE static void miller_loop(smx_sm9_element *f, const smx_sm9_pair *pairs, size_t count)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    const smx_u256 one[GT] = {SMX_SM9_ONE};
    smx_sm9_element points[2], line;
    schedule at = {0};
    walk paths[2];
    for (size_t j = 0; j < count; j++) {
        if (pairs[j].lines != NULL) {
            load_with_unit_y(&points[j], pairs[j].g1);
        } else {
            tower->load(G1, &points[j], pairs[j].g1);
            start_walk(&paths[j], pairs[j].g2);
        }
    }
    tower->load(GT, f, one);
    for (size_t i = 0; i < SMX_SM9_LINES; i++) {
        step next = next_step(&at);
        if (next.doubles && i != 0)
            tower->square(f);
        for (size_t j = 0; j < count; j++) {
            if (pairs[j].lines != NULL) {
                tower->mul_monic_line(f, pairs[j].lines->monic[i], &points[j]);
            } else {
                take_step(&paths[j], &line, next);
                tower->mul_line(f, &line, &points[j]);
            }
        }
    }
}

static void multiply(smx_sm9_element *f, const smx_sm9_element *factor)
{
    smx_sm9_tower()->add(GT, f, f, factor);
}

/* f times a^(p^power) */
static void multiply_by_image(smx_sm9_element *f, const smx_sm9_element *a, unsigned power)
{
    smx_sm9_element image;
    smx_sm9_endomorphism(GT, &image, a, power);
    multiply(f, &image);
}

/* The power (p^6 - 1)(p^2 + 1). With g = f^(p^2 + 1), that is conjugate(g)^2 / n for the norm
 * n = g conjugate(g). And n is m^(p^2 + 1) for m in Fp6, so n m^(p^4) is in Fp2. */
SMX_NOINLINE static void easy_power(smx_sm9_element *f)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element m = *f, n;
    smx_u256 norm[GT];
    tower->negate_if(GT, f, 1);
    multiply(&m, f);
    multiply_by_image(f, f, 2);
    tower->square(f);

    n = m;
    multiply_by_image(&n, &m, 2);
    smx_sm9_endomorphism(GT, &m, &m, 4);
    multiply(&n, &m);
    multiply(f, &m);

    tower->store(GT, norm, &n);
    smx_u256 inverse[2] = {norm[0], norm[2]};
    smx_sm9_invert(inverse, inverse, 2);
    norm[0] = inverse[0];
    norm[2] = inverse[1];
    tower->load(GT, &n, norm);
    multiply(f, &n);
}

/* The power (p^4 - p^2 + 1) / N, exactly, by the chain of Scott and others. With a, b and c the
 * powers t, t^2 and t^3 of f, it is f^(p + p^2 + p^3) over the square of
 *
 *     f b^(-3 p^2) a^(6p) (a b^p)^9 b^15 c^(18 (1 + p)).
 */
SMX_NOINLINE static void hard_power(smx_sm9_element *f)
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element a = *f, b, c;
    smx_sm9_times_t(GT, &a);
    b = a;
    smx_sm9_times_t(GT, &b);
    c = b;
    smx_sm9_times_t(GT, &c);

    multiply_by_image(&c, &c, 1);
    tower->twice(GT, &c, 1);
    multiply(&c, &a);
    multiply_by_image(&c, &b, 1);
    multiply(&c, &b);
    smx_sm9_endomorphism(GT, &a, &a, 1);
    multiply(&a, &b);
    multiply(&a, &c);
    multiply_by_image(&c, &b, 2 + 6); /* the p^6-th power inverts */
    tower->twice(GT, &a, 1);
    multiply(&a, &c);

    tower->add(GT, &b, &a, f);
    tower->twice(GT, &a, 1);
    multiply(&a, &b);
    tower->twice(GT, &a, 1);
    tower->negate_if(GT, &a, 1);
    for (unsigned power = 1; power <= 3; power++)
        multiply_by_image(&a, f, power);
    *f = a;
}

void smx_sm9_pairing(smx_u256 r[GT], const smx_sm9_pair *pairs, size_t count)
{
    smx_sm9_element f;
    miller_loop(&f, pairs, count);
    easy_power(&f);
    hard_power(&f);
    smx_sm9_tower()->store(GT, r, &f);
}
