/* smx sm2 sign, verify and convert signature. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/checklist.h"
#include "cli/commands/sm2.h"
#include "cli/secrets.h"
#include "cli/signatures.h"

const option sm2_id_option = {"id", 0, "TEXT",
                              .help = "the signer's ID, 1234567812345678 unless given;\n"
                                      "--id '' is the empty ID of OpenSSL 3.0"};
const option sm2_digest_option = {"digest",
                                  .help = "the input is the 32-byte value e, not a message"};

static void write_signature(output *out, signature_form form, uint8_t *signature)
{
    uint8_t der[SMX_SM2_MAX_DER_SIGNATURE_LEN];
    bytes value = {form.is_der ? der : signature, SMX_SM2_SIGNATURE_LEN};
    if (form.is_der)
        require(smx_sm2_signature_to_der(der, sizeof der, &value.len, signature));
    write_encoded(out, form.encoding, value);
    output_finish(out);
}

static void read_signature(uint8_t *signature, const char *name, bytes file)
{
    smx_status status = smx_sm2_signature_read(signature, file.data, file.len);
    if (status != SMX_OK)
        fail_check("%s: %s", name, smx_status_string(status));
}

/* Starts the hash of a message with Z. */
static void start_hash(smx_sm3_ctx *hash, const arguments *args, const smx_sm2_public_key *key)
{
    options_exclude(args, &sm2_id_option, &id_hex_option);
    options_exclude(args, &sm2_id_option, &sm2_digest_option);
    options_exclude(args, &id_hex_option, &sm2_digest_option);
    const char *text = option_value(args, &sm2_id_option);
    if (text != NULL) {
        require(smx_sm2_digest_init(key, hash, (const uint8_t *)text, strlen(text)));
    } else if (option_given(args, &id_hex_option)) {
        bytes id = hex_option(args, &id_hex_option, 0, SMX_SM2_MAX_ID_LEN);
        require(smx_sm2_digest_init(key, hash, id.data, id.len));
    } else {
        require(smx_sm2_digest_init(key, hash, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN));
    }
}

/* Takes 32 raw bytes, hex, base64, or a line from smx sm3. */
static void decode_digest(uint8_t digest[SMX_SM3_DIGEST_LEN], const char *name, bytes file)
{
    static const char white_space[] = " \t\r\n";
    checklist_entry *entry = allocate(sizeof *entry);
    const char *text = (const char *)input_as_text(file).data;
    text += strspn(text, white_space);
    size_t line_len = strcspn(text, "\r\n"), len = 0;
    if (file.len == SMX_SM3_DIGEST_LEN)
        memcpy(digest, file.data, SMX_SM3_DIGEST_LEN);
    else if (text[line_len + strspn(text + line_len, white_space)] == '\0' &&
             checklist_parse(entry, "SM3", text, line_len) == CHECKLIST_ENTRY)
        memcpy(digest, entry->digest, SMX_SM3_DIGEST_LEN);
    else if (smx_decode_any(digest, SMX_SM3_DIGEST_LEN, &len, file.data, file.len) != SMX_OK ||
             len != SMX_SM3_DIGEST_LEN)
        fail("%s has %zu byte%s, but --digest needs 32 bytes: raw, in hex or in base64", name,
             file.len, plural(file.len));
}

static bytes read_digest(uint8_t digest[SMX_SM3_DIGEST_LEN], input *in)
{
    bytes file = input_read_all(in, MAX_SIGNATURE_FILE_LEN, "a digest file");
    decode_digest(digest, in->name, file);
    return file;
}

void sm2_signing_open(sm2_signing *signing, const arguments *args, const smx_sm2_public_key *key)
{
    signing->form = chosen_signature_form(args);
    signing->input_is_digest = option_given(args, &sm2_digest_option);
    start_hash(&signing->hash, args, key);
    open_for_signing(&signing->in, &signing->out, args);
}

void sm2_signing_hash(sm2_signing *signing, uint8_t digest[SMX_SM3_DIGEST_LEN])
{
    if (signing->input_is_digest) {
        read_digest(digest, &signing->in);
    } else {
        hash_input(&signing->hash, 1, &signing->in);
        smx_sm3_final(&signing->hash, digest);
    }
}

void sm2_signing_finish(sm2_signing *signing, uint8_t signature[SMX_SM2_SIGNATURE_LEN])
{
    write_signature(&signing->out, signing->form, signature);
}

static int run_sign(const arguments *args)
{
    const smx_sm2_private_key *key = sm2_load_private_key(args, &sm2_private_key_option);
    uint8_t digest[SMX_SM3_DIGEST_LEN], signature[SMX_SM2_SIGNATURE_LEN];
    sm2_signing signing;
    sm2_signing_open(&signing, args, smx_sm2_public_key_of(key));
    sm2_signing_hash(&signing, digest);
    require(smx_sm2_sign_digest(key, signature, digest, NULL));
    sm2_signing_finish(&signing, signature);
    return EXIT_DONE;
}

/* The ways in which a signer may have hashed the message. */
enum {
    AS_ASKED,
    DEFAULT_ID,
    EMPTY_ID,
    WITHOUT_Z,
    HASH_COUNT
};

typedef struct {
    const smx_sm2_public_key *key;
    uint8_t signature[SMX_SM2_SIGNATURE_LEN];
    smx_sm3_ctx hashes[HASH_COUNT];
} verification;

static bool holds_for_digest(const verification *check, const uint8_t *digest)
{
    return smx_sm2_verify_digest(check->key, check->signature, digest) == SMX_OK;
}

static bool holds_for_hash(verification *check, size_t which)
{
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    smx_sm3_final(&check->hashes[which], digest);
    return holds_for_digest(check, digest);
}

static const char *diagnosis(verification *check, bytes short_message)
{
    if (holds_for_hash(check, DEFAULT_ID))
        return ", but it would under the default ID, 1234567812345678: give neither --id nor "
               "--digest";
    if (holds_for_hash(check, EMPTY_ID))
        return ", but it would under the empty ID, which OpenSSL 3.0 uses unless told otherwise: "
               "give --id ''";
    if (holds_for_hash(check, WITHOUT_Z))
        return ", but it would without Z, as a signature of the message's SM3 digest: pipe "
               "'smx sm3' into --digest";
    if (short_message.len == SMX_SM3_DIGEST_LEN && holds_for_digest(check, short_message.data))
        return ", but it would without Z and without hashing, with the input as e: give --digest";
    return ": the message, the key or the ID is not the signer's";
}

/* The other hashes only explain a failure. A file can be read again for them, but a pipe cannot. */
static const char *verify_message(verification *check, input *in)
{
    off_t start = is_stored(&in->file) ? lseek(in->fd, 0, SEEK_CUR) : -1;
    input again = *in;
    bytes short_message = hash_input(check->hashes, start < 0 ? HASH_COUNT : 1, in);
    if (holds_for_hash(check, AS_ASKED))
        return NULL;
    if (start >= 0 && lseek(in->fd, start, SEEK_SET) == start)
        hash_input(check->hashes + 1, HASH_COUNT - 1, &again);
    return diagnosis(check, short_message);
}

static const char *verify_digest(verification *check, input *in)
{
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    bytes file = read_digest(digest, in);
    if (holds_for_digest(check, digest))
        return NULL;
    for (size_t i = 1; i < HASH_COUNT; i++)
        smx_sm3_update(&check->hashes[i], file.data, file.len);
    return diagnosis(check, file);
}

static int run_verify(const arguments *args)
{
    const char *path = option_required(args, &signature_option);
    verification check = {.key = sm2_load_public_key(args, &sm2_public_key_option)};
    start_hash(&check.hashes[AS_ASKED], args, check.key);
    require(smx_sm2_digest_init(check.key, &check.hashes[DEFAULT_ID], SMX_SM2_DEFAULT_ID,
                                SMX_SM2_DEFAULT_ID_LEN));
    require(smx_sm2_digest_init(check.key, &check.hashes[EMPTY_ID], NULL, 0));
    smx_sm3_init(&check.hashes[WITHOUT_Z]);
    read_signature(check.signature, input_name(path),
                   input_load(path, MAX_SIGNATURE_FILE_LEN, "a signature file"));

    input in;
    input_open(&in, option_value(args, &input_option));
    const char *failure =
        (option_given(args, &sm2_digest_option) ? verify_digest : verify_message)(&check, &in);
    if (failure != NULL)
        fail_check("the signature does not match%s", failure);
    printf("signature OK\n");
    return EXIT_DONE;
}

static int run_convert(const arguments *args)
{
    signature_form form = chosen_signature_form(args);
    uint8_t signature[SMX_SM2_SIGNATURE_LEN];
    input in;
    output out;
    open_filter_sparing_keys(&in, &out, args);
    read_signature(signature, in.name,
                   input_read_all(&in, MAX_SIGNATURE_FILE_LEN, "a signature file"));
    write_signature(&out, form, signature);
    return EXIT_DONE;
}

#define SIGN_EXAMPLE "smx sm2 sign --key key.pem -i report.txt -o report.sig"

const command sm2_sign_command = {
    .name = "sign",
    .summary = "Sign a message",
    .examples = SM2_KEYGEN_EXAMPLE SIGN_EXAMPLE,
    .options = {&sm2_private_key_option, &passphrase_file_option, SM2_SIGNING_OPTIONS},
    .run = run_sign,
};

const command sm2_verify_command = {
    .name = "verify",
    .summary = "Check the signature of a message",
    .details = "If the signature would match under the empty ID, the default ID or without Z,\n"
               "the message says so, and the exit status is 1 all the same.",
    .examples = SM2_KEY_PAIR_EXAMPLE SIGN_EXAMPLE
    "\nsmx sm2 verify --key public.pem --signature report.sig -i report.txt",
    .options = {&sm2_public_key_option, &passphrase_file_option, &signature_option, &sm2_id_option,
                &id_hex_option, &sm2_digest_option, &input_option},
    .run = run_verify,
};

const command sm2_convert_signature_command = {
    .name = "signature",
    .summary = "Rewrite a signature",
    .examples = SM2_KEYGEN_EXAMPLE SIGN_EXAMPLE
    "\nsmx sm2 convert signature -i report.sig --format raw --encoding hex",
    .options = {&signature_format_option, &encoding_option, &input_option, &output_option,
                &force_option},
    .run = run_convert,
};
