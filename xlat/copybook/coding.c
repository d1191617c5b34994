#include "xlat/copybook/coding.h"

#include "xlat/base/ebcdic.h"

#include <errno.h>
#include <string.h>

enum {
    PROBE_ROOM = 64,
};

/* Enters a byte that shows as a character, which is stored as that byte again. */
static void probe(struct field_coding *coding, uint8_t byte)
{
    uint8_t shown[PROBE_ROOM];
    uint8_t back[PROBE_ROOM];
    struct problem ignored;
    bool altered = false;
    size_t size = codec_decode(coding->codec, &(struct codec_state){0},
                               (struct chunk){&byte, 1, true}, shown, sizeof shown)
                      .produced;
    struct step step =
        codec_encode(coding->codec, &(struct codec_state){0}, (struct chunk){shown, size, true},
                     back, sizeof back, &altered, &ignored);
    struct wide_char *character = &coding->chars[byte];
    if (size == 0 || size > sizeof character->bytes || step.error || altered ||
        step.produced != 1 || back[0] != byte || (coding->utf8 && size == 1 && shown[0] >= 0x80)) {
        return;
    }
    memcpy(character->bytes, shown, size);
    character->size = (uint8_t)size;
    if (size == 1 && shown[0] >= ' ' && shown[0] <= '~') {
        coding->ascii[byte] = (char)shown[0];
        coding->stored[shown[0]] = byte;
    }
}

static void enter_sign(struct field_coding *coding, uint8_t byte, uint8_t digit, bool negative)
{
    coding->overpunch[byte] = OVERPUNCH_VALID | (negative ? OVERPUNCH_NEGATIVE : 0) | digit;
    coding->signed_digits[negative][digit] = byte;
}

/* Of several spellings, the one that is entered last is written. */
static void enter_signs(struct field_coding *coding)
{
    static const char *const spellings[][2] = {
        [SIGN_IBM] = {"{ABCDEFGHI", "}JKLMNOPQR"},
        [SIGN_MICROFOCUS] = {"0123456789", "pqrstuvwxy"},
        [SIGN_FUJITSU] = {"@ABCDEFGHI", "PQRSTUVWXY"},
    };
    static const uint8_t zones[] = {0xA0, 0xE0, 0xC0, 0xB0, 0xD0};
    for (uint8_t digit = 0; digit < 10; digit++) {
        enter_sign(coding, coding->zero + digit, digit, false);
        for (size_t i = 0; coding->ebcdic && i < sizeof zones; i++) {
            enter_sign(coding, zones[i] | digit, digit, zones[i] & 0x10);
        }
        for (size_t i = 0; !coding->ebcdic && i < 2; i++) {
            enter_sign(coding, (uint8_t)spellings[coding->options.sign][i][digit], digit, i);
        }
    }
}

int field_coding_init(struct field_coding *coding, const struct codec *codec, bool utf8,
                      const struct copybook_options *options, struct problem *problem)
{
    *coding = (struct field_coding){.codec = codec, .options = *options, .utf8 = utf8};
    for (size_t i = 0; i < 256; i++) {
        coding->stored[i] = NOT_STORED;
    }
    const char *special = options->as == AS_CSV ? "\"," : options->as == AS_TSV ? "\"" : "\"\\";
    for (size_t i = 0; i < 256; i++) {
        probe(coding, (uint8_t)i);
        char c = coding->ascii[i];
        coding->plain.bytes[i] = strchr(special, c) ? NOT_PLAIN : (uint8_t)c;
    }
    byte_table_prepare(&coding->plain);
    coding->blank = (uint8_t)coding->stored[' '];
    coding->zero = (uint8_t)coding->stored['0'];
    coding->ebcdic = coding->zero == EBCDIC_ZERO;
    if (coding->stored[' '] == NOT_STORED || (!coding->ebcdic && coding->zero != '0')) {
        return problem_set(problem, EINVAL,
                           "a copybook needs a stored code set of the EBCDIC or the ASCII family, "
                           "and a shown one of the ASCII family; these are %s and %s",
                           codec->stored_name, codec->shown_name);
    }
    if (options->as == AS_JSONL && !utf8) {
        return problem_set(problem, EINVAL,
                           "JSON is always UTF-8, so as=jsonl needs stored=, and no other shown=");
    }
    enter_signs(coding);
    return 0;
}
