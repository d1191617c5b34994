#include "tests/support/unit.h"

#include "xlat/base/cleanup.h"
#include "xlat/detect/detect.h"
#include "xlat/view/decoder.h"
#include "xlat/view/view.h"

#include <string.h>
#include <sys/mman.h>

static void check_digits(const struct source *source)
{
    char got[16];
    assert_int_equal(source_read(source, got, 4, 2, NULL), 4);
    assert_memory_equal(got, "2345", 4);
    assert_int_equal(source_read(source, got, sizeof got, 7, NULL), 3);
    assert_memory_equal(got, "789", 3);
    assert_int_equal(source_read(source, got, 1, 10, NULL), 0);
    assert_int_equal(source_read(source, got, 1, UINT64_MAX, NULL), 0);

    struct source middle = source_slice(source, 2, 6);
    struct source inner = source_slice(&middle, 3, UINT64_MAX);
    assert_int_equal(source_read(&inner, got, sizeof got, 1, NULL), 2);
    assert_memory_equal(got, "67", 2);
}

static void files_and_memory_read_alike(void **state)
{
    (void)state;
    struct source memory = source_of_memory("0123456789", 10);
    check_digits(&memory);
    AUTO_CLOSE int fd = memfd_create("stored", 0);
    assert_int_equal(write(fd, "0123456789 and more", 19), 19);
    struct source file = source_of_file(fd, 10);
    check_digits(&file);
    assert_int_equal(source_read(&(struct source){0}, &(char){0}, 1, 0, NULL), 0);
}

static struct format *format_of(const char *list)
{
    struct settings settings = {0};
    struct format *format = NULL;
    assert_int_equal(settings_parse(&settings, list, NULL), 0);
    assert_int_equal(format_create(&settings, &format, NULL), 0);
    return format;
}

static void a_file_that_has_become_shorter_fails(void **state)
{
    (void)state;
    AUTO_CLOSE int fd = memfd_create("stored", 0);
    assert_int_equal(write(fd, "g h ", 4), 4);
    struct source file = source_of_file(fd, 4);
    struct format *format = format_of("recfm=fb,lrecl=2");
    struct view *view = NULL;
    assert_int_equal(view_create(format, &file, &view, NULL), 0);
    assert_int_equal(ftruncate(fd, 2), 0);
    uint8_t text[4];
    struct problem problem;
    assert_int_equal(view_read(view, &file, text, sizeof text, 0, &problem), -EIO);
    assert_string_equal(problem.text, "cannot read at byte 2: the file has become shorter");
    view_destroy(view);
    format_destroy(format);
}

static int read_badly(const struct source *source, void *buffer, size_t size, uint64_t offset,
                      struct problem *problem)
{
    (void)source, (void)buffer, (void)size, (void)offset;
    return problem_set(problem, EBADMSG, "block 7 is damaged");
}

static void check_explained(ssize_t result, struct problem *problem)
{
    assert_int_equal(result, -EBADMSG);
    assert_string_equal(problem->text, "block 7 is damaged");
    problem_set(problem, EINVAL, "stale");
}

static void a_failed_read_explains_itself_to_every_reader(void **state)
{
    (void)state;
    const struct source bad = {.read = read_badly, .size = 4};
    struct problem problem;
    check_explained(detect_source(&bad, NULL, &(struct verdict){0}, &problem), &problem);
    struct format *formats[] = {format_of("recfm=fb,lrecl=2"), format_of("binary")};
    struct view *view = NULL;
    check_explained(view_create(formats[0], &bad, &view, &problem), &problem);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        struct decoder *decoder = NULL;
        assert_int_equal(decoder_create(formats[i], &bad, &decoder), 0);
        check_explained(decoder_read(decoder, &(uint8_t){0}, 1, &problem), &problem);
        decoder_destroy(decoder);
        format_destroy(formats[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_and_memory_read_alike),
        cmocka_unit_test(a_file_that_has_become_shorter_fails),
        cmocka_unit_test(a_failed_read_explains_itself_to_every_reader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
