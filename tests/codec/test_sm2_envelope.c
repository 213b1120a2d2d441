/* The recipient is the sample key pair throughout. */
#include "codec/key_files.h"

#define SM4_KEY "0123456789abcdeffedcba9876543210"
#define SM4_ECB_OID "06(2a811ccf55016801)"

static sample unwrapped(sample file, smx_status expected)
{
    smx_sm2_private_key recipient = key_of(D), key;
    memset(&key, 0xaa, sizeof key);
    EXPECT_STATUS(
        smx_sm2_private_key_unwrap(&recipient, &key, fenced(file.bytes, file.len), file.len),
        expected);
    if (expected == SMX_OK)
        return d_of(&key);
    EXPECT_FILLED(&key, 0, sizeof key);
    return (sample){0};
}

static sample sm4(sample in)
{
    return their_cipher(EVP_sm4_ecb(), ENCRYPT, der(SM4_KEY).bytes, NULL, in);
}

static sample envelope(const char *algorithm, sample point_bits, sample d_bits)
{
    return der("30(30(%s) %s 03(%s) 03(%s))", algorithm,
               hex_of(their_sm2(ENCRYPT, der(SM4_KEY))).bytes, hex_of(point_bits).bytes,
               hex_of(d_bits).bytes);
}

static sample whole_bytes(sample in)
{
    return joined(der("00"), in);
}

/* As ASN1_BIT_STRING writes it unless told otherwise. */
static sample trimmed(sample in)
{
    while (in.bytes[in.len - 1] == 0)
        in.len--;
    return joined(der("%02x", __builtin_ctz(in.bytes[in.len - 1])), in);
}

/* The pair with d = 1. */
#define ONE "0000000000000000000000000000000000000000000000000000000000000001"
#define G_BITS der("00 04" GX GY)

static sample example(void)
{
    return envelope(SM4_ECB_OID "05()", G_BITS, whole_bytes(sm4(der(ONE))));
}

static void expect_one(sample file)
{
    EXPECT_SAME(unwrapped(file, SMX_OK), der(ONE));
}

TEST(reads_the_envelopes_of_other_tools)
{
    expect_one(example());
    expect_one(hex_of(example()));
    for_each_way_to_save(joined(base64_of(example()), text("\n")), expect_one);
    expect_one(envelope("06(2a811ccf550168)", G_BITS, whole_bytes(sm4(der(ONE)))));
    expect_one(envelope(SM4_ECB_OID, der("00 02" GX), whole_bytes(sm4(der(ZEROS ONE)))));
    expect_one(envelope(SM4_ECB_OID, der("00" GX GY),
                        whole_bytes(sm4(der(ONE "10101010101010101010101010101010")))));
}

TEST(reads_bit_strings_that_lost_their_trailing_zeros)
{
    for (int in_point = 0; in_point <= 1; in_point++) {
        smx_sm2_private_key key;
        sample point, encrypted;
        do {
            EXPECT_OK(smx_sm2_private_key_generate(&key, SEEDED_RNG));
            point = point_of(smx_sm2_public_key_of(&key));
            encrypted = sm4(d_of(&key));
        } while ((in_point ? point.bytes[64] : encrypted.bytes[31]) != 0);
        EXPECT_SAME(unwrapped(envelope(SM4_ECB_OID, trimmed(point), trimmed(encrypted)), SMX_OK),
                    d_of(&key));
    }
}

TEST(libcrypto_opens_an_envelope_that_ends_in_a_zero_byte)
{
    smx_sm2_private_key recipient = key_of(D), key = key_of(ONE);
    sample file;
    do {
        EXPECT_OK(smx_sm2_private_key_wrap(smx_sm2_public_key_of(&recipient), file.bytes,
                                           SMX_SM2_MAX_WRITTEN_KEY_LEN, &file.len, &key,
                                           SEEDED_RNG));
    } while (file.bytes[file.len - 1] != 0);

    const uint8_t *cipher = file.bytes + 3 + der("30(" SM4_ECB_OID "05())").len;
    sample wrapped_key = bytes_of(cipher, 2U + cipher[1]),
           sm4_key = their_sm2(DECRYPT, wrapped_key);
    EXPECT(sm4_key.len == 16);
    sample encrypted = their_cipher(EVP_sm4_ecb(), ENCRYPT, sm4_key.bytes, NULL, der(ONE));
    EXPECT_SAME(file, der("30(30(" SM4_ECB_OID "05()) %s 03(00 04" GX GY ") 03(00 %s))",
                          hex_of(wrapped_key).bytes, hex_of(encrypted).bytes));
    expect_one(file);
}

TEST(wrapping_asks_for_enough_room_and_needs_randomness)
{
    smx_sm2_private_key key = key_of(ONE);
    const smx_sm2_public_key *to = smx_sm2_public_key_of(&key);
    sample out = {0};
    size_t capacity, longest = 0;
    EXPECT_STATUS(smx_sm2_private_key_wrap(to, NULL, 0, &capacity, &key, NULL),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT_STATUS(smx_sm2_private_key_wrap(to, out.bytes, capacity, &out.len, &key, BROKEN_RNG),
                  SMX_ERR_RANDOM);
    EXPECT_FILLED(out.bytes, 0, capacity);
    for (int i = 0; i < 40; i++) {
        EXPECT_OK(smx_sm2_private_key_wrap(to, out.bytes, capacity, &out.len, &key, SEEDED_RNG));
        longest = out.len > longest ? out.len : longest;
    }
    EXPECT(longest == capacity);
    unwrapped(out, SMX_ERR_BAD_CIPHERTEXT);
}

typedef struct {
    bool big_endian, left_aligned, zeros_encrypted;
} skf_style;

static sample skf_integer(skf_style style, uint32_t value)
{
    return der("%08x", style.big_endian ? value : __builtin_bswap32(value));
}

static sample skf_field(skf_style style, const uint8_t *number)
{
    return der(style.left_aligned ? "%s" ZEROS : ZEROS "%s", hex(number, 32).bytes);
}

static sample skf_blob(skf_style style)
{
    sample wrapped = their_sm2(ENCRYPT, der(SM4_KEY)), raw, blob = {0};
    EXPECT_OK(smx_sm2_ciphertext_convert(raw.bytes, 200, &raw.len, SMX_SM2_C1C3C2_BARE, SMX_SM2_DER,
                                         wrapped.bytes, wrapped.len));
    const sample fields[] = {
        skf_integer(style, 1),
        skf_integer(style, 0x401),
        skf_integer(style, 256),
        style.zeros_encrypted ? sm4(der(ZEROS ONE)) : skf_field(style, sm4(der(ONE)).bytes),
        skf_integer(style, 256),
        skf_field(style, der(GX).bytes),
        skf_field(style, der(GY).bytes),
        skf_field(style, raw.bytes),
        skf_field(style, raw.bytes + 32),
        bytes_of(raw.bytes + 64, 32),
        skf_integer(style, 16),
        bytes_of(raw.bytes + 96, 16),
    };
    for (size_t i = 0; i < SMX_COUNT(fields); i++)
        append(&blob, fields[i].bytes, fields[i].len);
    EXPECT(blob.len == 388);
    return blob;
}

TEST(reads_the_skf_blob)
{
    sample blob = skf_blob((skf_style){0});
    expect_one(blob);
    expect_one(base64_of(blob));
    expect_one(joined(blob, der("00000000")));
    expect_one(skf_blob((skf_style){.big_endian = true}));
    expect_one(skf_blob((skf_style){.left_aligned = true}));
    expect_one(skf_blob((skf_style){.zeros_encrypted = true}));
}

TEST(bad_skf_blobs_are_refused_by_cause)
{
    static const struct {
        size_t offset;
        smx_status status;
    } changes[] = {
        {0, SMX_ERR_NOT_AN_ENVELOPE},
        {5, SMX_ERR_UNSUPPORTED_ALGORITHM},
        {9, SMX_ERR_WRONG_KEY_TYPE},
        {75, SMX_ERR_KEY_MISMATCH},
        {77, SMX_ERR_WRONG_KEY_TYPE},
        {143, SMX_ERR_BAD_POINT},
        {271, SMX_ERR_BAD_POINT},
        {336, SMX_ERR_BAD_CIPHERTEXT},
        {371, SMX_ERR_UNSUPPORTED_ALGORITHM},
        {387, SMX_ERR_BAD_CIPHERTEXT},
    };
    sample blob = skf_blob((skf_style){0});
    for (size_t i = 0; i < SMX_COUNT(changes); i++) {
        test_context("byte %zu", changes[i].offset);
        sample changed = blob;
        changed.bytes[changes[i].offset] ^= 5;
        unwrapped(changed, changes[i].status);
    }
    unwrapped(joined(blob, der("0000000000")), SMX_ERR_TRAILING_DATA);
}

TEST(bad_envelopes_are_refused_by_cause)
{
    sample d_bits = whole_bytes(sm4(der(ONE)));
    unwrapped(envelope("06(2a811ccf55016601)", G_BITS, d_bits), SMX_ERR_UNSUPPORTED_ALGORITHM);
    unwrapped(envelope(SM4_ECB_OID, der("00 04" X Y), d_bits), SMX_ERR_KEY_MISMATCH);
    unwrapped(envelope(SM4_ECB_OID, G_BITS, whole_bytes(sm4(der(ZEROS)))), SMX_ERR_BAD_PRIVATE_KEY);
    unwrapped(envelope(SM4_ECB_OID, G_BITS, der("00" SM4_KEY)), SMX_ERR_BAD_DER);
    unwrapped(envelope(SM4_ECB_OID, G_BITS, der("00" X Y "01")), SMX_ERR_BAD_DER);
    unwrapped(envelope(SM4_ECB_OID, der("08 04" GX GY), d_bits), SMX_ERR_BAD_DER);
    unwrapped(joined(example(), der("00")), SMX_ERR_TRAILING_DATA);
    unwrapped(der(PKCS8), SMX_ERR_NOT_AN_ENVELOPE);
    unwrapped(der(SPKI), SMX_ERR_NOT_AN_ENVELOPE);
    unwrapped(pem("PRIVATE KEY", der(PKCS8)), SMX_ERR_NOT_AN_ENVELOPE);
    read_private(example(), NULL, SMX_ERR_ENVELOPED_KEY);
}

TEST(every_truncation_is_refused)
{
    sample file = example(), blob = skf_blob((skf_style){0});
    unwrapped((sample){0}, SMX_ERR_EMPTY);
    for (size_t len = 2; len < file.len; len++)
        unwrapped(bytes_of(file.bytes, len), SMX_ERR_TRUNCATED);
    for (size_t len = 2; len < blob.len; len++)
        unwrapped(bytes_of(blob.bytes, len),
                  len < 12 ? SMX_ERR_NOT_AN_ENVELOPE : SMX_ERR_TRUNCATED);
}
