#include "xlat/view/old_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Longer records are compared as they are stored. */
enum {
    RECODE_MAX = 64 * 1024
};

void old_file_init(struct old_file *old, const struct format *format, const struct source *source)
{
    *old = (struct old_file){.format = format};
    window_init(&old->window, source, NULL);
}

void old_file_finish(struct old_file *old)
{
    window_finish(&old->window);
    buffer_finish(&old->joined);
    buffer_finish(&old->text);
    buffer_finish(&old->recoded);
}

/* Reads the record at `record->from`. Returns 1, 0 at the end or at damage, or an errno. */
static int read_whole(struct old_file *old, struct window *window, struct old_record *record,
                      struct key *key)
{
    record->to = record->from;
    old->joined.size = 0;
    for (;;) {
        struct piece piece;
        int result = record_read(&old->format->framing, window, &record->to, &piece);
        if (result <= 0 || piece.damage) {
            return result < 0 ? result : 0;
        }
        record->odd_control |= piece.loss != NULL;
        if (piece.first && piece.last) {
            *key = (struct key){piece.data, piece.size};
            return 1;
        }
        result = buffer_append(&old->joined, piece.data, piece.size);
        if (result < 0 || piece.last) {
            *key = (struct key){old->joined.data, old->joined.size};
            return result < 0 ? result : 1;
        }
    }
}

/* Appends what the data would be after being shown and stored. Returns 1, 0 or an errno. */
static int recode(struct old_file *old, struct key data, bool ends_file)
{
    const struct codec *codec = old->format->codec;
    size_t room = (data.size + 1) * CODEC_GROWTH_MAX;
    if (buffer_reserve(&old->text, room) < 0) {
        return -ENOMEM;
    }
    struct codec_state read = old->state;
    struct chunk text = {old->text.data, 0, true};
    text.size =
        codec_decode(codec, &read, (struct chunk){data.data, data.size, true}, old->text.data, room)
            .produced;
    room = (text.size + 1) * CODEC_GROWTH_MAX;
    if (buffer_reserve(&old->recoded, room + CODEC_CLOSE_MAX) < 0) {
        return -ENOMEM;
    }
    struct codec_state written = old->state;
    struct problem ignored;
    bool altered = false;
    uint8_t *out = old->recoded.data + old->recoded.size;
    struct step step = codec_encode(codec, &written, text, out, room, &altered, &ignored);
    old->recoded.size += step.produced;
    bool line_ended = text.size > 0 && text.data[text.size - 1] == codec->shown_of_ascii['\n'];
    if (!old->format->records && (line_ended || !ends_file)) {
        /* The stream goes on, and must do so in the state that the encoder is in. */
        return step.error == 0 && line_ended && read.shift == written.shift;
    }
    old->recoded.size += codec_close(codec, &written, out + step.produced);
    return step.error == 0;
}

static int copy(struct old_file *old, struct key data)
{
    return buffer_append(&old->recoded, data.data, data.size) < 0 ? -ENOMEM : 1;
}

/* Takes away what an encoder would not have written. Returns 1, 0 if it cannot, or an errno. */
static int normalise(struct old_file *old, struct old_record *record, struct key *key)
{
    const struct format *format = old->format;
    const struct framing *framing = &format->framing;
    struct key data = *key;
    uint8_t control = framing->pad;
    if (format->asa && data.size > 0) {
        enum asa found = asa_of_stored(format, data.data[0]);
        record->blank_lines = asa_blank_lines(found);
        record->odd_control = found == ASA_OTHER;
        control = found == ASA_PAGE || found == ASA_OVERPRINT ? data.data[0] : control;
        data = (struct key){data.data + 1, data.size - 1};
    }
    if (format->trim) {
        data.size = framing_trim(framing, data.data, data.size);
    }
    bool recoding = format->ambiguous && data.size <= RECODE_MAX;
    if (recoding || (format->asa && (key->size == 0 || key->data[0] != control))) {
        old->recoded.size = 0;
        int result = buffer_append(&old->recoded, &control, format->asa);
        if (result == 0) {
            result = recoding ? recode(old, data, record->to.offset == old->window.end)
                              : copy(old, data);
        }
        if (result <= 0) {
            return result;
        }
        *key = (struct key){old->recoded.data, old->recoded.size};
    } else {
        key->size = format->asa + data.size;
    }
    return 1;
}

int old_file_read(struct old_file *old, struct window *window, struct old_record *record,
                  struct key *key)
{
    record->blank_lines = 0;
    record->odd_control = false;
    int result = read_whole(old, window, record, key);
    if (result <= 0) {
        return result;
    }
    result = normalise(old, record, key);
    if (result == 0) {
        *key = (struct key){0};
    }
    return result < 0 ? result : 1;
}

int old_file_compare(struct old_file *old, const struct wanted *wanted, struct old_record *record)
{
    struct key key;
    int result = old_file_read(old, &old->window, record, &key);
    if (result <= 0) {
        return result;
    }
    return key.data && record->blank_lines <= wanted->blank_lines && key.size == wanted->key.size &&
           memcmp(key.data, wanted->key.data, key.size) == 0;
}
