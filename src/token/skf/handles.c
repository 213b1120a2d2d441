/* A handle is a number, never a pointer: its kind, its place in the table, and how often that place
 * has been used. Finding an object writes nothing that two connections share. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "token/skf/objects.h"

enum {
    KINDS = 16,
    CHUNK_LEN = 128,
    CACHE_LINE = 64
};

typedef struct {
    _Alignas(CACHE_LINE) skf_object object;
} table_entry;

static table_entry *_Atomic chunks[SKF_MAX_HANDLES / CHUNK_LEN];
static _Atomic pid_t *cached_process; /* set before the first chunk */

static struct {
    _Alignas(CACHE_LINE) pthread_mutex_t lock;
    size_t chunk_count;
    skf_object *free;
} table = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* A forked child must not share its parent's login or its open store, so handles belong to one
 * process. Memory that a fork wipes saves a system call for each check. */
static _Atomic pid_t *map_process_cache(void)
{
#ifdef MADV_WIPEONFORK
    void *page =
        mmap(NULL, sizeof(pid_t), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED)
        return NULL;
    if (madvise(page, sizeof(pid_t), MADV_WIPEONFORK) == 0)
        return page;
    munmap(page, sizeof(pid_t));
#endif
    return NULL;
}

static pid_t this_process(void)
{
    if (cached_process == NULL)
        return getpid();
    if (*cached_process == 0)
        *cached_process = getpid();
    return *cached_process;
}

static void add_chunk(void)
{
    if (table.chunk_count == SMX_COUNT(chunks))
        return;
    table_entry *chunk = aligned_alloc(CACHE_LINE, CHUNK_LEN * sizeof *chunk);
    if (chunk == NULL)
        return;
    memset(chunk, 0, CHUNK_LEN * sizeof *chunk);
    for (size_t i = 0; i < CHUNK_LEN; i++) {
        skf_object *object = &chunk[i].object;
        pthread_mutex_init(&object->connection_lock, NULL);
        pthread_mutex_init(&object->digest_lock, NULL);
        object->last_handle = (table.chunk_count * CHUNK_LEN + i) * KINDS;
        object->next_free = table.free;
        table.free = object;
    }
    if (table.chunk_count == 0)
        cached_process = map_process_cache();
    chunks[table.chunk_count++] = chunk;
}

static skf_object *take_free_object(void)
{
    pthread_mutex_lock(&table.lock);
    if (table.free == NULL)
        add_chunk();
    skf_object *object = table.free;
    if (object != NULL)
        table.free = object->next_free;
    pthread_mutex_unlock(&table.lock);
    return object;
}

skf_kind smx_skf_kind_of(HANDLE handle)
{
    return (skf_kind)((uintptr_t)handle % KINDS);
}

HANDLE smx_skf_handle_of(const skf_object *object)
{
    return (HANDLE)object->handle; /* NOLINT(performance-no-int-to-ptr): never dereferenced */
}

skf_object *smx_skf_new_object(skf_kind kind, skf_object *device)
{
    skf_object *object = take_free_object();
    if (object == NULL)
        return NULL;
    if (device != NULL)
        LIST_INSERT_HEAD(&device->as.connection->children, object, siblings);
    else
        pthread_mutex_lock(&object->connection_lock);
    object->last_handle += (uintptr_t)SKF_MAX_HANDLES * KINDS;
    atomic_store_explicit(&object->process, this_process(), memory_order_relaxed);
    atomic_store_explicit(&object->device, device != NULL ? device : object, memory_order_relaxed);
    atomic_store_explicit(&object->handle, object->last_handle + kind, memory_order_release);
    return object;
}

void smx_skf_free_object(skf_object *object)
{
    bool is_digest = smx_skf_kind_of(smx_skf_handle_of(object)) == SKF_DIGEST;
    if (is_digest)
        pthread_mutex_lock(&object->digest_lock);
    atomic_store_explicit(&object->handle, 0, memory_order_release);
    if (is_digest) {
        pthread_mutex_unlock(&object->digest_lock);
        EVP_MD_CTX_free(object->as.digest.foreign);
    }
    if (object->device != object)
        LIST_REMOVE(object, siblings);
    object->resource = NULL;
    SMX_WIPE(object->as);

    pthread_mutex_lock(&table.lock);
    object->next_free = table.free;
    table.free = object;
    pthread_mutex_unlock(&table.lock);
}

skf_object *smx_skf_find_object(HANDLE handle)
{
    size_t index = (uintptr_t)handle / KINDS % SKF_MAX_HANDLES;
    table_entry *chunk = chunks[index / CHUNK_LEN];
    if (handle == NULL || chunk == NULL)
        return NULL;
    skf_object *object = &chunk[index % CHUNK_LEN].object;
    return object->handle == (uintptr_t)handle && object->process == this_process() ? object : NULL;
}

/* Another thread may have closed the handle between finding the object and getting the lock. */
static skf_object *lock_if_open(skf_object *object, HANDLE handle, pthread_mutex_t *lock)
{
    pthread_mutex_lock(lock);
    if (object->handle == (uintptr_t)handle)
        return object;
    pthread_mutex_unlock(lock);
    return NULL;
}

skf_object *smx_skf_lock_object(HANDLE handle)
{
    skf_object *object = smx_skf_find_object(handle);
    return object != NULL ? lock_if_open(object, handle, &object->device->connection_lock) : NULL;
}

skf_object *smx_skf_lock_digest(HANDLE handle)
{
    skf_object *object = smx_skf_kind_of(handle) == SKF_DIGEST ? smx_skf_find_object(handle) : NULL;
    return object != NULL ? lock_if_open(object, handle, &object->digest_lock) : NULL;
}
