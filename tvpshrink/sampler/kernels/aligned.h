/* Memory that starts on a cache line, so that no vector of four doubles spans two. */
#include <stdlib.h>

enum { CACHE_LINE = 64 }; /* bytes */

/* `allocate_aligned` returns NULL on failure. C's own aligned_alloc is missing on Windows, and
 * elsewhere wants whole cache lines, whose padding would hide overruns from AddressSanitizer.
 */
#ifdef _WIN32
#include <malloc.h>

static inline void *allocate_aligned(size_t size) { return _aligned_malloc(size, CACHE_LINE); }

static inline void free_aligned(void *data) { _aligned_free(data); }
#else
static inline void *allocate_aligned(size_t size) {
    void *data;
    return posix_memalign(&data, CACHE_LINE, size) ? NULL : data;
}

static inline void free_aligned(void *data) { free(data); }
#endif
