/* Turns a capture file into tunnel-mode ESP, and back, with the bursts of <smx/burst.h>.
 *
 * This is a gateway's data path and no more, and it touches no network. A real gateway also needs
 * key exchange, a replay window and a security policy: docs/bursts.md has the list. */
#include <errno.h>
#include <inttypes.h>
#include <pcap.h>
#include <smx/burst.h>
#include <smx/random.h>
#include <smx/text.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

#include "esp_packets.h"

enum {
    BURST = 256, /* enough for the library to group packets of like length */
    MAX_ASSOCIATIONS = 1 << 20,
    MAX_LINE_LEN = 1024,
    FIRST_SPI = 256 /* RFC 4303 reserves those below */
};

static const char usage[] =
    "Usage: esp_gateway seal|open ASSOCIATIONS INPUT OUTPUT\n"
    "INPUT is pcap or pcapng, OUTPUT is pcap, and '-' is a standard stream.\n"
    "Each line of ASSOCIATIONS is an SPI, a suite and a key in hex:\n"
    "  cbc, cbc-96, cbc-256  SM4-CBC and HMAC-SM3 cut to 128, 96 or 256 bits; 16 + 32 bytes of "
    "key\n"
    "  gcm                   SM4-GCM; 16 bytes of key and 4 of salt\n";

static const char *const fate_names[FATE_COUNT] = {
    [NOT_IP] = "not IP",
    [CUT_SHORT] = "cut short, as by a snap length",
    [BAD_IP] = "with an impossible IP length",
    [TOO_LONG] = "too long for the tunnel",
    [NOT_ESP] = "not ESP",
    [FRAGMENT] = "fragmented",
    [UNKNOWN_SPI] = "with an unknown SPI",
    [NOT_A_TUNNEL] = "not in tunnel mode",
    [FORGED] = "forged, damaged or under another key",
    [BAD_ESP] = "malformed ESP",
};

typedef struct {
    uint32_t spi, sequence;
    const esp_suite *suite;
    smx_sm4_key cipher_key;
    smx_hmac_sm3_key mac_key;
    smx_sm4_gcm_key gcm_key;
    uint8_t salt[4];
    uint64_t first_iv; /* random, since a key from a file serves many runs */
} association;

typedef struct {
    struct timeval time;
    span whole, payload;
    uint8_t nonce[12];
    const smx_status *status; /* in its job */
} packet;

typedef struct {
    bool sealing;
    association **associations; /* in order of SPI */
    size_t association_count;
    pcap_dumper_t *output;

    /* The burst being gathered. Each packet is in the arena, and has a job of one kind. */
    packet packets[BURST];
    smx_cbc_hmac_job cbc_jobs[BURST];
    smx_gcm_job gcm_jobs[BURST];
    uint8_t random_ivs[BURST][16], arena[BURST * 2048 + MAX_PACKET_LEN];
    size_t count, cbc_count, gcm_count, arena_len;

    uint64_t fates[FATE_COUNT], jobs_run, payload_bytes;
    double burst_seconds;
} gateway;

__attribute__((format(printf, 1, 2))) static _Noreturn void fail(const char *format, ...)
{
    char message[8192];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "esp_gateway: %s\n", message);
    exit(2);
}

static void *allocate(size_t size)
{
    void *memory = calloc(1, size);
    if (memory == NULL)
        fail("out of memory");
    return memory;
}

static void draw_random(void *out, size_t len)
{
    smx_status status = smx_random(NULL, out, len);
    if (status != SMX_OK)
        fail("%s", smx_status_string(status));
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Security associations */

/* Returns what is wrong with the line, or NULL. */
static const char *parse_association(association *sa, const char *line)
{
    char *end, name[16] = "";
    int name_end = 0;
    unsigned long long spi = strtoull(line, &end, line[0] == '0' && line[1] > '9' ? 16 : 10);
    if (spi < FIRST_SPI || spi > UINT32_MAX)
        return "expected an SPI from 256 to 0xffffffff, in ASCII";
    sa->spi = (uint32_t)spi;
    (void)sscanf(end, "%15s%n", name, &name_end);
    for (size_t i = 0; i < sizeof esp_suites / sizeof *esp_suites; i++)
        if (strcasecmp(name, esp_suites[i].name) == 0)
            sa->suite = &esp_suites[i];
    if (sa->suite == NULL)
        return "expected a suite after the SPI: cbc, cbc-96, cbc-256 or gcm";

    uint8_t key[48] = {0};
    size_t len;
    smx_status status =
        smx_hex_decode(key, sizeof key, &len, end + name_end, strlen(end + name_end));
    if (sa->suite->is_gcm) {
        smx_sm4_gcm_set_key(&sa->gcm_key, key);
        memcpy(sa->salt, key + 16, sizeof sa->salt);
        draw_random(&sa->first_iv, sizeof sa->first_iv);
    } else {
        smx_sm4_set_key(&sa->cipher_key, key);
        smx_hmac_sm3_set_key(&sa->mac_key, key + 16, 32);
    }
    smx_wipe(key, sizeof key);
    if (status != SMX_OK || len != sa->suite->key_len)
        return sa->suite->is_gcm ? "expected a key of 40 hex digits"
                                 : "expected a key of 96 hex digits";
    return NULL;
}

/* An association starts with its SPI, so a pointer to either will do. */
static int compare_spis(const void *a, const void *b)
{
    uint32_t first = **(const uint32_t *const *)a, second = **(const uint32_t *const *)b;
    return (first > second) - (first < second);
}

static void load_associations(gateway *self, const char *path)
{
    char buffer[BUFSIZ], line[MAX_LINE_LEN + 2];
    FILE *file = fopen(path, "r");
    if (file == NULL || setvbuf(file, buffer, _IOFBF, sizeof buffer) != 0)
        fail("%s: %s", path, strerror(errno));
    association **all = self->associations = allocate(MAX_ASSOCIATIONS * sizeof(association *));
    size_t count = 0;
    for (size_t number = 1; fgets(line, sizeof line, file) != NULL; number++) {
        if (strchr(line, '\n') == NULL && !feof(file))
            fail("%s, line %zu: expected ASCII of at most %d bytes", path, number, MAX_LINE_LEN);
        line[strcspn(line, "#")] = '\0';
        const char *start = line + strspn(line, " \t\r\n\xef\xbb\xbf"); /* and a byte-order mark */
        if (*start == '\0')
            continue;
        if (count == MAX_ASSOCIATIONS)
            fail("%s has more than %d associations", path, MAX_ASSOCIATIONS);
        const char *fault = parse_association(all[count++] = allocate(sizeof(association)), start);
        if (fault != NULL)
            fail("%s, line %zu: %s", path, number, fault);
    }
    if (ferror(file) || fclose(file) != 0)
        fail("%s: %s", path, strerror(errno));
    smx_wipe(buffer, sizeof buffer);
    smx_wipe(line, sizeof line);
    if (count == 0)
        fail("%s has no associations", path);
    qsort(all, count, sizeof(association *), compare_spis);
    for (size_t i = 1; i < count; i++)
        if (all[i]->spi == all[i - 1]->spi)
            fail("%s has SPI %" PRIu32 " twice", path, all[i]->spi);
    self->association_count = count;
}

/* In place of a policy, a hash (FNV-1a) gives each pair of hosts its association. */
static association *association_for_hosts(const gateway *self, span addresses)
{
    uint32_t hash = 2166136261;
    for (size_t i = 0; i < addresses.len; i++)
        hash = (hash ^ addresses.bytes[i]) * 16777619;
    return self->associations[(hash ^ hash >> 16) % self->association_count];
}

static const association *association_for_spi(const gateway *self, uint32_t spi)
{
    association *const *found =
        bsearch(&(const uint32_t *){&spi}, self->associations, self->association_count,
                sizeof(association *), compare_spis);
    return found != NULL ? *found : NULL;
}

/* Bursts */

/* Adds the packet at the end of the arena. Sealing and opening take the same job, in place. */
static void add_job(gateway *self, const association *sa, uint8_t *esp, size_t payload_len)
{
    uint8_t *iv = esp + ESP_HEADER_LEN, *payload = esp + payload_offset(sa->suite);
    uint8_t *tag = payload + payload_len, *start = self->arena + self->arena_len;
    packet *added = &self->packets[self->count++];
    added->whole = (span){start, (size_t)(tag - start) + sa->suite->tag_len};
    added->payload = (span){payload, payload_len};
    self->arena_len += added->whole.len;
    self->payload_bytes += payload_len;

    /* clang-format off */
    if (sa->suite->is_gcm) {
        memcpy(added->nonce, sa->salt, 4);
        memcpy(added->nonce + 4, iv, 8);
        added->status = &self->gcm_jobs[self->gcm_count].status;
        self->gcm_jobs[self->gcm_count++] = (smx_gcm_job){
            .key = &sa->gcm_key, .iv = added->nonce, .iv_len = sizeof added->nonce,
            .aad = esp, .aad_len = ESP_HEADER_LEN,
            .in = payload, .out = payload, .len = payload_len,
            .tag = tag, .tag_len = sa->suite->tag_len};
    } else {
        added->status = &self->cbc_jobs[self->cbc_count].status;
        self->cbc_jobs[self->cbc_count++] = (smx_cbc_hmac_job){
            .cipher_key = &sa->cipher_key, .mac_key = &sa->mac_key, .iv = iv,
            .header = esp, .header_len = payload_offset(sa->suite),
            .in = payload, .out = payload, .len = payload_len,
            .tag = tag, .tag_len = sa->suite->tag_len};
    }
    /* clang-format on */
}

static fate add_to_seal(gateway *self, span inner)
{
    association *sa = association_for_hosts(self, ip_addresses(inner));
    const esp_suite *suite = sa->suite;
    size_t payload_len = padded_len(suite, inner.len);
    size_t len = IPV4_HEADER_LEN + payload_offset(suite) + payload_len + suite->tag_len;
    if (len > MAX_PACKET_LEN)
        return TOO_LONG;
    if (++sa->sequence == 0)
        fail("SPI %" PRIu32 " has used all its sequence numbers", sa->spi);

    uint8_t *outer = self->arena + self->arena_len, *esp = outer + IPV4_HEADER_LEN;
    put_outer_header(outer, len);
    put_number(esp, 4, sa->spi);
    put_number(esp + 4, 4, sa->sequence);
    /* GCM's IV must never repeat, and CBC's must be unpredictable. */
    if (suite->is_gcm) {
        put_number(esp + ESP_HEADER_LEN, 8, sa->first_iv + sa->sequence);
    } else {
        if (self->cbc_count == 0)
            draw_random(self->random_ivs, sizeof self->random_ivs);
        memcpy(esp + ESP_HEADER_LEN, self->random_ivs[self->cbc_count], 16);
    }
    put_payload(esp + payload_offset(suite), payload_len, inner);
    add_job(self, sa, esp, payload_len);
    return PASSED;
}

static fate add_to_open(gateway *self, span outer)
{
    span esp;
    size_t payload_len;
    fate result = find_esp(&esp, outer);
    if (result != PASSED)
        return result;
    const association *sa = association_for_spi(self, (uint32_t)get_number(esp.bytes, 4));
    result = sa == NULL ? UNKNOWN_SPI : measure_payload(&payload_len, sa->suite, esp);
    if (result == PASSED)
        add_job(self, sa, memcpy(self->arena + self->arena_len, esp.bytes, esp.len), payload_len);
    return result;
}

static fate deliver(const gateway *self, const packet *done)
{
    if (*done->status == SMX_ERR_BAD_TAG)
        return FORGED;
    if (*done->status != SMX_OK)
        fail("%s", smx_status_string(*done->status));
    span out = done->whole;
    fate result = self->sealing ? PASSED : find_inner(&out, done->payload);
    if (result == PASSED) {
        struct pcap_pkthdr header = {done->time, (uint32_t)out.len, (uint32_t)out.len};
        pcap_dump((u_char *)self->output, &header, out.bytes);
    }
    return result;
}

static void run_burst(gateway *self)
{
    double start = now();
    if (self->sealing) {
        smx_cbc_hmac_seal_burst(self->cbc_jobs, self->cbc_count);
        smx_gcm_seal_burst(self->gcm_jobs, self->gcm_count);
    } else {
        smx_cbc_hmac_open_burst(self->cbc_jobs, self->cbc_count);
        smx_gcm_open_burst(self->gcm_jobs, self->gcm_count);
    }
    self->burst_seconds += now() - start;
    self->jobs_run += self->count;
    for (size_t i = 0; i < self->count; i++)
        self->fates[deliver(self, &self->packets[i])]++;
    self->count = self->cbc_count = self->gcm_count = self->arena_len = 0;
}

/* False if the capture breaks off, or is damaged, before its end. */
static bool forward(gateway *self, pcap_t *input, link_layer link)
{
    struct pcap_pkthdr *header;
    const uint8_t *frame;
    int outcome;
    while ((outcome = pcap_next_ex(input, &header, &frame)) == 1) {
        span ip;
        self->packets[self->count].time = header->ts;
        fate result = find_ip(&ip, link, (span){frame, header->caplen});
        if (result == PASSED)
            result = self->sealing ? add_to_seal(self, ip) : add_to_open(self, ip);
        if (result != PASSED)
            self->fates[result]++;
        if (self->count == BURST || sizeof self->arena - self->arena_len < MAX_PACKET_LEN)
            run_burst(self);
    }
    run_burst(self);
    return outcome == PCAP_ERROR_BREAK;
}

/* Files */

static link_layer link_layer_of(pcap_t *input, const char *path)
{
    switch (pcap_datalink(input)) {
    case DLT_EN10MB:
        return (link_layer){14, 12};
    case DLT_LINUX_SLL:
        return (link_layer){16, 14};
    case DLT_LINUX_SLL2:
        return (link_layer){20, 0};
    case DLT_NULL:
    case DLT_LOOP:
        return (link_layer){4, UNTYPED};
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
        return (link_layer){0, UNTYPED};
    default:
        fail("%s: its link layer is %s, not Ethernet, Linux cooked, loopback or raw IP", path,
             pcap_datalink_val_to_description_or_dlt(pcap_datalink(input)));
    }
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static pcap_dumper_t *create_output(const char *path, FILE *input, const char *keys_path)
{
    struct stat existing, source;
    if (stat(path, &existing) == 0 &&
        ((fstat(fileno(input), &source) == 0 && is_same_file(&existing, &source)) ||
         (stat(keys_path, &source) == 0 && is_same_file(&existing, &source))))
        fail("%s is an input, so it cannot be the output", path);
    pcap_t *format =
        pcap_open_dead_with_tstamp_precision(DLT_RAW, MAX_PACKET_LEN, PCAP_TSTAMP_PRECISION_NANO);
    if (format == NULL)
        fail("out of memory");
    pcap_dumper_t *output = pcap_dump_open(format, path);
    if (output == NULL)
        fail("%s", pcap_geterr(format));
    pcap_close(format);
    return output;
}

/* Half a capture would pass for a whole one, so it is removed. */
static void finish_output(pcap_dumper_t *output, const char *path)
{
    if (pcap_dump_flush(output) != 0 || ferror(pcap_dump_file(output))) {
        const char *cause = strerror(errno);
        struct stat file;
        if (strcmp(path, "-") != 0 && lstat(path, &file) == 0 && S_ISREG(file.st_mode))
            (void)remove(path);
        fail("cannot write %s: %s", path, cause);
    }
    pcap_dump_close(output);
}

static void report(const gateway *self, double seconds)
{
    double gigabits = (double)self->payload_bytes * 8 / 1e9, jobs = (double)self->jobs_run;
    (void)fprintf(stderr, "%10" PRIu64 " %s\n", self->fates[PASSED],
                  self->sealing ? "sealed" : "opened");
    for (fate i = PASSED + 1; i < FATE_COUNT; i++)
        if (self->fates[i] != 0)
            (void)fprintf(stderr, "%10" PRIu64 " dropped: %s\n", self->fates[i], fate_names[i]);
    if (self->jobs_run != 0)
        (void)fprintf(stderr,
                      "%10.0f packets/s, %.2f Gbit/s in the bursts\n"
                      "%10.0f packets/s, %.2f Gbit/s with the files\n",
                      jobs / self->burst_seconds, gigabits / self->burst_seconds, jobs / seconds,
                      gigabits / seconds);
}

int main(int argc, char **argv)
{
    static gateway self;
    if (argc == 2 && strcmp(argv[1], "--help") == 0)
        return fputs(usage, stdout) == EOF;
    if (argc != 5 || (strcmp(argv[1], "seal") != 0 && strcmp(argv[1], "open") != 0)) {
        (void)fputs(usage, stderr);
        return 2;
    }
    const char *keys_path = argv[2], *input_path = argv[3], *output_path = argv[4];
    self.sealing = strcmp(argv[1], "seal") == 0;
    load_associations(&self, keys_path);

    char error[PCAP_ERRBUF_SIZE];
    FILE *file = strcmp(input_path, "-") == 0 ? stdin : fopen(input_path, "rb");
    if (file == NULL)
        fail("%s: %s", input_path, strerror(errno));
    pcap_t *input =
        pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, error);
    if (input == NULL)
        fail("%s: %s", input_path, error);
    link_layer link = link_layer_of(input, input_path);
    self.output = create_output(output_path, file, keys_path);

    double start = now();
    bool is_whole = forward(&self, input, link);
    finish_output(self.output, output_path);
    report(&self, now() - start);
    if (!is_whole)
        (void)fprintf(stderr, "esp_gateway: %s could not be read to its end: %s\n", input_path,
                      pcap_geterr(input));
    pcap_close(input);
    for (size_t i = 0; i < self.association_count; i++)
        smx_wipe(self.associations[i], sizeof(association));
    return is_whole && self.fates[FORGED] + self.fates[BAD_ESP] == 0 ? 0 : 1;
}
