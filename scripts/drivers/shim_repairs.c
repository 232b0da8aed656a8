/* Repairs of Mesa's no-op drm-shims, for programs that make many devices on several threads.
   Preload this library directly before the shim. It serves x86-64.

   - A shim keeps its file descriptors in a table with no lock, so the calls that use it get one here.
   - The amdgpu and i915 shims never free a buffer that was mapped, and fail after 4 GiB of them. So
     their buffers are kept here instead.
   - The nouveau shim answers the query about depth culling with zeros, by which NVK then divides. So
     the query fails here, as it does on an older kernel. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

static void renew_lock(void) { lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP; }

/* Each kernel driver has its own meaning for the number of a request. */
static bool is_amdgpu, is_i915;

static bool is_loaded(const char *library) { return dlopen(library, RTLD_LAZY | RTLD_NOLOAD) != NULL; }

__attribute__((constructor)) static void start(void) {
    is_amdgpu = is_loaded("libamdgpu_noop_drm_shim.so");
    is_i915 = is_loaded("libintel_noop_drm_shim.so");
    /* The thread that held the lock does not exist in a forked child. */
    pthread_atfork(NULL, NULL, renew_lock);
}

/* All these functions take at most six integers or pointers, which are passed in registers. */
typedef long Function(long, long, long, long, long, long);

/* Replaces the function `name` by one that returns `call`, under the lock if `needs_lock` holds.
   There `a` to `f` are the arguments, and `next` is the shim's function. */
#define REPLACE(name, needs_lock, call)                                  \
    Function our_##name __asm__(#name);                                  \
    long our_##name(long a, long b, long c, long d, long e, long f) {    \
        static Function *_Atomic next;                                   \
        if (!next) next = dlsym(RTLD_NEXT, #name);                       \
        bool is_locked = needs_lock;                                     \
        if (is_locked) pthread_mutex_lock(&lock);                        \
        long result = call;                                              \
        if (is_locked) pthread_mutex_unlock(&lock);                      \
        return result;                                                   \
    }
#define FORWARD next(a, b, c, d, e, f)

/* Opening any other file, and waiting for a file lock, may take for ever. */
static bool is_render_node(long path) { return path && strncmp((char *)path, "/dev/dri/", 9) == 0; }
static bool can_block(int command) { return command == F_SETLKW || command == F_OFD_SETLKW; }

REPLACE(open, is_render_node(a), FORWARD)
REPLACE(open64, is_render_node(a), FORWARD)
REPLACE(__open64_2, is_render_node(a), FORWARD)
REPLACE(fcntl, !can_block(b), FORWARD)
REPLACE(fcntl64, !can_block(b), FORWARD)
REPLACE(close, true, FORWARD)
REPLACE(dup, true, FORWARD)
REPLACE(fstat, true, FORWARD)
REPLACE(fstat64, true, FORWARD)

#define AMDGPU_GEM_CREATE 0xc0206440
#define AMDGPU_GEM_MMAP 0xc0086441
#define I915_GEM_CREATE 0xc010645b
#define I915_GEM_CREATE_EXT 0xc018647c
#define I915_GEM_MMAP_OFFSET 0xc0206464
#define GEM_CLOSE 0x40086409
#define NOUVEAU_GET_ZCULL_INFO 0x80306453

/* Each buffer has a slot in one sparse file. No other file is mapped at offsets as high as these. */
#define BUFFERS (1 << 20)
#define SLOT_SIZE (1L << 36)
#define FIRST_SLOT (1L << 60)
static int memory = -1;
static uint32_t last_handle, free_count, free_handles[BUFFERS];

static long slot_of(uint32_t handle) { return FIRST_SLOT + handle * SLOT_SIZE; }

static int create_buffer(uint64_t size, uint32_t *handle) {
    if (memory < 0) {
        memory = memfd_create("GPU buffers", MFD_CLOEXEC);
        if (memory < 0 || ftruncate(memory, slot_of(BUFFERS)) != 0) return -1;
    }
    if (size > SLOT_SIZE || (free_count == 0 && last_handle == BUFFERS - 1)) {
        errno = ENOMEM;
        return -1;
    }
    *handle = free_count > 0 ? free_handles[--free_count] : ++last_handle;
    return 0;
}

static int give_offset(uint32_t handle, uint64_t *offset) {
    *offset = slot_of(handle);
    return 0;
}

static int close_buffer(uint32_t handle) {
    if (handle == 0) return 0;
    free_handles[free_count++] = handle;
    return fallocate(memory, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, slot_of(handle), SLOT_SIZE);
}

/* The starts of the kernel's structs. For amdgpu, the output takes the place of the input. */
union argument {
    uint32_t handle;
    union { uint64_t size, offset; } amdgpu;
    struct { uint64_t size; uint32_t handle; } i915_create;
    struct { uint32_t handle; uint64_t offset; } i915_mmap;
};

static long control(Function *shim, long fd, uint32_t request, union argument *argument) {
    if (is_amdgpu && request == AMDGPU_GEM_CREATE) return create_buffer(argument->amdgpu.size, &argument->handle);
    if (is_amdgpu && request == AMDGPU_GEM_MMAP) return give_offset(argument->handle, &argument->amdgpu.offset);
    if (is_i915 && (request == I915_GEM_CREATE || request == I915_GEM_CREATE_EXT))
        return create_buffer(argument->i915_create.size, &argument->i915_create.handle);
    if (is_i915 && request == I915_GEM_MMAP_OFFSET)
        return give_offset(argument->i915_mmap.handle, &argument->i915_mmap.offset);
    if ((is_amdgpu || is_i915) && request == GEM_CLOSE) return close_buffer(argument->handle);
    if (request == NOUVEAU_GET_ZCULL_INFO) {
        errno = EINVAL;
        return -1;
    }
    return shim(fd, request, (long)argument, 0, 0, 0);
}

REPLACE(ioctl, true, control(next, a, b, (void *)c))
REPLACE(mmap, true, next(a, b, c, d, f >= FIRST_SLOT ? memory : e, f))
REPLACE(mmap64, true, next(a, b, c, d, f >= FIRST_SLOT ? memory : e, f))
