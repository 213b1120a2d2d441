#include "reference.h"

#include <openssl/ec.h>
#include <openssl/evp.h>
#include <openssl/obj_mac.h>

static const EC_GROUP *curve(void)
{
    static EC_GROUP *group;
    if (group == NULL)
        group = EC_GROUP_new_by_curve_name(NID_sm2);
    EXPECT(group != NULL);
    return group;
}

mpz_srcptr order(void)
{
    static mpz_t n;
    static bool ready;
    if (!ready) {
        uint8_t bytes[32];
        EXPECT(BN_bn2binpad(EC_GROUP_get0_order(curve()), bytes, 32) == 32);
        mpz_init(n);
        number_from_bytes(n, bytes, 32);
        ready = true;
    }
    return n;
}

void number_to_bytes(uint8_t out[32], const mpz_t a)
{
    size_t len = mpz_sizeinbase(a, 256);
    EXPECT(mpz_sgn(a) >= 0 && len <= 32);
    memset(out, 0, 32);
    mpz_export(out + 32 - len, NULL, 1, 1, 0, 0, a);
}

void number_from_bytes(mpz_t r, const uint8_t *in, size_t len)
{
    mpz_import(r, len, 1, 1, 0, 0, in);
}

static BIGNUM *new_scalar(mpz_srcptr k)
{
    if (k == NULL)
        return NULL;
    uint8_t bytes[32];
    mpz_t reduced;
    mpz_init(reduced);
    mpz_mod(reduced, k, order());
    number_to_bytes(bytes, reduced);
    mpz_clear(reduced);
    return BN_bin2bn(bytes, 32, NULL);
}

static EC_POINT *new_point(const uint8_t *bytes)
{
    EC_POINT *point = EC_POINT_new(curve());
    if (bytes != NULL)
        EXPECT(EC_POINT_oct2point(curve(), point, bytes, bytes[0] == 0 ? 1 : 65, NULL));
    return point;
}

static void store_point(uint8_t out[65], const EC_POINT *point)
{
    memset(out, 0, 65);
    EXPECT(EC_POINT_point2oct(curve(), point, POINT_CONVERSION_UNCOMPRESSED, out, 65, NULL) > 0);
}

void reference_mul(uint8_t out[65], mpz_srcptr s, mpz_srcptr t, const uint8_t *point)
{
    BIGNUM *for_base = new_scalar(s), *for_point = new_scalar(t);
    EC_POINT *given = new_point(point), *sum = new_point(NULL);
    EXPECT(EC_POINT_mul(curve(), sum, for_base, t != NULL ? given : NULL, for_point, NULL));
    store_point(out, sum);
    EC_POINT_free(given);
    EC_POINT_free(sum);
    BN_free(for_base);
    BN_free(for_point);
}

void reference_add(uint8_t out[65], const uint8_t a[65], const uint8_t b[65])
{
    EC_POINT *sum = new_point(a), *addend = new_point(b);
    EXPECT(EC_POINT_add(curve(), sum, sum, addend, NULL));
    store_point(out, sum);
    EC_POINT_free(sum);
    EC_POINT_free(addend);
}

void reference_z(uint8_t z[32], const uint8_t point[65], const uint8_t *id, size_t id_len)
{
    static uint8_t input[2 + 8191 + 6 * 32];
    uint8_t base[65], *next = input + 2 + id_len;
    BIGNUM *a = BN_new(), *b = BN_new();
    input[0] = (uint8_t)(8 * id_len / 256);
    input[1] = (uint8_t)(8 * id_len % 256);
    smx_copy(input + 2, id, id_len);
    EXPECT(EC_GROUP_get_curve(curve(), NULL, a, b, NULL));
    next += BN_bn2binpad(a, next, 32);
    next += BN_bn2binpad(b, next, 32);
    store_point(base, EC_GROUP_get0_generator(curve()));
    memcpy(next, base + 1, 64);
    memcpy(next + 64, point + 1, 64);
    EXPECT(EVP_Digest(input, (size_t)(next + 128 - input), z, NULL, EVP_sm3(), NULL));
    BN_free(a);
    BN_free(b);
}

void find_zero_byte(mpz_t k, unsigned long start, const uint8_t *point, size_t index)
{
    uint8_t base[65], multiple[65];
    store_point(base, EC_GROUP_get0_generator(curve()));
    if (point == NULL)
        point = base;
    mpz_set_ui(k, start);
    for (reference_mul(multiple, NULL, k, point); multiple[index] != 0; mpz_add_ui(k, k, 1))
        reference_add(multiple, multiple, point);
}
