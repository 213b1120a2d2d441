/* OpenSSL's points and GMP's numbers, as the reference for SM2. Points are 65 bytes, and infinity
 * is all zeros. */
#ifndef SMX_TESTS_SM2_REFERENCE_H
#define SMX_TESTS_SM2_REFERENCE_H

#include "bignum/reference.h"

/* The order of the group, from OpenSSL. */
mpz_srcptr order(void);

void number_to_bytes(uint8_t out[32], const mpz_t a);
void number_from_bytes(mpz_t r, const uint8_t *in, size_t len);

/* s G + t P, for any integers. Either s, or t and P, may be NULL. */
void reference_mul(uint8_t out[65], mpz_srcptr s, mpz_srcptr t, const uint8_t *point);
void reference_add(uint8_t out[65], const uint8_t a[65], const uint8_t b[65]);

/* Z, from OpenSSL's parameters and its SM3. */
void reference_z(uint8_t z[32], const uint8_t point[65], const uint8_t *id, size_t id_len);

/* The least k from `start` on for which byte `index` of k P is 0. A NULL point is G. */
void find_zero_byte(mpz_t k, unsigned long start, const uint8_t *point, size_t index);

#endif
