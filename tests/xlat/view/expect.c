#include "tests/xlat/view/expect.h"

#include <stdio.h>
#include <string.h>

void expect_bytes(struct bytes actual, struct bytes expected)
{
    assert_memory_equal(actual.data, expected.data, size_min(actual.size, expected.size));
    assert_int_equal(actual.size, expected.size);
}

void expect_words(const char *message, const char *words)
{
    if (words ? !message || !strstr(message, words) : message != NULL) {
        fail_msg("expected '%s', got '%s'", words ? words : "", message ? message : "");
    }
}

static void expect_view(const char *settings, struct bytes stored, struct bytes text,
                        const char *damage, const char *loss)
{
    struct view_sample sample;
    sample_init(&sample, harness_format(settings), stored);
    expect_bytes(bytes_of(&sample.text), text);
    expect_words(view_damage(sample.view), damage);
    if (!damage) {
        expect_words(view_loss(sample.view), loss);
    }
    sample_finish(&sample);
    for (size_t offset = 0; offset <= text.size; offset += 1 + text.size / 2 * (text.size > 200)) {
        harness_check_stored(harness_format(settings), stored, offset);
    }
}

void expect_shown(const char *settings, struct bytes stored, struct bytes text)
{
    expect_view(settings, stored, text, NULL, NULL);
}

void expect_loss(const char *settings, struct bytes stored, struct bytes text, const char *words)
{
    expect_view(settings, stored, text, NULL, words);
}

void expect_damage(const char *settings, struct bytes stored, struct bytes text, const char *words)
{
    char salvaging[128];
    snprintf(salvaging, sizeof salvaging, "%s,salvage", settings);
    expect_view(salvaging, stored, text, words, NULL);
}

void expect_stored(const char *settings, struct bytes text, struct bytes stored)
{
    for (size_t split = 0; split <= size_min(text.size, 200); split++) {
        struct storing storing = {.format = harness_format(settings), .first_write = split};
        if (storing_run(&storing, text) < 0) {
            fail_msg("%s", storing.problem.text);
        }
        expect_bytes(bytes_of(&storing.stored), stored);
        storing_finish(&storing);
        if (text.size > 4096 && split == 1) {
            break;
        }
    }
}

void expect_pair(const char *settings, struct bytes stored, struct bytes text)
{
    expect_shown(settings, stored, text);
    expect_stored(settings, text, stored);
}

void expect_refused(const char *settings, struct bytes text, int code, const char *words)
{
    for (size_t size = 0; size <= 1; size++) {
        struct storing storing = {.format = harness_format(settings), .write_size = size};
        assert_int_equal(storing_run(&storing, text), -code);
        assert_int_equal(storing.accepted, size ? text.size - 1 : 0);
        expect_words(storing.problem.text, words);
        storing_finish(&storing);
    }
}

void expect_edit(const char *settings, struct bytes old, struct bytes text, struct bytes stored)
{
    struct view_sample sample;
    sample_init(&sample, harness_format(settings), old);
    struct storing storing = {.format = sample.format, .old = &sample};
    storing.from.state.line_end = (uint8_t)view_line_end(sample.view);
    assert_int_equal(storing_run(&storing, text), 0);
    expect_bytes(bytes_of(&storing.stored), stored);
    storing_finish(&storing);
    sample_finish(&sample);
}

void expect_append(const char *settings, struct bytes old, struct bytes text, struct bytes stored)
{
    struct view_sample sample;
    sample_init(&sample, harness_format(settings), old);
    struct storing storing = {.format = sample.format, .old = &sample};
    assert_int_equal(
        view_resume_point(sample.view, &sample.source, sample.text.size, &storing.from), 0);
    bytes_add(&storing.stored, (struct bytes){old.data, storing.from.stored});
    bytes_add(&sample.text, text);
    struct bytes rest = {sample.text.data + storing.from.shown,
                         sample.text.size - storing.from.shown};
    assert_int_equal(storing_run(&storing, rest), 0);
    expect_bytes(bytes_of(&storing.stored), stored);
    storing_finish(&storing);
    sample_finish(&sample);
}

void repeat(struct buffer *buffer, struct bytes bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes_add(buffer, bytes);
    }
}
