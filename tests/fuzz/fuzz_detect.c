/* Whatever detection takes for text must read without damage in the layout that it found. */
#include "xlat/base/cleanup.h"
#include "xlat/detect/numbering.h"
#include "xlat/detect/pages.h"
#include "xlat/detect/sample.h"
#include "xlat/view/view.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_layout(const struct source *source, const struct layout *layout)
{
    struct settings settings = {.record.recfm = layout->recfm,
                                .record.lrecl = layout->lrecl,
                                .record.rdw = layout->rdw,
                                .record.bdw = layout->bdw,
                                .record.blockpad = layout->recfm == RECFM_VFC};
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

static void check_pages(const struct source *source, const struct verdict *verdict)
{
    static struct page_guesser *guesser;
    struct page_evidence evidence = {0};
    struct page_example example;
    struct likely_pages likely;
    if ((!guesser && page_guesser_create(DETECT_CODESET, &guesser, NULL) < 0) ||
        page_weigh(guesser, source, verdict, &evidence, NULL, &example) < 0) {
        abort();
    }
    page_rank(guesser, &evidence, verdict->script, &likely);
    if (likely.count == 0) {
        abort();
    }
    char line[PAGE_LINE_SIZE];
    page_show(guesser, likely.names[0], &example, line);
}

static void check(const struct source *source, const struct detect_hint *hint)
{
    struct verdict verdict;
    if (detect_source(source, hint, &verdict, NULL) < 0 || !verdict.reason[0]) {
        abort();
    }
    /* Detection reads only parts of a larger file, and takes a container at its word. */
    if (!verdict_may_be_text(&verdict) || source->size > SAMPLE_HEAD_SIZE || hint->layout) {
        return;
    }
    if (verdict.layout.recfm != RECFM_STREAM) {
        check_layout(source, &verdict.layout);
    }
    if (script_is_ebcdic(verdict.script)) {
        check_pages(source, &verdict);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct source source = source_of_memory(data, size);
    check(&source, &(struct detect_hint){0});
    check(&source, &(struct detect_hint){.rms = true, .blockpad = true});
    struct layout layout = {(enum recfm)(size % RECFM_MF), .lrecl = 1 + size / 16,
                            .cc = (enum cc)(size % 3)};
    check(&source, &(struct detect_hint){.layout = &layout, .rms = layout.recfm > RECFM_VBS});
    if (numbering_check(&source, 0xF0, NULL) < 0) {
        abort();
    }
    return 0;
}
