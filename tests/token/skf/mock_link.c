#include "token/skf/mock_link.h"

smx_status (*mock_answer)(smx_apdu_reply *reply, const smx_apdu *command);
smx_status mock_lock_status;

struct smx_link {
    char unused;
};

smx_status smx_link_open(smx_link **link, const char *name, const smx_passphrase *passphrase)
{
    static smx_link only;
    (void)name, (void)passphrase;
    *link = &only;
    return SMX_OK;
}

smx_status smx_link_exchange(smx_link *link, smx_apdu_reply *reply, const smx_apdu *command)
{
    bool describes = command->ins == SMX_INS_GET_DEV_INFO;
    (void)link;
    reply->status_word = SMX_SW_OK;
    reply->len = describes ? SMX_DEV_INFO_LEN : command->le % SMX_APDU_MAX_LE;
    for (size_t i = 0; reply->data != command->bulk && i < reply->len; i++)
        reply->data[i] = i % 4 == 2 || (i % 4 == 1 && i + 1 == reply->len);
    if (describes) {
        reply->data[211] = SGD_SM3 | SGD_SHA256;
        reply->data[224] = 1;
    }
    return mock_answer != NULL ? mock_answer(reply, command) : SMX_OK;
}

size_t smx_link_max_data_len(const smx_link *link)
{
    (void)link;
    return SMX_APDU_MAX_DATA_LEN;
}

smx_status smx_link_lock(smx_link *link, uint32_t timeout_ms)
{
    (void)link, (void)timeout_ms;
    return mock_lock_status;
}

void smx_link_unlock(smx_link *link)
{
    (void)link;
}

void smx_link_close(smx_link *link)
{
    (void)link;
}
