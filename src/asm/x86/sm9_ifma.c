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

LANES_INLINE lanes signs_to_change(const layout *map, smx_limb bit)
{
    return lanes_bit_mask(lanes_splat((int64_t)bit), 0) & map->changes_sign;
}

LANES_FUNCTION void negate_if(smx_sm9_group group, smx_sm9_element *a, smx_limb bit)
{
    const layout *map = layout_of(group);
    lanes mask = signs_to_change(map, bit);
    for (size_t part = 0; part < map->parts; part++)
        set_part(a, part, settle(negated_if(loosen(part_of(a, part)), mask)));
}

/* A vector holds two numbers, so in G1 the second overlaps the first. */
LANES_INLINE void scan(size_t numbers, smx_u256 *r, const smx_u256 *table, size_t count,
                       size_t index)
{
    const size_t vectors = (numbers + 1) / 2;
    lanes found[SMX_SM9_GT / 2] = {{0}}, marker = lanes_splat((int64_t)(UINT64_C(1) << index));
    for (; count != 0; count--, table += numbers, marker >>= 1) {
        lanes mask = lanes_bit_mask(marker, 0);
        foreach (i, vectors)
            found[i] |= mask & lanes_load(table + smx_min(2 * i, numbers - 2));
    }
    foreach (i, vectors)
        memcpy(r + smx_min(2 * i, numbers - 2), &found[i], sizeof found[i]);
}

LANES_FUNCTION void pick(smx_sm9_group group, smx_sm9_element *r, const smx_u256 *table,
                         size_t count, size_t index, smx_limb negative)
{
    const layout *map = layout_of(group);
    const lanes mask = signs_to_change(map, negative);
    smx_u256 entry[SMX_SM9_GT];
    if (group == SMX_SM9_G1)
        scan(SMX_SM9_G1, entry, table, count, index);
    else if (group == SMX_SM9_G2)
        scan(SMX_SM9_G2, entry, table, count, index);
    else
        scan(SMX_SM9_GT, entry, table, count, index);
    for (size_t part = 0; part < map->parts; part++) {
        loose numbers = loosen(gather(entry, map->places, part * map->step));
        set_part(r, part, settle(negated_if(numbers, mask)));
    }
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
    .pick = pick,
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
