/* Any mix of lengths, flaws and counts, at any level, against single calls. */
#include <stdlib.h>

#include "support/kernels.h"

#define EXPECT(condition) ((condition) ? (void)0 : abort())
#include "burst/model.h"

enum {
    BYTES_A_PACKET = 4,
    MOST = 200
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t pool[4096 + 256];
    static packet packets[MOST];
    static uint8_t *buffers[2 * MOST];
    if (size < 2)
        return 0;
    const smx_level *level = smx_levels;
    for (size_t i = data[0] % 8; i != 0 && level[1].name != NULL; i--)
        level++;
    use_level(level_is_emulated(level) ? smx_levels : level);
    for (size_t i = 0; pool[sizeof pool - 1] == 0; i++)
        pool[i] = (uint8_t)(i * i >> 3 | 1);
    set_keys(pool + data[1]);

    suite kind = data[1] % SUITES;
    size_t count = smx_min((size - 2) / BYTES_A_PACKET, MOST);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *choice = data + 2 + BYTES_A_PACKET * i;
        packet *p = &packets[i];
        *p = (packet){.key = i + choice[1],
                      .len = (size_t)choice[0] << (choice[1] > 240 ? 4 : 0),
                      .header_len = choice[2],
                      .trailer_len = choice[2] / 16,
                      .iv_len = choice[1],
                      .tag_len = choice[2],
                      .flaw = choice[3] < 224 ? SOUND : choice[3] % FLAWS,
                      .in_place = choice[3] / 4 % 2,
                      .plain = pool + i,
                      .extras = pool + choice[2]};
        make_valid(p, kind);
        p->in = buffers[2 * i] = malloc(p->len);
        p->out = buffers[2 * i + 1] = malloc(p->len);
    }
    check_burst(packets, count, kind);
    for (size_t i = 0; i < 2 * count; i++)
        free(buffers[i]);
    return 0;
}
