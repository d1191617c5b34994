#include "tools/xlat/copybook_fit.h"

#include "xlat/base/cleanup.h"
#include "xlat/copybook/misfit.h"
#include "xlat/view/whole_record.h"

enum {
    RECORDS_IN_ROW = 500, /* from the start; of fixed ones, as many again from all over the file */
};

struct fit_tally {
    size_t records;
    size_t whole; /* the records that are as long as their fields */
    size_t valid; /* the decimal numbers */
    size_t invalid;
    size_t characters; /* in text fields */
    size_t controls;
};

static void count_text(const struct field_walk *walk, struct fit_tally *tally)
{
    const struct field_coding *coding = &walk->layout->coding;
    for (const struct slot *slot = walk->slots; slot < walk->slots + walk->count; slot++) {
        size_t size = slot_size_in(slot, walk->record.size);
        if (size == 0 || slot->operation->field.type != FIELD_TEXT || slot->operation->optional) {
            continue;
        }
        const uint8_t *bytes = walk->record.data + slot->offset;
        for (size = text_trim(coding, FIELD_TEXT, bytes, size); size > 0; size--) {
            tally->characters++;
            tally->controls += bytes[size - 1] < coding->blank;
        }
    }
}

/* Only an alternative that is not shown explains a record that is longer than its fields. */
static int take_sample(const struct format *format, bool varies, const struct source *source,
                       struct fit_tally *tally)
{
    CLEANUP(window_finish) struct window window;
    CLEANUP(buffer_finish) struct buffer joined = {0};
    CLEANUP(walk_finish) struct field_walk walk = {.layout = format->rows};
    window_init(&window, source, NULL);
    const size_t stride = format->framing.stride;
    const uint64_t leap = stride ? source->size / stride / RECORDS_IN_ROW * stride : 0;
    struct whole_record record = {0};
    while (tally->invalid == 0 && (stride || tally->records < RECORDS_IN_ROW)) {
        record.from = record.to;
        record.from.offset += tally->records < RECORDS_IN_ROW ? 0 : leap - stride;
        record.stored.first = tally->records == 0;
        int result = whole_record_read(format, &window, &joined, &record);
        tally->invalid += record.damage != NULL;
        if (result <= 0 || (result = walk_record(&walk, &record.stored)) < 0) {
            return result;
        }
        tally->records++;
        size_t size = record.stored.size;
        tally->whole +=
            size == walk.end || size == format->rows->longest || (size > walk.end && !varies);
        tally->invalid += record.stored.size > format->rows->longest;
        misfit_count(&walk, &tally->valid, &tally->invalid);
        count_text(&walk, tally);
    }
    return 0;
}

/* Where no number speaks for a copybook, its text has to be text, and the file not just that. */
static bool is_convincing(const struct fit_tally *tally, const struct format *format,
                          const struct verdict *verdict)
{
    if (tally->invalid > 0 || 2 * tally->whole <= tally->records) {
        return false;
    }
    size_t lrecl = format->rows->lrecl;
    if (tally->valid > 0) {
        return true;
    }
    if (verdict_is_any_text(verdict)) {
        return tally->whole == tally->records && tally->records > 1 &&
               verdict->layout.lrecl == lrecl && format->rows->longest != CARD_LRECL;
    }
    bool length_known = !lrecl || verdict->layout.lrecl == lrecl;
    return tally->characters > 0 && tally->controls == 0 &&
           (length_known || (format->rows->has_binary && verdict->kind != VERDICT_BINARY));
}

static int try_format(const struct copybook *copybook, const struct codec *codec,
                      const struct source *source, const struct verdict *verdict,
                      struct settings *settings)
{
    struct format *format;
    struct problem problem;
    int result = format_create_sharing(settings, codec, copybook, &format, &problem);
    if (result < 0) {
        return result == -EINVAL ? 0 : result;
    }
    struct fit_tally tally = {0};
    result = take_sample(format, copybook->root.varies, source, &tally);
    result = result < 0 ? result : is_convincing(&tally, format, verdict);
    format_destroy(format);
    return result;
}

int copybook_fit(const struct copybook *copybook, const struct codec *codec,
                 const struct source *source, const struct verdict *verdict,
                 struct settings *settings)
{
    const struct layout *found = &verdict->layout;
    int result = 0;
    if (found->recfm == RECFM_STREAM ? verdict_is_any_text(verdict)
                                     : !recfm_is_fixed(found->recfm)) {
        settings->record =
            (struct record_options){.recfm = found->recfm, .rdw = found->rdw, .bdw = found->bdw};
        result = try_format(copybook, codec, source, verdict, settings);
    }
    if (result == 0 && source->size % copybook->root.size == 0) {
        settings->record = (struct record_options){.recfm = RECFM_F};
        result = try_format(copybook, codec, source, verdict, settings);
    }
    return result;
}
