/* Finds out what a bridge can do by trying each single byte, and gives it its family. */
#include "xlat/codeset/recoder.h"

#include "xlat/base/cleanup.h"

/* The first that fits is taken. */
static const struct family *const families[] = {
    &family_bytewise,
    &family_widening,
    &family_multibyte,
};

static void add_stops(struct bridge *bridge, uint8_t byte, const struct showing *showing)
{
    bool ends_line = bridge_is_line_end(bridge, showing->stored.point);
    size_t its_end = byte == EBCDIC_NL ? LINE_END_NL : LINE_END_LF;
    for (size_t end = 0; end < LINE_END_COUNT; end++) {
        if (showing->loss != LOSS_NONE || (ends_line && end != its_end)) {
            byte_set_add(&bridge->stops[end][true], byte);
        }
    }
    if (ends_line) {
        byte_set_add(&bridge->stops[LINE_END_UNKNOWN][false], byte);
    }
}

static void survey_stored(struct bridge *bridge)
{
    struct codec *codec = &bridge->codec;
    codec->can_lose = bridge->either_end || bridge->stored.kind != CODESET_SINGLE;
    for (size_t i = 0; i < 256; i++) {
        uint8_t byte = (uint8_t)i;
        struct showing showing = bridge_show(bridge, false, (struct chunk){&byte, 1, true});
        codec->can_lose |= showing.loss != LOSS_NONE;
        add_stops(bridge, byte, &showing);
    }
}

static void survey_shown(struct bridge *bridge)
{
    struct codec *codec = &bridge->codec;
    codec->can_refuse = !bridge->replace && bridge->shown.kind != CODESET_SINGLE;
    int plain[256];
    for (size_t i = 0; i < 256; i++) {
        uint8_t byte = (uint8_t)i;
        struct storing storing =
            bridge_store(bridge, (struct codec_state){0}, (struct chunk){&byte, 1, true});
        codec->can_refuse |= !storing.stored.size;
        bool is_plain = !codec->stateful && storing.stored.size == 1 && !storing.altered;
        plain[i] = is_plain ? storing.stored.bytes[0] : -1;
    }
    if (plain[codec->shown_of_ascii[' ']] >= 0) {
        plain[codec->shown_of_ascii['\r']] = codec->stored_of_ascii[' '];
        plain[codec->shown_of_ascii['\n']] = codec->stored_of_ascii[' '];
    }
    partial_map_init(&bridge->plain_stored, plain);
}

static void fill_ascii(const struct charmap *map, uint8_t out[128])
{
    for (int32_t point = 0; point < 128; point++) {
        struct code code = charmap_write(map, point);
        out[point] = (code.size == 1 ? code : charmap_substitute(map, false)).bytes[0];
    }
}

int bridge_prepare(struct bridge *bridge)
{
    struct codec *codec = &bridge->codec;
    codec->stateful = bridge->stored.kind == CODESET_SHIFT;
    codec->canonical = !codec->stateful;
    codec->shown_utf8 = bridge->shown.kind == CODESET_UTF8;
    codec->shown_self_syncing = codec->shown_utf8 || bridge->shown.kind == CODESET_SINGLE;
    codec->byte_for_byte = family_bytewise.fits(bridge);
    fill_ascii(&bridge->stored, codec->stored_of_ascii);
    fill_ascii(&bridge->shown, codec->shown_of_ascii);
    survey_stored(bridge);
    survey_shown(bridge);

    size_t row = 0;
    while (row + 1 < COUNT_OF(families) && !families[row]->fits(bridge)) {
        row++;
    }
    bridge->family = families[row];
    bridge->shortcuts = calloc(1, bridge->family->shortcuts_size);
    if (!bridge->shortcuts) {
        return -ENOMEM;
    }
    bridge->family->prepare(bridge);
    return 0;
}
