/* Level XML is refused with its name, or gives a level that survives saving and packing unchanged. */
#include "perch/level.h"

#include <string.h>

#include "support.h"

static void expect_xml(perch_level *level, const perch_buffer *expected) {
    perch_buffer xml = {0};
    EXPECT(perch_level_to_xml(level, &xml, NULL) == PERCH_OK);
    EXPECT(strcmp(xml.data, expected->data) == 0);
    perch_buffer_free(&xml);
    perch_level_free(level);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    perch_level *level, *again;
    perch_error error;
    if (perch_level_parse((const char *)data, size, "input", &level, &error) != PERCH_OK) {
        EXPECT(level == NULL);
        fuzz_expect_refusal(&error, "input");
        return 0;
    }
    perch_buffer xml = {0}, packed = {0};
    EXPECT(perch_level_to_xml(level, &xml, NULL) == PERCH_OK);
    if (perch_level_parse(xml.data, xml.size, "the saved level", &again, &error) != PERCH_OK)
        fuzz_fail(error.message);
    expect_xml(again, &xml);

    EXPECT(perch_level_pack(level, &packed, NULL) == PERCH_OK);
    EXPECT(perch_level_unpack(packed.data, packed.size, &again, NULL) == PERCH_OK);
    expect_xml(again, &xml);

    perch_buffer_free(&packed);
    perch_buffer_free(&xml);
    perch_level_free(level);
    return 0;
}
