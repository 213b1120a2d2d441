/* The link to a card in a reader. The card sees one connection, so a link has it to itself, and
 * resets it first and last: no login passes from one program to another. */
#include "token/transport/link.h"

#ifdef SMX_HAVE_PCSC
#include <stdlib.h>
#include <unistd.h>
#include <winscard.h>

#include "base/base.h"
#include "token/store/patience.h"

enum {
    PROTOCOLS = SCARD_PROTOCOL_T0 | SCARD_PROTOCOL_T1,
    BUSY_WAIT_MS = 2000,
    /* What is left of one of vpcd's frames beside the header, Lc and Le. */
    MAX_DATA_LEN = 65535 - 9
};

typedef struct {
    smx_link link;
    SCARDCONTEXT context;
    SCARDHANDLE card;
    DWORD protocol;
    pid_t owner; /* 0 once disconnected */
    uint8_t sent[SMX_APDU_MAX_LEN], received[SMX_APDU_MAX_LE + 2];
} reader_link;

static smx_status status_of(LONG result)
{
    switch (result) {
    case SCARD_S_SUCCESS:
        return SMX_OK;
    case SCARD_E_NO_SERVICE:
    case SCARD_E_SERVICE_STOPPED:
    case SCARD_E_NO_READERS_AVAILABLE:
    case SCARD_E_UNKNOWN_READER:
    case SCARD_E_READER_UNAVAILABLE:
    case SCARD_E_NO_SMARTCARD:
    case SCARD_W_REMOVED_CARD:
    case SCARD_W_RESET_CARD:
    case SCARD_W_UNPOWERED_CARD:
        return SMX_ERR_NO_DEVICE;
    case SCARD_E_SHARING_VIOLATION:
        return SMX_ERR_DEVICE_BUSY;
    case SCARD_E_NO_MEMORY:
        return SMX_ERR_NO_MEMORY;
    default:
        return SMX_ERR_LINK;
    }
}

/* A pcscd that is missing, or that will not talk to this user, has no readers. */
static bool reach_pcscd(SCARDCONTEXT *context)
{
    return SCardEstablishContext(SCARD_SCOPE_SYSTEM, NULL, NULL, context) == SCARD_S_SUCCESS;
}

static bool visit_reader(SCARDCONTEXT context, const char *name, smx_device_visitor *visit,
                         void *state)
{
    SCARD_READERSTATE reader = {.szReader = name, .dwCurrentState = SCARD_STATE_UNAWARE};
    if (strlen(name) > SMX_DEVICE_MAX_NAME_LEN ||
        SCardGetStatusChange(context, 0, &reader, 1) != SCARD_S_SUCCESS)
        return true;
    /* The upper half counts insertions and removals. */
    return visit(state, name, (reader.dwEventState & SCARD_STATE_PRESENT) != 0,
                 reader.dwEventState >> 16);
}

static smx_status list_readers(smx_device_visitor *visit, void *state)
{
    SCARDCONTEXT context = 0;
    if (!reach_pcscd(&context))
        return SMX_OK;
    char *names = NULL;
    DWORD len = SCARD_AUTOALLOCATE;
    smx_status status = status_of(SCardListReaders(context, NULL, (char *)&names, &len));
    if (status == SMX_OK) {
        for (const char *name = names; *name != '\0' && visit_reader(context, name, visit, state);)
            name += strlen(name) + 1;
        SCardFreeMemory(context, names);
    }
    SCardReleaseContext(context);
    return status == SMX_ERR_NO_DEVICE ? SMX_OK : status;
}

/* Other programs look at a card for a moment when it arrives. */
static smx_status connect_card(reader_link *reader, const char *name)
{
    smx_patience patience = smx_patience_of(BUSY_WAIT_MS);
    LONG result = SCARD_S_SUCCESS;
    do {
        result = SCardConnect(reader->context, name, SCARD_SHARE_EXCLUSIVE, PROTOCOLS,
                              &reader->card, &reader->protocol);
    } while (result == SCARD_E_SHARING_VIOLATION && smx_pause(&patience));
    if (result == SCARD_S_SUCCESS)
        result = SCardReconnect(reader->card, SCARD_SHARE_EXCLUSIVE, PROTOCOLS, SCARD_RESET_CARD,
                                &reader->protocol);
    return status_of(result);
}

static smx_status open_reader(smx_link **link, const char *name, const smx_passphrase *passphrase)
{
    SCARDCONTEXT context = 0;
    (void)passphrase;
    if (strlen(name) > SMX_DEVICE_MAX_NAME_LEN || !reach_pcscd(&context))
        return SMX_ERR_NO_DEVICE;
    reader_link *reader = calloc(1, sizeof *reader);
    smx_status status = SMX_ERR_NO_MEMORY;
    if (reader != NULL) {
        reader->link.kind = &smx_pcsc_links;
        reader->context = context;
        reader->owner = getpid();
        status = connect_card(reader, name);
    }
    if (status != SMX_OK) {
        SCardReleaseContext(context);
        free(reader);
        return status;
    }
    *link = &reader->link;
    return SMX_OK;
}

static void disconnect(reader_link *reader)
{
    /* A forked child would end its parent's connection. */
    if (reader->owner == getpid()) {
        SCardDisconnect(reader->card, SCARD_RESET_CARD);
        SCardReleaseContext(reader->context);
    }
    reader->owner = 0;
}

static void close_reader(smx_link *link)
{
    disconnect((reader_link *)link);
    free(link);
}

/* pcscd learns that a card has left only at its next poll, and until then calls it a failure. */
static smx_status explain_failure(const reader_link *reader, LONG result)
{
    smx_patience patience = smx_patience_of(BUSY_WAIT_MS / 2);
    smx_status status = status_of(result);
    while (status == SMX_ERR_LINK && smx_pause(&patience)) {
        if (status_of(SCardStatus(reader->card, NULL, NULL, NULL, NULL, NULL, NULL)) ==
            SMX_ERR_NO_DEVICE)
            status = SMX_ERR_NO_DEVICE;
    }
    return status;
}

/* Adds to the reply what the card answers to the first `len` bytes of `sent`. */
static smx_status transmit(reader_link *reader, smx_apdu_reply *reply, size_t len)
{
    DWORD received = sizeof reader->received;
    LONG result = SCardTransmit(reader->card,
                                reader->protocol == SCARD_PROTOCOL_T0 ? SCARD_PCI_T0 : SCARD_PCI_T1,
                                reader->sent, len, NULL, reader->received, &received);
    smx_wipe(reader->sent, len);
    if (result != SCARD_S_SUCCESS || received < 2)
        return explain_failure(reader, result != SCARD_S_SUCCESS ? result : SCARD_F_COMM_ERROR);

    size_t data_len = received - 2;
    bool fits = data_len <= reply->capacity - reply->len;
    if (fits && data_len != 0) {
        memcpy(reply->data + reply->len, reader->received, data_len);
        reply->len += data_len;
    }
    reply->status_word =
        (uint16_t)(reader->received[data_len] << 8 | reader->received[data_len + 1]);
    smx_wipe(reader->received, received);
    return fits ? SMX_OK : SMX_ERR_BUFFER_TOO_SMALL;
}

static smx_status exchange(smx_link *link, smx_apdu_reply *reply, const smx_apdu *command)
{
    reader_link *reader = (reader_link *)link;
    if (reader->owner != getpid())
        return SMX_ERR_NO_DEVICE;
    if (command->fields_len + command->bulk_len > MAX_DATA_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    size_t len = smx_apdu_write(reader->sent, sizeof reader->sent, command);
    if (len == 0)
        return SMX_ERR_ARGUMENT;
    reply->len = 0;
    smx_status status = transmit(reader, reply, len);
    while (status == SMX_OK && reply->status_word >> 8 == SMX_SW1_MORE_DATA) {
        const uint8_t get_response[] = {SMX_CLA_ISO, SMX_INS_GET_RESPONSE, 0, 0,
                                        (uint8_t)reply->status_word};
        size_t len_before = reply->len;
        memcpy(reader->sent, get_response, sizeof get_response);
        status = transmit(reader, reply, sizeof get_response);
        if (status == SMX_OK && reply->len == len_before &&
            reply->status_word >> 8 == SMX_SW1_MORE_DATA)
            status = SMX_ERR_LINK; /* it would promise more for ever */
    }
    if (status != SMX_OK) {
        smx_wipe(reply->data, reply->len);
        reply->len = 0;
    }
    if (status == SMX_ERR_NO_DEVICE) /* or the reader would stay closed to its next card */
        disconnect(reader);
    return status;
}

const smx_link_kind smx_pcsc_links = {.list = list_readers,
                                      .open = open_reader,
                                      .close = close_reader,
                                      .exchange = exchange,
                                      .max_data_len = MAX_DATA_LEN};
#endif
