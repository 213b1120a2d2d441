/* The members of smx_libcrypto_algorithms that have a file of their own. */
#ifndef SMX_TOKEN_HOST_LIBCRYPTO_H
#define SMX_TOKEN_HOST_LIBCRYPTO_H

#include <smx/card_algorithms.h>

smx_status smx_libcrypto_rsa_generate(void *state, uint8_t *private_key, size_t k,
                                      const smx_rng *rng);
smx_status smx_libcrypto_rsa_public(void *state, const uint8_t *public_key, size_t k, uint8_t *out,
                                    const uint8_t *in);
smx_status smx_libcrypto_rsa_private(void *state, const uint8_t *private_key, size_t k,
                                     uint8_t *out, const uint8_t *in);

#endif
