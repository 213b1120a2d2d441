/* What the options of smx sm4 come to, and the routines that carry it out. The bytes they write
 * are a stored format, laid down in the manual page under ENCRYPTED FILES. */
#ifndef SMX_CLI_COMMANDS_SM4_H
#define SMX_CLI_COMMANDS_SM4_H

#include "cli/output.h"

enum {
    AEAD_GCM = 1,
    AEAD_CCM = 2,
    AEAD_STORED_IV_LEN = 12,
    AEAD_MAX_TAG_LEN = 16
};

typedef struct {
    bool encrypts;
    int variant; /* an smx_sm4_mode, an smx_xts_standard, AEAD_GCM or AEAD_CCM */
    bytes key, aad;
    bytes iv;
    bool iv_is_stored; /* then `iv` is random, or was read from the front of the input */
    int padding;
    size_t tag_len;
    size_t sector_len; /* 0 if all the input is one data unit */
    input in;
    output out;
} sm4_job;

void sm4_run_classic(sm4_job *job);
void sm4_run_xts(sm4_job *job);
void sm4_run_aead(sm4_job *job);

/* Writes the IV if it goes in front of the output. */
void sm4_store_iv(sm4_job *job);

#endif
