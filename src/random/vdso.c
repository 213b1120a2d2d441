/* Linux 6.11 and later run getrandom in the vDSO, on states that the process lends it. The kernel
 * wipes them in a forked child, and has them reseeded whenever its own generator is, as after a
 * virtual machine is cloned. With page-table isolation, the system call that this saves takes a
 * fifth of a signature's time. Few C libraries make use of it yet, so it is called from here. */
#include "random/system.h"

#ifdef SMX_HAS_VDSO
#include <link.h>
#include <sys/auxv.h>
#include <sys/mman.h>

typedef ssize_t vdso_getrandom(void *out, size_t len, unsigned flags, void *state,
                               size_t state_len);

/* The kernel's struct vgetrandom_opaque_params. */
typedef struct {
    uint32_t state_len, mmap_prot, mmap_flags, reserved[13];
} state_needs;

enum {
    POOL_BYTES = 4096, /* no state may straddle a page */
    CACHE_LINE = 64,
    MAX_STATES = 32
};

typedef enum {
    UNTRIED,
    UNUSABLE, /* also while one thread sets it up */
    READY
} pool_stage;

static struct {
    _Atomic pool_stage stage;
    vdso_getrandom *getrandom;
    uint8_t *states;
    size_t state_len, stride, count;
    struct {
        _Alignas(CACHE_LINE) atomic_bool in_use;
    } slots[MAX_STATES];
} pool;

static const void *at(uintptr_t address)
{
    return (const void *)address; /* NOLINT(performance-no-int-to-ptr): ELF speaks in numbers */
}

static uintptr_t dynamic_value(const ElfW(Dyn) * entry, int tag)
{
    while (entry->d_tag != tag && entry->d_tag != DT_NULL)
        entry++;
    return entry->d_tag == tag ? entry->d_un.d_ptr : 0;
}

/* The address of a function of the vDSO, or 0. */
static uintptr_t find_function(const char *name)
{
    uintptr_t image = getauxval(AT_SYSINFO_EHDR), bias = 0;
    if (image == 0)
        return 0;
    const ElfW(Ehdr) *header = at(image);
    const ElfW(Phdr) *segments = at(image + header->e_phoff);
    const ElfW(Dyn) *dynamic = NULL;
    for (size_t i = 0; i < header->e_phnum; i++) {
        if (segments[i].p_type == PT_LOAD)
            bias = image + segments[i].p_offset - segments[i].p_vaddr;
        if (segments[i].p_type == PT_DYNAMIC)
            dynamic = at(image + segments[i].p_offset);
    }
    if (dynamic == NULL || dynamic_value(dynamic, DT_HASH) == 0)
        return 0;

    const Elf_Symndx *hash = at(bias + dynamic_value(dynamic, DT_HASH));
    const ElfW(Sym) *symbols = at(bias + dynamic_value(dynamic, DT_SYMTAB));
    const char *names = at(bias + dynamic_value(dynamic, DT_STRTAB));
    for (size_t i = 0, count = hash[1]; i < count; i++)
        if (symbols[i].st_shndx != SHN_UNDEF && strcmp(names + symbols[i].st_name, name) == 0)
            return bias + symbols[i].st_value;
    return 0;
}

static bool set_up_pool(void)
{
    state_needs needs = {0};
    uintptr_t address = find_function("__vdso_getrandom");
    memcpy(&pool.getrandom, &address, sizeof address);
    if (address == 0 || pool.getrandom(NULL, 0, 0, &needs, SIZE_MAX) != 0 || needs.state_len == 0)
        return false;
    pool.state_len = needs.state_len;
    pool.stride = (pool.state_len + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    pool.count = smx_min(POOL_BYTES / pool.stride, MAX_STATES);
    pool.states = mmap(NULL, POOL_BYTES, (int)needs.mmap_prot, (int)needs.mmap_flags, -1, 0);
    return pool.states != MAP_FAILED;
}

/* Nobody waits: while the pool is being set up, or is all in use, the system call serves. */
static bool pool_is_ready(void)
{
    pool_stage stage = atomic_load(&pool.stage);
    if (stage == UNTRIED && atomic_compare_exchange_strong(&pool.stage, &stage, UNUSABLE) &&
        set_up_pool())
        atomic_store(&pool.stage, stage = READY);
    return stage == READY;
}

bool smx_vdso_random(uint8_t *out, size_t len)
{
    if (!pool_is_ready())
        return false;
    /* Threads have different stacks, so this starts each at a state that it tends to keep. */
    size_t first = (uint32_t)((uintptr_t)&out >> 16) * UINT32_C(0x9e3779b1) >> 16;
    for (size_t i = 0; i < pool.count; i++) {
        size_t slot = (first + i) % pool.count;
        atomic_bool *in_use = &pool.slots[slot].in_use;
        if (!atomic_exchange_explicit(in_use, true, memory_order_acquire)) {
            ssize_t got =
                pool.getrandom(out, len, 0, pool.states + slot * pool.stride, pool.state_len);
            atomic_store_explicit(in_use, false, memory_order_release);
            return got >= 0 && (size_t)got == len;
        }
    }
    return false;
}
#endif
