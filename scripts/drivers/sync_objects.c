/* The kernel's sync objects, which Mesa's no-op drm-shims lack. Here all work finishes at the moment
   when it is submitted, even if it waits for a signal that has not come.

   Preload this library before the shim. It serves 64-bit programs on amdgpu, i915, nouveau, msm and
   asahi. The structs are the kernel's, and end after the last member that is used here. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

/* The low 16 bits of a request: its type and its number, without the size of its argument. */
enum {
    SYNC_FILE_MERGE = 0x3e03,
    SYNCOBJ_CREATE = 0x64bf,
    SYNCOBJ_HANDLE_TO_FD = 0x64c1,
    SYNCOBJ_FD_TO_HANDLE = 0x64c2,
    SYNCOBJ_WAIT = 0x64c3,
    SYNCOBJ_RESET = 0x64c4,
    SYNCOBJ_SIGNAL = 0x64c5,
    SYNCOBJ_TIMELINE_WAIT = 0x64ca,
    SYNCOBJ_QUERY = 0x64cb,
    SYNCOBJ_TRANSFER = 0x64cc,
    SYNCOBJ_TIMELINE_SIGNAL = 0x64cd,
};
enum { CREATE_SIGNALED = 1, AS_SYNC_FILE = 1, WAIT_ALL = 1 };

struct sync_merge { char name[32]; int32_t other, merged; };
struct syncobj_create { uint32_t handle, flags; };
struct syncobj_fd { uint32_t handle, flags; int32_t fd; };
struct syncobj_wait { uint32_t *handles; int64_t deadline; uint32_t count, flags; };
struct syncobj_timeline_wait { uint32_t *handles; uint64_t *points; int64_t deadline; uint32_t count, flags; };
struct syncobj_array { uint32_t *handles; uint32_t count; };
struct syncobj_timeline_array { uint32_t *handles; uint64_t *points; uint32_t count; };
struct syncobj_transfer { uint32_t source, destination; uint64_t source_point, destination_point; };

#define HANDLES (1 << 22)
static struct { _Atomic uint64_t point; _Atomic bool is_signalled; } objects[HANDLES];
static _Atomic uint32_t created;

/* A binary sync object has the one point 0. */
static void reach(uint32_t handle, uint64_t point) {
    uint64_t known = objects[handle].point;
    while (known < point && !atomic_compare_exchange_weak(&objects[handle].point, &known, point)) {}
    objects[handle].is_signalled = true;
}

static bool has_reached(uint32_t handle, uint64_t point) {
    return objects[handle].is_signalled && objects[handle].point >= point;
}

static void reset(uint32_t handle) {
    objects[handle].is_signalled = false;
    objects[handle].point = 0;
}

static int wait_for(struct syncobj_timeline_wait wait) {
    for (;; usleep(100)) {
        uint32_t done = 0;
        for (uint32_t i = 0; i < wait.count; i++)
            done += has_reached(wait.handles[i], wait.points ? wait.points[i] : 0);
        if (wait.flags & WAIT_ALL ? done == wait.count : done > 0) return 0;

        struct timespec now;
        clock_gettime(CLOCK_MONOTONIC, &now);
        if (now.tv_sec * 1000000000 + now.tv_nsec >= wait.deadline) {
            errno = ETIME;
            return -1;
        }
    }
}

/* Every sync file is a descriptor that is ready at once. */
static int signalled_sync_file(void) { return eventfd(1, 0); }

enum { NOT_ANSWERED = 1 };

/* Returns the result of a request about sync objects, or NOT_ANSWERED for any other request. */
static int answer(uint16_t request, void *argument) {
    struct syncobj_create *create = argument;
    struct syncobj_fd *file = argument;
    struct syncobj_wait *wait = argument;
    struct syncobj_array *array = argument;
    struct syncobj_timeline_array *timelines = argument;
    struct syncobj_transfer *transfer = argument;
    switch (request) {
    case SYNCOBJ_CREATE:
        create->handle = created++ % (HANDLES - 1) + 1;
        reset(create->handle);
        if (create->flags & CREATE_SIGNALED) reach(create->handle, 0);
        return 0;
    case SYNCOBJ_HANDLE_TO_FD:
        if (!(file->flags & AS_SYNC_FILE)) return NOT_ANSWERED;
        file->fd = signalled_sync_file();
        return 0;
    case SYNCOBJ_FD_TO_HANDLE:
        if (!(file->flags & AS_SYNC_FILE)) return NOT_ANSWERED;
        reach(file->handle, 0);
        return 0;
    case SYNC_FILE_MERGE:
        ((struct sync_merge *)argument)->merged = signalled_sync_file();
        return 0;
    case SYNCOBJ_WAIT:
        return wait_for((struct syncobj_timeline_wait){wait->handles, NULL, wait->deadline, wait->count, wait->flags});
    case SYNCOBJ_TIMELINE_WAIT:
        return wait_for(*(struct syncobj_timeline_wait *)argument);
    case SYNCOBJ_RESET:
        for (uint32_t i = 0; i < array->count; i++) reset(array->handles[i]);
        return 0;
    case SYNCOBJ_SIGNAL:
        for (uint32_t i = 0; i < array->count; i++) reach(array->handles[i], 0);
        return 0;
    case SYNCOBJ_TIMELINE_SIGNAL:
        for (uint32_t i = 0; i < timelines->count; i++) reach(timelines->handles[i], timelines->points[i]);
        return 0;
    case SYNCOBJ_TRANSFER:
        reach(transfer->destination, transfer->destination_point);
        return 0;
    case SYNCOBJ_QUERY:
        for (uint32_t i = 0; i < timelines->count; i++) timelines->points[i] = objects[timelines->handles[i]].point;
        return 0;
    }
    return NOT_ANSWERED;
}

enum { AMDGPU_CHUNK_SYNCOBJ_OUT = 5, AMDGPU_CHUNK_TIMELINE_SIGNAL = 9 };
struct amdgpu_chunk { uint32_t id, words; void *data; };
struct amdgpu_cs { uint32_t context, buffer_list, chunk_count, flags; struct amdgpu_chunk **chunks; };
/* The msm driver lays out its signals in the same way. */
struct handle_and_point { uint32_t handle, flags; uint64_t point; };

static void finish_amdgpu(const struct amdgpu_cs *submission) {
    for (uint32_t i = 0; i < submission->chunk_count; i++) {
        const struct amdgpu_chunk *chunk = submission->chunks[i];
        const uint32_t *binary = chunk->data;
        const struct handle_and_point *timelines = chunk->data;
        if (chunk->id == AMDGPU_CHUNK_SYNCOBJ_OUT)
            for (uint32_t j = 0; j < chunk->words; j++) reach(binary[j], 0);
        if (chunk->id == AMDGPU_CHUNK_TIMELINE_SIGNAL)
            for (uint32_t j = 0; j < chunk->words * 4 / sizeof *timelines; j++)
                reach(timelines[j].handle, timelines[j].point);
    }
}

enum { I915_FENCE_SIGNAL = 2, I915_USE_EXTENSIONS = 1 << 21 };
struct i915_fence { uint32_t handle, flags; };
struct i915_timeline_fences { uint64_t header[4], count; struct i915_fence *fences; uint64_t *points; };
struct i915_execbuffer { uint32_t unused[7], fence_count; void *fences_or_extension; uint64_t flags; };

static void finish_i915(const struct i915_execbuffer *submission) {
    struct i915_timeline_fences list = {.count = submission->fence_count, .fences = submission->fences_or_extension};
    if (submission->flags & I915_USE_EXTENSIONS) list = *(struct i915_timeline_fences *)submission->fences_or_extension;
    for (uint64_t i = 0; i < list.count; i++)
        if (list.fences[i].flags & I915_FENCE_SIGNAL) reach(list.fences[i].handle, list.points ? list.points[i] : 0);
}

struct msm_submit { uint32_t unused[12]; char *signals; uint32_t wait_count, signal_count, stride; };

static void finish_msm(const struct msm_submit *submission) {
    for (uint32_t i = 0; i < submission->signal_count; i++) {
        const struct handle_and_point *signal = (void *)(submission->signals + i * submission->stride);
        reach(signal->handle, signal->point);
    }
}

struct typed_sync { uint32_t type, handle; uint64_t point; };
/* Executing commands and binding memory both start in this way. */
struct nouveau_job { uint32_t unused[3], signal_count; struct typed_sync *waits, *signals; };
/* The signals follow the waits in one array. */
struct asahi_submit { struct typed_sync *syncs; uint32_t unused[4], wait_count, signal_count; };

static void reach_each(const struct typed_sync *signals, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) reach(signals[i].handle, signals[i].point);
}

/* These are whole requests, because only the size tells one driver's numbers from another's. */
#define AMDGPU_CS 0xc0186444
#define I915_EXECBUFFER2 0x40406469
#define I915_EXECBUFFER2_WR 0xc0406469
#define MSM_GEM_SUBMIT 0xc0486446
#define NOUVEAU_VM_BIND 0xc0286451
#define NOUVEAU_EXEC 0xc0286452
#define ASAHI_SUBMIT 0x4028644a

/* If the request is a submission, signals all that it would signal. */
static void finish_submission(uint32_t request, void *argument) {
    const struct nouveau_job *nouveau = argument;
    const struct asahi_submit *asahi = argument;
    switch (request) {
    case AMDGPU_CS: finish_amdgpu(argument); break;
    case I915_EXECBUFFER2:
    case I915_EXECBUFFER2_WR: finish_i915(argument); break;
    case MSM_GEM_SUBMIT: finish_msm(argument); break;
    case NOUVEAU_VM_BIND:
    case NOUVEAU_EXEC: reach_each(nouveau->signals, nouveau->signal_count); break;
    case ASAHI_SUBMIT: reach_each(asahi->syncs + asahi->wait_count, asahi->signal_count); break;
    }
}

int ioctl(int fd, unsigned long request, void *argument) {
    static int (*_Atomic shim)(int, unsigned long, void *);
    if (!shim) shim = dlsym(RTLD_NEXT, "ioctl");

    int result = answer(request, argument);
    if (result != NOT_ANSWERED) return result;
    finish_submission(request, argument);
    return shim(fd, request, argument);
}
