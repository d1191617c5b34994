#include "fs/cache/program.h"

#include "xlat/base/cleanup.h"

#include <gnu/libc-version.h>
#include <link.h>
#include <string.h>
#include <unicode/uversion.h>

/* The build id, which the linker derives from the code, is among an object's notes. */
static int add_notes(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    struct digest *digest = context;
    bool is_kernels = strstr(object->dlpi_name, "vdso") != NULL;
    for (size_t i = 0; i < object->dlpi_phnum && !is_kernels; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_NOTE) {
            // NOLINTNEXTLINE(performance-no-int-to-ptr)
            const void *notes = (const void *)(object->dlpi_addr + segment->p_vaddr);
            *digest = digest_with(*digest, notes, segment->p_memsz);
        }
    }
    return 0;
}

struct digest program_digest(void)
{
    UVersionInfo icu;
    u_getVersion(icu);
    struct digest digest = digest_with((struct digest){0}, icu, sizeof icu);
    const char *const versions[] = {XLATFS_VERSION, gnu_get_libc_version(), getenv("GCONV_PATH"),
                                    getenv("ICU_DATA")};
    for (size_t i = 0; i < COUNT_OF(versions); i++) {
        const char *version = versions[i] ? versions[i] : "";
        digest = digest_with(digest, version, strlen(version));
    }
    dl_iterate_phdr(add_notes, &digest);
    return digest;
}
