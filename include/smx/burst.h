/* Bursts: many packets in one call, each with its own keys and length.
 *
 * A packet's CBC chain and its hash are serial, and a short packet cannot fill a vector. A burst
 * runs packets side by side in SIMD lanes instead. Give it all the packets you have, in any order:
 * 64 fill every lane, and a few hundred let it group mixed lengths.
 *
 * Every call takes any count, sets each job's `status` and no other field, and returns how many
 * jobs failed. A job that is refused is left as it was, and no job affects another: but a job may
 * not write what another reads or writes. `out` may equal `in`. After SMX_ERR_BAD_TAG, `out` holds
 * zeros. Nothing is allocated, and a call takes less than SMX_BURST_STACK bytes of stack.
 */
#ifndef SMX_BURST_H
#define SMX_BURST_H

#include <smx/sm3.h>
#include <smx/sm4_aead.h>
#include <smx/sm4_mac.h>

#define SMX_BURST_STACK 32768

SMX_BEGIN_DECLS

/* SM4-CBC and then HMAC-SM3, as in ESP (GM/T 0022). The MAC covers header || ciphertext || trailer.
 * For ESP the header includes the IV, and the trailer is the high half of an extended sequence
 * number. The caller pads: `len` is a multiple of 16. The tag has 12, 16 or 32 bytes. */
typedef struct {
    const smx_sm4_key *cipher_key;
    const smx_hmac_sm3_key *mac_key;
    const uint8_t *iv;
    const uint8_t *header;
    size_t header_len;
    const uint8_t *in;
    uint8_t *out;
    size_t len;
    const uint8_t *trailer;
    size_t trailer_len;
    uint8_t *tag; /* written by sealing, only read by opening */
    size_t tag_len;
    smx_status status;
} smx_cbc_hmac_job;

SMX_API size_t smx_cbc_hmac_seal_burst(smx_cbc_hmac_job *jobs, size_t count);
SMX_API size_t smx_cbc_hmac_open_burst(smx_cbc_hmac_job *jobs, size_t count);

/* The arguments and limits of smx_sm4_gcm_seal and smx_sm4_gcm_open. */
typedef struct {
    const smx_sm4_gcm_key *key;
    const uint8_t *iv;
    size_t iv_len;
    const uint8_t *aad;
    size_t aad_len;
    const uint8_t *in;
    uint8_t *out;
    size_t len;
    uint8_t *tag; /* written by sealing, only read by opening */
    size_t tag_len;
    smx_status status;
} smx_gcm_job;

SMX_API size_t smx_gcm_seal_burst(smx_gcm_job *jobs, size_t count);
SMX_API size_t smx_gcm_open_burst(smx_gcm_job *jobs, size_t count);

/* The arguments of smx_sm4_cbc_encrypt. */
typedef struct {
    const smx_sm4_key *key;
    const uint8_t *iv;
    const uint8_t *in;
    uint8_t *out;
    size_t len;
    smx_status status;
} smx_cbc_job;

SMX_API size_t smx_cbc_encrypt_burst(smx_cbc_job *jobs, size_t count);

/* The arguments of smx_sm4_mac. A key for any algorithm but CMAC is SMX_ERR_ARGUMENT. */
typedef struct {
    const smx_sm4_mac_key *key;
    const uint8_t *in;
    size_t len;
    uint8_t *tag;
    size_t tag_len;
    smx_status status;
} smx_cmac_job;

SMX_API size_t smx_cmac_burst(smx_cmac_job *jobs, size_t count);

SMX_END_DECLS
#endif
