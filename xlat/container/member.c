#include "xlat/container/member.h"

#include <stdio.h>

const char *member_format_name(const struct member_attributes *attributes,
                               char out[MEMBER_FORMAT_SIZE])
{
    static const char *const names[] = {
        [MEMBER_NO_FORMAT] = "",  [MEMBER_F] = "F",         [MEMBER_V] = "V",
        [MEMBER_U] = "U",         [MEMBER_UDF] = "UDF",     [MEMBER_FIX] = "FIX",
        [MEMBER_VAR] = "VAR",     [MEMBER_VFC] = "VFC",     [MEMBER_STM] = "STM",
        [MEMBER_STMLF] = "STMLF", [MEMBER_STMCR] = "STMCR",
    };
    bool has_letters = attributes->format >= MEMBER_F && attributes->format <= MEMBER_U;
    enum member_control control = has_letters ? attributes->control : MEMBER_NO_CONTROL;
    snprintf(out, MEMBER_FORMAT_SIZE, "%s%s%s%s%s", names[attributes->format],
             attributes->blocked ? "B" : "", attributes->spanned ? "S" : "",
             control == MEMBER_ASA ? "A" : "", control == MEMBER_MACHINE ? "M" : "");
    return out;
}

const char *member_control_name(enum member_control control)
{
    static const char *const names[] = {
        [MEMBER_NO_CONTROL] = "none", [MEMBER_ASA] = "ASA",
        [MEMBER_MACHINE] = "machine", [MEMBER_CARRIAGE_RETURN] = "carriage return",
        [MEMBER_PRINT] = "print",
    };
    return names[control];
}

const char *member_organization_name(enum member_organization organization)
{
    static const char *const names[] = {
        [MEMBER_SEQUENTIAL] = "sequential",
        [MEMBER_RELATIVE] = "relative",
        [MEMBER_INDEXED] = "indexed",
        [MEMBER_PDS] = "PDS",
        [MEMBER_PDSE] = "PDSE",
    };
    return names[organization];
}
