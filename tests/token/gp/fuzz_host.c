/* The host's parsers. The first byte picks a call; the rest is a row of certificates, or the card's
 * replies, each behind its length. */
#include <smx/gp.h>
#include <stdlib.h>

#include "base/bytes.h"

typedef struct {
    const uint8_t *bytes;
    size_t len;
} replies;

static smx_status reply_from_input(void *state, uint8_t *reply, size_t capacity, size_t *written,
                                   const uint8_t *command, size_t len)
{
    replies *left = state;
    (void)command, (void)len;
    if (left->len == 0)
        return SMX_ERR_LINK;
    *written = smx_min(smx_min(left->bytes[0], left->len - 1), capacity);
    memcpy(reply, left->bytes + 1, *written);
    left->bytes += 1 + *written;
    left->len -= 1 + *written;
    return SMX_OK;
}

static void require(bool rule)
{
    if (!rule)
        abort();
}

static void check_entry(void *state, const smx_gp_entry *entry)
{
    (void)state;
    require(entry->aid.len >= SMX_AID_MIN_LEN && entry->aid.len <= SMX_AID_MAX_LEN);
}

/* What reads as a certificate can be written again, and none of them is this key's. */
static void try_certificates(const smx_sm2_private_key *key, replies row)
{
    smx_gp_certificate fields;
    uint8_t again[SMX_GP_MAX_CERTIFICATE_LEN];
    size_t len;
    if (smx_gp_certificate_read(&fields, row.bytes, row.len) == SMX_OK)
        require(row.len <= sizeof again &&
                smx_gp_certificate_write(key, again, sizeof again, &len, &fields, NULL) == SMX_OK);
    require(smx_gp_certificate_verify(smx_sm2_public_key_of(key), &fields, row.bytes, row.len, 4,
                                      0) != SMX_OK);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static smx_sm2_private_key key;
    static bool has_key;
    if (!has_key)
        require(smx_sm2_private_key_generate(&key, NULL) == SMX_OK);
    has_key = true;
    if (size == 0)
        return 0;

    replies left = {data + 1, size - 1};
    smx_gp_host host;
    smx_gp_request request = {SMX_GP_DELETE, .aid = SMX_GP_ISSUER_AID};
    smx_gp_receipt receipt;
    smx_aid aid;
    uint8_t out[300];
    size_t len;
    smx_gp_host_init(&host, reply_from_input, &left, NULL);
    switch (data[0]) {
    case 0:
        try_certificates(&key, left);
        break;
    case 1:
        require(smx_gp_list(&host, SMX_GP_APPLICATIONS, check_entry, NULL) != SMX_ERR_STATE);
        break;
    case 2:
        if (smx_gp_manage(&host, &receipt, &request) == SMX_OK)
            require(receipt.card_data_len <= sizeof receipt.card_data);
        break;
    case 3: /* the input cannot know the host's challenge, nor its ephemeral key */
        require(smx_gp_scp02_open(&host, &(smx_gp_key_set){0}, SMX_GP_MAC, SMX_GP_SCP02_15) !=
                SMX_OK);
        break;
    case 4:
        require(smx_gp_scp11_open(
                    &host, &(smx_gp_scp11){SMX_GP_MAC, .card_key = smx_sm2_public_key_of(&key)}) !=
                SMX_OK);
        break;
    case 5:
        require(smx_gp_select(&host, &aid, NULL) != SMX_OK || aid.len <= SMX_AID_MAX_LEN);
        break;
    default:
        require(smx_gp_get_certificates(&host, out, sizeof out, &len, 0x11, 1) != SMX_OK ||
                len < sizeof out);
    }
    return 0;
}
