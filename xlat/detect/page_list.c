#include "xlat/detect/page_list.h"

#include "xlat/base/cleanup.h"
#include "xlat/detect/plausibility.h"

#define JAPANESE                                                                                                               \
    "のをにはすまでがしたとるいなてれせんかりさきっもこあらくイルンスートファクシリラ" \
    "プドタッ日本語定用名"
#define CHINESE "的一是不在有了中人上大用可以出文件名行使定法字要到和或此如果未目指式能有效作入"
#define SIMPLIFIED CHINESE "这个为们时来说对会无没选项数错误设输败显录标"
#define TRADITIONAL CHINESE "這個為們時來說對會無沒選項數錯誤設輸敗顯錄標檔案"
#define KOREAN "이다는을를니의에가하지고한로서기사수습없합리은어자정있시일스용파입된음트"

const struct code_page code_pages[] = {
    {"IBM-1047", WESTERN_LETTERS, .is_international = true},
    {"IBM-037", WESTERN_LETTERS, .is_international = true},
    {"IBM-500", WESTERN_LETTERS, .is_international = true},
    {.name = "IBM-273", "äöüß"},
    {.name = "IBM-297", "àâçèéêîôû"},
    {.name = "IBM-280", "àèéìòù"},
    {.name = "IBM-284", "áéíñóúü"},
    {.name = "IBM-285", ""},
    {.name = "IBM-277", "åæø"},
    {.name = "IBM-278", "åäö"},
    {.name = "IBM-871", "áæðéíóöúýþ"},
    {.name = "IBM-870", "áăąâäćčďđéěęíîľłńňóôöőřśşšţťúůüűýźżž"},
    {.name = "IBM-1026", "çğıİöşü"},
    {.name = "IBM-1112", "āäąčēėęģīįķļņõöšūüųž"},
    {"IBM-1140", WESTERN_LETTERS, .is_euro = true, .is_international = true},
    {"IBM-1148", WESTERN_LETTERS, .is_euro = true, .is_international = true},
    {"IBM-1141", "äöüß", .is_euro = true},
    {"IBM-1147", "àâçèéêîôû", .is_euro = true},
    {"IBM-1144", "àèéìòù", .is_euro = true},
    {"IBM-1145", "áéíñóúü", .is_euro = true},
    {"IBM-1146", "", .is_euro = true},
    {"IBM-1142", "åæø", .is_euro = true},
    {"IBM-1143", "åäö", .is_euro = true},
    {"IBM-1149", "áæðéíóöúýþ", .is_euro = true},
    {.name = "IBM-1025", "оеаинтсрвлкмдп"},
    {.name = "IBM-875", "αοετινρσηπκμυς"},
    {.name = "IBM-424", "יוהלרתמאבנש"},
    {.name = "IBM-420", "اليمونرتبةدع"},
    {.name = "IBM-838", "านรอกเงม่ยลว้ัี"},
    {.name = "IBM-939", JAPANESE},
    {.name = "IBM-930", JAPANESE},
    {.name = "IBM-1399", JAPANESE},
    {.name = "IBM-1390", JAPANESE},
    {.name = "IBM-935", SIMPLIFIED},
    {.name = "IBM-937", TRADITIONAL},
    {.name = "IBM-933", KOREAN},
};

const size_t code_page_count = COUNT_OF(code_pages);

_Static_assert(COUNT_OF(code_pages) < PAGES_MAX, "the preferred page needs a place too");
