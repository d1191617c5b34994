/* Whatever detection takes for text must read without damage in the layout that it found. */
#include "xlat/base/cleanup.h"
#include "xlat/detect/pages.h"
#include "xlat/view/view.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_layout(const struct source *source, const struct layout *layout)
{
    struct settings settings = {.record.recfm = layout->recfm,
                                .record.lrecl = layout->lrecl,
                                .record.rdw = layout->rdw,
                                .record.bdw = layout->bdw};
    struct format *format = NULL;
    struct view *view = NULL;
    struct problem problem;
    if (format_create(&settings, &format, &problem) < 0 ||
        view_create(format, source, &view, &problem) < 0 || view_damage(view)) {
        abort();
    }
    view_destroy(view);
    format_destroy(format);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct page_guesser *guesser;
    struct verdict verdict;
    /* Detection reads only parts of a larger file. */
    struct source source = source_of_memory(data, size < 64 * 1024 ? size : 64 * 1024);
    if (detect_source(&source, NULL, &verdict, NULL) < 0 || !verdict.reason[0]) {
        abort();
    }
    if (verdict.kind == VERDICT_OTHER) {
        return 0;
    }
    if (verdict.layout.recfm != RECFM_STREAM) {
        check_layout(&source, &verdict.layout);
    }
    struct likely_pages likely;
    if ((!guesser && page_guesser_create(DETECT_CODESET, &guesser, NULL) < 0) ||
        page_guess(guesser, &source, verdict.script, &likely) < 0 || likely.count == 0) {
        abort();
    }
    return 0;
}
