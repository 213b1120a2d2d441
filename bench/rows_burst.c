#include <gcrypt.h>

#include "bench.h"

/* One for each thread of the scaling report; the other reports use the first. */
static struct {
    gcry_cipher_hd_t cipher;
    gcry_mac_hd_t mac;
} handles[2];
static const uint8_t *header;

static bool prepare(size_t len)
{
    bool ready = true;
    (void)len;
    header = workload_seed(0);
    for (size_t i = 0; i < SMX_COUNT(handles); i++) {
        gcry_cipher_close(handles[i].cipher);
        gcry_mac_close(handles[i].mac);
        ready &=
            gcry_cipher_open(&handles[i].cipher, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_CBC, 0) == 0 &&
            gcry_cipher_setkey(handles[i].cipher, header, 16) == 0 &&
            gcry_mac_open(&handles[i].mac, GCRY_MAC_HMAC_SM3, 0, NULL) == 0 &&
            gcry_mac_setkey(handles[i].mac, header, 32) == 0;
    }
    return ready;
}

bool gcrypt_seal_cbc_hmac(size_t thread, size_t len)
{
    gcry_cipher_hd_t cipher = handles[thread].cipher;
    gcry_mac_hd_t mac = handles[thread].mac;
    uint8_t *out = workload_output(thread);
    size_t tag_len = 16;
    return gcry_cipher_setiv(cipher, header + 8, 16) == 0 &&
           gcry_cipher_encrypt(cipher, out, len, workload_input(thread), len) == 0 &&
           gcry_mac_reset(mac) == 0 && gcry_mac_write(mac, header, 24) == 0 &&
           gcry_mac_write(mac, out, len) == 0 && gcry_mac_read(mac, out + len, &tag_len) == 0;
}

static bool seal(size_t len)
{
    return gcrypt_seal_cbc_hmac(0, len);
}

const workload gcrypt_cbc_hmac_1408 = {"gcrypt-cbc-hmac-1408", "B", 1408, 1, prepare, seal};

const bench_row burst_rows[] = {
    {"burst-cbc-hmac-1408", &gcrypt_cbc_hmac_1408, 22, 8, NULL},
    {"burst-gcm-1420", &gcrypt_gcm_1420, 9, 2.7, NULL},
    {"burst-gcm-64", &gcrypt_gcm_64, 10, 5, NULL},
    {"burst-cbc-hmac-open-1408", NULL, 0.9, 0.9, "burst-cbc-hmac-1408"},
    {"burst-gcm-open-1420", NULL, 0.9, 0.9, "burst-gcm-1420"},
    {"burst-gcm-open-64", NULL, 0.9, 0.9, "burst-gcm-64"},
    {"burst-mixed", NULL, 0.8, 0.8, "burst-mixed-sorted"},
    {"burst-mixed-by-64", NULL, 0, 0, "burst-mixed-sorted"},
    {0},
};
