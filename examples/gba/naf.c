/* A NAF that checks an enrolment. It reads RAND and the applet's reply in hex, and prints the
 * card's new public key if the MAC and the signature are right for MESSAGE.
 *
 *     card MESSAGE | naf MESSAGE
 *
 * A real NAF sends the B-TID to the bootstrapping server and gets Ks_int_NAF back. Here one
 * function stands in for that server. */
#include <smx/libcrypto.h>
#include <smx/sm2.h>
#include <smx/text.h>
#include <stdio.h>
#include <string.h>

#include "enrolment.h"

typedef struct {
    uint8_t rand[16];
    enrolment proof;
} request;

static smx_status ask_bootstrapping_server(smx_gba_naf_keys *keys, const uint8_t rand[16])
{
    smx_gba_vector vector;
    smx_status status = first_vector(smx_card_libcrypto(), &vector, rand);
    if (status == SMX_OK)
        status = smx_gba_derive(smx_card_libcrypto(), &vector.session, keys, BYTES_OF(IMPI),
                                BYTES_OF(NAF_ID));
    smx_wipe(&vector, sizeof vector);
    return status;
}

static smx_status check_mac(const request *sent, const char *message)
{
    smx_gba_naf_keys keys;
    smx_hmac_sm3_key key;
    smx_hmac_sm3_ctx mac;
    smx_status status = ask_bootstrapping_server(&keys, sent->rand);
    if (status != SMX_OK)
        return status;
    smx_hmac_sm3_set_key(&key, keys.internal, sizeof keys.internal);
    smx_hmac_sm3_init(&mac, &key);
    smx_hmac_sm3_key_wipe(&key);
    smx_wipe(&keys, sizeof keys);
    smx_hmac_sm3_update(&mac, sent->proof.public_key, sizeof sent->proof.public_key);
    smx_hmac_sm3_update(&mac, message, strlen(message));
    return smx_hmac_sm3_verify_final(&mac, sent->proof.mac, sizeof sent->proof.mac);
}

static smx_status check(const request *sent, const char *message)
{
    const enrolment *proof = &sent->proof;
    smx_sm2_public_key key;
    smx_status status = check_mac(sent, message);
    if (status == SMX_OK)
        status = smx_sm2_public_key_from_bytes(&key, proof->public_key, sizeof proof->public_key);
    if (status == SMX_OK)
        status = smx_sm2_verify(&key, proof->signature, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN,
                                (const uint8_t *)message, strlen(message));
    return status;
}

static smx_status read_request(request *sent)
{
    char text[4 * sizeof *sent];
    size_t text_len = fread(text, 1, sizeof text, stdin), len;
    if (text_len == sizeof text)
        return SMX_ERR_TOO_LARGE;
    smx_status status = smx_hex_decode((uint8_t *)sent, sizeof *sent, &len, text, text_len);
    if (status == SMX_ERR_BUFFER_TOO_SMALL)
        return SMX_ERR_TRAILING_DATA;
    return status == SMX_OK && len != sizeof *sent ? SMX_ERR_TRUNCATED : status;
}

int main(int argc, char **argv)
{
    request sent;
    if (argc != 2) {
        (void)fputs("usage: naf MESSAGE < REQUEST\n", stderr);
        return 2;
    }
    smx_status read = read_request(&sent);
    smx_status status = read == SMX_OK ? check(&sent, argv[1]) : read;
    if (status != SMX_OK) {
        (void)fprintf(stderr, "naf: %s\n", smx_status_string(status));
        return read == SMX_OK ? 1 : 2;
    }
    printf("enrolled ");
    for (size_t i = 0; i < sizeof sent.proof.public_key; i++)
        printf("%02x", sent.proof.public_key[i]);
    return puts("") < 0 || fflush(stdout) != 0 ? 2 : 0;
}
