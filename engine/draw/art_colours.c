/* The main colour of each thing, which the terminal's pictures use too. */
#include "draw/art.h"

enum { TNT_RED = 0xd9342b, PIG_GREEN = 0x7fd13b };

colour art_colour(const perch_piece *piece) {
    static const colour materials[PERCH_MATERIAL_COUNT] = {
        [PERCH_WOOD] = 0xe3a455, [PERCH_STONE] = 0x8d939e, [PERCH_ICE] = 0x9ce0fa};
    static const colour kinds[PERCH_KIND_COUNT] = {
        [PERCH_KIND_PIG] = PIG_GREEN, [PERCH_KIND_TNT] = TNT_RED, [PERCH_KIND_PLATFORM] = ART_EARTH};
    perch_kind kind = perch_type_kind(piece->type);
    return kind == PERCH_KIND_BLOCK ? materials[piece->material] : kinds[kind];
}

colour art_bird_colour(perch_bird bird) {
    static const colour birds[PERCH_BIRD_COUNT] = {[PERCH_BIRD_RED] = 0xe8483a,
                                                   [PERCH_BIRD_BLUE] = 0x4aa3f0,
                                                   [PERCH_BIRD_YELLOW] = 0xffd83a,
                                                   [PERCH_BIRD_BLACK] = 0x41454f,
                                                   [PERCH_BIRD_WHITE] = 0xfcfaf2};
    return birds[bird];
}
