/* The SM9 tower kernel for AVX-512 IFMA. The lanes hold the independent products within one
 * operation, so a single pairing gains: there is nothing to batch. */
#include "asm/sm9_kernel.h"

#ifdef SMX_SM9_HAS_IFMA
#include "asm/x86/sm9_ifma_curve.h"
#include "asm/x86/sm9_ifma_fp12.h"

/* Where a group's numbers go. A lane's second part lies `step` numbers after its first. */
typedef struct {
    lanes changes_sign;
    uint8_t places[6];
    uint8_t lanes_used, parts, step;
} layout;

static const layout *layout_of(smx_sm9_group group)
{
    static const layout g1 = {{0, -1}, {0, 1, 2}, 3, 1, 0}, g2 = {{0, -1}, {0, 2, 4}, 3, 2, 1},
                        gt = {{0, -1, 0, -1, 0, -1}, {0, 4, 8, 1, 5, 9}, 6, 2, 2};
    return group == SMX_SM9_G1 ? &g1 : group == SMX_SM9_G2 ? &g2 : &gt;
}

LANES_FUNCTION void load(smx_sm9_group group, smx_sm9_element *r, const smx_u256 *a)
{
    const layout *map = layout_of(group);
    for (size_t part = 0; part < map->parts; part++)
        set_part(r, part, settle(loosen(gather(a, map->places, part * map->step))));
}

LANES_FUNCTION void store(smx_sm9_group group, smx_u256 *r, const smx_sm9_element *a)
{
    const layout *map = layout_of(group);
    for (size_t part = 0; part < map->parts; part++)
        scatter(r + part * map->step, map->places, map->lanes_used, part_of(a, part));
}

LANES_FUNCTION void scale(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                          const smx_u256 *factors)
{
    const layout *map = layout_of(group);
    for (size_t part = 0; part < map->parts; part++)
        set_part(r, part,
                 settle(mul(part_of(a, part), gather(factors, map->places, part * map->step))));
}

LANES_FUNCTION void negate_if(smx_sm9_group group, smx_sm9_element *a, smx_limb bit)
{
    const layout *map = layout_of(group);
    lanes mask = lanes_bit_mask(lanes_splat((int64_t)bit), 0) & map->changes_sign;
    for (size_t part = 0; part < map->parts; part++)
        set_part(a, part, settle(negated_if(loosen(part_of(a, part)), mask)));
}

LANES_FUNCTION void add_in_g1(smx_sm9_element *r, const smx_sm9_element *a,
                              const smx_sm9_element *b)
{
    point_add(r, a, b, 1);
}

LANES_FUNCTION void add_in_g2(smx_sm9_element *r, const smx_sm9_element *a,
                              const smx_sm9_element *b)
{
    point_add(r, a, b, 2);
}

LANES_FUNCTION void twice_in_g1(smx_sm9_element *point)
{
    point_twice(point, NULL, 1);
}

LANES_FUNCTION void tangent(smx_sm9_element *line, smx_sm9_element *point)
{
    point_twice(point, line, 2);
}

static void add(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                const smx_sm9_element *b)
{
    (group == SMX_SM9_G1 ? add_in_g1 : group == SMX_SM9_G2 ? add_in_g2 : fp12_mul)(r, a, b);
}

static void twice(smx_sm9_group group, smx_sm9_element *a, unsigned times)
{
    for (; times != 0; times--) {
        if (group == SMX_SM9_G1)
            twice_in_g1(a);
        else if (group == SMX_SM9_G2)
            tangent(NULL, a);
        else
            cyclotomic_square(a);
    }
}

const smx_sm9_tower_kernel smx_sm9_ifma = {
    .id = {"ifma", SMX_CPU_AVX512 | SMX_CPU_IFMA},
    .load = load,
    .store = store,
    .scale = scale,
    .add = add,
    .twice = twice,
    .negate_if = negate_if,
    .tangent = tangent,
    .chord = chord,
    .square = fp12_square,
    .mul_line = mul_line,
    .mul_monic_line = mul_monic_line,
};
#endif
