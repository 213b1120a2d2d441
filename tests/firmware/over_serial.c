/* The host's side of scripts/checks/firmware.sh, which cuts the card's power between the tests
 * whose names start with "before" and "after". */
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "token/skf/fixture.h"
#include "token/transport/stream.h"

#define MESSAGE "signed by the firmware", 22

/* What the host remembers over the power cut. */
typedef struct {
    ECCPUBLICKEYBLOB signing_key, encryption_key;
    BYTE random[32], certificate[4000];
} notes;

static const char *device(void)
{
    const char *name = getenv("SMX_TEST_DEVICE");
    EXPECT(name != NULL);
    return name;
}

static FILE *open_notes(const char *mode)
{
    const char *path = getenv("SMX_TEST_NOTES");
    EXPECT(path != NULL);
    FILE *file = fopen(path, mode);
    EXPECT(file != NULL);
    return file;
}

static void expect_keys(HCONTAINER container, const notes *known)
{
    ECCSIGNATUREBLOB signature;
    ciphertext sealed;
    BYTE digest[32], opened[32];
    ULONG len = sizeof opened;
    digest_for(digest, &known->signing_key, MESSAGE);
    EXPECT_SKF(SKF_ECCSignData(container, digest, sizeof digest, &signature));
    expect_signature(&signature, &known->signing_key, MESSAGE);
    encrypt_to(&sealed, &known->encryption_key, digest, sizeof digest);
    EXPECT_SKF(SKF_ECCDecrypt(container, &sealed.blob, opened, &len));
    EXPECT_BYTES(opened, digest, sizeof digest);
}

TEST(before_the_cut_the_card_takes_keys_and_counts_a_wrong_pin)
{
    notes known;
    DEVHANDLE card = connect_to(device());
    EXPECT_SKF(SKF_GenRandom(card, known.random, sizeof known.random));
    EXPECT_SKF(authenticate(card, FACTORY_KEY));
    HAPPLICATION application = create_application(card, "app");
    EXPECT_SKF(SKF_VerifyPIN(application, USER_TYPE, USER_PIN, NULL));
    HCONTAINER container = create_container(application, "box");
    EXPECT_SKF(SKF_GenECCKeyPair(container, SGD_SM2_1, &known.signing_key));
    known.encryption_key = import_sm2_pair(container, KEY_TYPE_ENCDEC).public_blob;
    random_fill(known.certificate, sizeof known.certificate);
    EXPECT_SKF(SKF_ImportCertificate(container, TRUE, known.certificate, sizeof known.certificate));
    expect_keys(container, &known);
    EXPECT_SAR(SKF_VerifyPIN(application, ADMIN_TYPE, USER_PIN, NULL), SAR_PIN_INCORRECT);

    FILE *file = open_notes("wb");
    EXPECT(fwrite(&known, sizeof known, 1, file) == 1 && fclose(file) == 0);
}

TEST(after_the_cut_all_is_still_there)
{
    notes known;
    BYTE bytes[sizeof known.certificate];
    ULONG len = sizeof bytes, most, left;
    BOOL is_default;
    FILE *file = open_notes("rb");
    EXPECT(fread(&known, sizeof known, 1, file) == 1 && fclose(file) == 0);

    DEVHANDLE card = connect_to(device());
    EXPECT_SKF(SKF_GenRandom(card, bytes, sizeof known.random));
    EXPECT(memcmp(bytes, known.random, sizeof known.random) != 0);
    EXPECT_SKF(SKF_DisConnectDev(card));

    session s = join_session(device());
    EXPECT_SKF(SKF_GetPINInfo(s.application, ADMIN_TYPE, &most, &left, &is_default));
    EXPECT(left == TRIES - 1);
    expect_keys(s.container, &known);
    EXPECT_SKF(SKF_ExportCertificate(s.container, TRUE, bytes, &len));
    EXPECT(len == sizeof bytes);
    EXPECT_BYTES(bytes, known.certificate, len);
}

static int connect_bare(void)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    (void)snprintf(address.sun_path, sizeof address.sun_path, "%s", device() + strlen("unix:"));
    int line = socket(AF_UNIX, SOCK_STREAM, 0);
    EXPECT(connect(line, (const struct sockaddr *)&address, sizeof address) == 0);
    return line;
}

static void expect_answer(int line, const uint8_t *body, size_t len, uint8_t damage,
                          const char *answer, size_t answer_len)
{
    uint8_t frame[8];
    smx_stream_wrapping wrapping = smx_stream_wrap(body, len);
    wrapping.check[0] ^= damage;
    EXPECT(write(line, wrapping.len, 2) == 2 && write(line, body, len) == (ssize_t)len &&
           write(line, wrapping.check, 4) == 4);
    EXPECT(recv(line, frame, answer_len + 6, MSG_WAITALL) == (ssize_t)answer_len + 6);
    EXPECT(frame[0] == 0 && frame[1] == answer_len);
    EXPECT_BYTES(frame + 2, answer, answer_len);
}

TEST(after_bad_frames_the_card_still_answers)
{
    static const uint8_t zeros[3000], get_dev_info[] = {0x80, 0x04, 0, 0, 0, 0, 0};
    int line = connect_bare();
    expect_answer(line, get_dev_info, sizeof get_dev_info, 1, "", 0);
    expect_answer(line, zeros, sizeof zeros, 0, "\x67\x00", 2);
    expect_answer(line, zeros, 0, 0, "\x67\x00", 2);
    EXPECT(write(line, "\1\0half a frame", 14) == 14 && close(line) == 0);
    EXPECT_SKF(SKF_DisConnectDev(connect_to(device())));
}
