/* GHASH in plain C, with no table. asm/lanes/ghash.h explains the form of the key and the
 * reduction. This takes constant time wherever a 32-bit multiplication does. */
#include "asm/ghash_kernel.h"
#include "base/stack.h"

/* An integer product of every fourth bit sums at most eight terms in a place, so its carries stay
 * within the three places left free. */
static uint64_t clmul32(uint32_t a, uint32_t b)
{
    uint64_t result = 0;
    SMX_UNROLL
    for (unsigned place = 0; place < 4; place++) {
        uint64_t sum = 0;
        SMX_UNROLL
        for (unsigned i = 0; i < 4; i++)
            sum ^= (uint64_t)(a & 0x11111111U << i) * (b & 0x11111111U << (place - i) % 4);
        result |= sum & UINT64_C(0x1111111111111111) << place;
    }
    return result;
}

typedef struct {
    uint64_t low, high;
} wide;

/* Karatsuba, here and in multiply. */
static wide clmul64(uint64_t a, uint64_t b)
{
    uint64_t low = clmul32((uint32_t)a, (uint32_t)b),
             high = clmul32((uint32_t)(a >> 32), (uint32_t)(b >> 32));
    uint64_t middle = clmul32((uint32_t)(a ^ a >> 32), (uint32_t)(b ^ b >> 32)) ^ low ^ high;
    return (wide){low ^ middle << 32, high ^ middle >> 32};
}

static wide fold(wide low, wide above)
{
    uint64_t x = low.low;
    return (wide){above.low ^ low.high ^ x << 63 ^ x << 62 ^ x << 57,
                  above.high ^ x ^ x >> 1 ^ x >> 2 ^ x >> 7};
}

static wide multiply(wide a, wide b)
{
    wide low = clmul64(a.low, b.low), high = clmul64(a.high, b.high);
    wide middle = clmul64(a.low ^ a.high, b.low ^ b.high);
    middle.low ^= low.low ^ high.low;
    middle.high ^= low.high ^ high.high;
    return fold(fold(low, middle), high);
}

static void set_key(smx_ghash_key *key, const uint8_t h[16])
{
    smx_ghash_first_power(key->first_power, h);
}

SMX_NOINLINE static void absorb(const smx_ghash_key *key, uint8_t hash[16], const uint8_t *in,
                                size_t len)
{
    wide h = {smx_load_le64(key->first_power), smx_load_le64(key->first_power + 8)};
    for (size_t at = 0; at < len; at += 16) {
        smx_xor(hash, hash, in + at, smx_min(len - at, 16));
        wide result = multiply((wide){smx_load_be64(hash + 8), smx_load_be64(hash)}, h);
        smx_store_be64(hash, result.high);
        smx_store_be64(hash + 8, result.low);
    }
}

SMX_DEFINE_SCRUB(scrub_stack, 256 + 32 * sizeof(size_t))

static void update(const smx_ghash_key *key, uint8_t hash[16], const uint8_t *in, size_t len)
{
    absorb(key, hash, in, len);
    scrub_stack();
}

static void finish(const smx_ghash_key *key, uint8_t hash[16], const smx_ghash_ending *ending)
{
    uint8_t lengths[16];
    smx_store_be64(lengths, 8 * ending->whole_aad_len);
    smx_store_be64(lengths + 8, 8 * ending->whole_text_len);
    absorb(key, hash, ending->aad, ending->aad_len);
    absorb(key, hash, ending->text, ending->text_len);
    /* Not through update, whose frame at -Os starts with a register that absorb has left. */
    absorb(key, hash, lengths, sizeof lengths);
    scrub_stack();
}

const smx_ghash_kernel smx_ghash_portable = {{"portable", 0}, set_key, update, finish};
