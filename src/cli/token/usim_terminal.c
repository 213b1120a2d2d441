/* The terminal's side of a USIM: commands, selection and the ADM key. */
#include <string.h>

#include "cli/output.h"
#include "cli/token/usim.h"

enum {
    MIN_PIN_LEN = 4,
    NEXT_OCCURRENCE = 0x02
};

const secret_options usim_adm = {
    {"adm", 0, "TEXT", .is_secret = true, .help = "the administrator's key, of 4 to 8 bytes"},
    {"adm-file", 0, "FILE",
     .help = "the same, from a file; what no option gives, smx\n"
             "asks for at the terminal"}};
const option usim_aid_option = {"aid", 0, "AID", .help = "the USIM or ISIM, if there are several"};

usim_terminal *usim_connect(const arguments *args)
{
    usim_terminal *card = allocate(sizeof *card);
    card->token = session_connect(args);
    return card;
}

smx_sw usim_ask(usim_terminal *card, uint8_t ins, uint8_t p1, uint8_t p2, const uint8_t *data,
                size_t len)
{
    bool expects_data =
        ins == SMX_UICC_READ_RECORD || (ins == SMX_UICC_SELECT && p1 == SMX_SELECT_BY_NAME);
    smx_apdu apdu = {SMX_CLA_INTERINDUSTRY,
                     ins,
                     p1,
                     p2,
                     data,
                     len,
                     .le = expects_data ? SMX_APDU_MAX_SHORT_LE : 0,
                     .form =
                         len <= SMX_APDU_MAX_SHORT_DATA_LEN ? SMX_APDU_SHORT : SMX_APDU_EXTENDED};
    ULONG reply_len = sizeof card->reply;
    session_require(&card->token,
                    SKF_Transmit(card->token.device, card->request,
                                 (ULONG)smx_apdu_write(card->request, sizeof card->request, &apdu),
                                 card->reply, &reply_len));
    card->len = reply_len - 2;
    return (smx_sw)(card->reply[card->len] << 8 | card->reply[card->len + 1]);
}

void usim_require(const usim_terminal *card, smx_sw sw, const char *what)
{
    if (sw == SMX_SW_NO_SPACE || sw == SMX_SW_STORAGE_FAILED)
        fail("%s cannot %s: its store %s", card->token.place, what,
             sw == SMX_SW_NO_SPACE ? "is full" : "has failed");
    if (sw != SMX_SW_OK)
        fail("%s refused to %s, with status %04x", card->token.place, what, sw);
}

void usim_print(const char *text)
{
    output out;
    output_open(&out, NULL, 0);
    output_write(&out, text, strlen(text));
    output_finish(&out);
}

void usim_take_pin(uint8_t field[SMX_USIM_PIN_LEN], const arguments *args,
                   const secret_options *which, bool is_new)
{
    bool is_pin = which != &usim_adm;
    const char *what = is_pin ? "PIN" : "ADM key";
    bytes text = text_secret(args, which, what, is_new);
    if (text.len < MIN_PIN_LEN || text.len > SMX_USIM_PIN_LEN)
        fail("the %s has %zu byte%s, but needs %d to %d", what, text.len, plural(text.len),
             MIN_PIN_LEN, SMX_USIM_PIN_LEN);
    for (size_t i = 0; is_pin && i < text.len; i++) {
        if ((uint8_t)(text.data[i] - '0') > 9)
            fail("the PIN may hold nothing but digits");
    }
    memset(field, SMX_UICC_FILLER, SMX_USIM_PIN_LEN);
    memcpy(field, text.data, text.len);
}

/* Reads the AID from an ADF's template: 62 L { 82 02 .. .., 84 L AID, ... }. */
static smx_aid selected_aid(const usim_terminal *card)
{
    const uint8_t *fcp = card->reply;
    smx_aid aid;
    if (card->len < 8 || fcp[0] != SMX_UICC_TAG_FCP || fcp[6] != SMX_UICC_TAG_AID ||
        fcp[7] > card->len - 8 || smx_applet_aid_from_bytes(&aid, fcp + 8, fcp[7]) != SMX_OK)
        fail("%s: that application is no USIM or ISIM", card->token.place);
    return aid;
}

smx_aid usim_select(usim_terminal *card)
{
    const arguments *args = card->token.args;
    bool is_named = option_given(args, &usim_aid_option);
    smx_aid name = is_named ? gp_aid_option(args, &usim_aid_option) : (smx_aid)SMX_USIM_AID_PREFIX;
    name.len = is_named ? name.len : name.len - 1; /* what a USIM and an ISIM share */
    smx_sw sw = usim_ask(card, SMX_UICC_SELECT, SMX_SELECT_BY_NAME, SMX_UICC_RETURN_FCP, name.bytes,
                         name.len);
    if (sw == SMX_SW_NO_SUCH_APPLICATION)
        fail("%s has no %sUSIM or ISIM; see 'smx token usim create --help'", card->token.place,
             is_named ? "such " : "");
    usim_require(card, sw, "select the application");
    smx_aid found = selected_aid(card);
    if (!smx_applet_aid_equal(&found, &name) &&
        usim_ask(card, SMX_UICC_SELECT, SMX_SELECT_BY_NAME, SMX_UICC_RETURN_FCP | NEXT_OCCURRENCE,
                 name.bytes, name.len) != SMX_SW_NO_SUCH_APPLICATION) {
        smx_aid other = selected_aid(card);
        fail("%s has several USIMs or ISIMs, such as %s and %s: give a whole AID with --aid",
             card->token.place, gp_hex(found.bytes, found.len), gp_hex(other.bytes, other.len));
    }
    return found;
}

static void log_in_as_adm(usim_terminal *card, const uint8_t adm[SMX_USIM_PIN_LEN])
{
    smx_sw sw = usim_ask(card, SMX_UICC_VERIFY, 0, SMX_UICC_KEY_ADM, adm, SMX_USIM_PIN_LEN);
    unsigned tries = sw ^ SMX_SW_TRIES_LEFT;
    if (tries == 0 || sw == SMX_SW_LOCKED)
        fail_check("%s: the ADM key is locked, with 0 tries left", card->token.place);
    if (tries <= 0xf) {
        const uint8_t *end = memchr(adm, SMX_UICC_FILLER, SMX_USIM_PIN_LEN);
        fail_check(
            "%s: the ADM key is wrong; %u %s left%s", card->token.place, tries,
            tries == 1 ? "try is" : "tries are",
            advice_on_wrong_secret(adm, end != NULL ? (size_t)(end - adm) : SMX_USIM_PIN_LEN));
    }
    usim_require(card, sw, "check the ADM key");
}

usim_terminal *usim_administer(const arguments *args)
{
    usim_terminal *card = usim_connect(args);
    uint8_t *adm = allocate(SMX_USIM_PIN_LEN);
    usim_select(card);
    usim_take_pin(adm, args, &usim_adm, false);
    log_in_as_adm(card, adm);
    return card;
}
