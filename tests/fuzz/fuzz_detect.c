/* Whatever detection takes for text must read without damage in the layout that it found. */
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"
#include "xlat/detect/pages.h"
#include "xlat/view/view.h"

#include <sys/mman.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_layout(int fd, size_t size, const struct layout *layout)
{
    struct settings settings = {
        .recfm = layout->recfm, .lrecl = layout->lrecl, .rdw = layout->rdw, .bdw = layout->bdw};
    struct format *format = NULL;
    struct view *view = NULL;
    struct problem problem;
    if (format_create(&settings, &format, &problem) < 0 ||
        view_create(format, fd, size, &view, &problem) < 0 || view_damage(view)) {
        abort();
    }
    view_destroy(view);
    format_destroy(format);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct page_guesser *guesser;
    AUTO_CLOSE int fd = memfd_create("sample", 0);
    struct verdict verdict;
    /* Detection reads only parts of a larger file. */
    size = size < 64 * 1024 ? size : 64 * 1024;
    if (io_write(fd, data, size) < 0 || detect_file(fd, size, NULL, &verdict) < 0 ||
        !verdict.reason[0]) {
        abort();
    }
    if (verdict.kind == VERDICT_OTHER) {
        return 0;
    }
    if (verdict.layout.recfm != RECFM_STREAM) {
        check_layout(fd, size, &verdict.layout);
    }
    struct likely_pages likely;
    if ((!guesser && page_guesser_create(DETECT_CODESET, &guesser, NULL) < 0) ||
        page_guess(guesser, fd, verdict.script, &likely) < 0 || likely.count == 0) {
        abort();
    }
    return 0;
}
