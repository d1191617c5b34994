/* A tag fails its file, or gives a format that names no file and can be pinned again. */
#include "xlat/base/cleanup.h"
#include "xlat/policy/format_cache.h"
#include "xlat/policy/policy.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct settings options = {
        .codeset.stored = "IBM-037", .record.recfm = RECFM_V, .record.eol = EOL_CRLF};
    struct policy *policy = NULL;
    struct problem problem;
    if (policy_create(&options, NULL, &policy, &problem) < 0) {
        abort();
    }
    struct subject subject = {"a", "a", (const char *)data, size, .contents = {0}};
    struct decision decision;
    char tag[TAG_SIZE];
    int result = policy_decide(policy, &subject, &decision, &problem);
    if (result == 0 ? codec_reads_files(format_settings(decision.format)) ||
                          policy_pin(policy, &subject, decision.format, tag, &problem) < 0
                    : result != -EIO) {
        abort();
    }
    policy_destroy(policy);
    return 0;
}
