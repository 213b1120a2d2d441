/* SM9 beside one P-256 key agreement of OpenSSL's. */
#include "bench.h"

extern const workload p256_ecdh;

const bench_row sm9_rows[] = {
    {"sm9-pairing", &p256_ecdh, 0.13, 0.13, NULL},
    {"sm9-sign", &p256_ecdh, 0.40, 0.40, NULL},
    {"sm9-verify", &p256_ecdh, 0.09, 0.09, NULL},
    {"sm9-encrypt", &p256_ecdh, 0.38, 0.38, NULL},
    {"sm9-decrypt", &p256_ecdh, 0.135, 0.135, NULL},
    {"sm9-exchange", &p256_ecdh, 0, 0, NULL},
    {"sm9-sign-unprepared", &p256_ecdh, 0, 0, NULL},
    {"sm9-verify-unprepared", &p256_ecdh, 0, 0, NULL},
    {"sm9-encrypt-unprepared", &p256_ecdh, 0, 0, NULL},
    {"sm9-decrypt-unprepared", &p256_ecdh, 0, 0, NULL},
    {"sm9-prepare-sign", &p256_ecdh, 0, 0, NULL},
    {"sm9-prepare-verify", &p256_ecdh, 0, 0, NULL},
    {"sm9-prepare-encrypt", &p256_ecdh, 0, 0, NULL},
    {"sm9-prepare-decrypt", &p256_ecdh, 0, 0, NULL},
    {"sm9-extract-sign", &p256_ecdh, 0, 0, NULL},
    {"sm9-extract-encrypt", &p256_ecdh, 0, 0, NULL},
    {"sm9-read-g2-key", &p256_ecdh, 0, 0, NULL},
    {0},
};
