/* The names and outlines of the game's pieces. */
#include "perch/geometry.h"

/* clang-format off */
#define BOX(w, h) {4, {{-(w) / 2, -(h) / 2}, {(w) / 2, -(h) / 2}, {(w) / 2, (h) / 2}, {-(w) / 2, (h) / 2}}}

static const perch_outline outlines[PERCH_TYPE_COUNT] = {
    [PERCH_RECT_BIG] = BOX(2.06, 0.22),
    [PERCH_RECT_MEDIUM] = BOX(1.68, 0.22),
    [PERCH_RECT_SMALL] = BOX(0.85, 0.22),
    [PERCH_RECT_TINY] = BOX(0.43, 0.22),
    [PERCH_RECT_FAT] = BOX(0.85, 0.43),
    [PERCH_SQUARE_HOLE] = BOX(0.84, 0.84),
    [PERCH_SQUARE_SMALL] = BOX(0.43, 0.43),
    [PERCH_SQUARE_TINY] = BOX(0.22, 0.21),
    [PERCH_TRIANGLE] = {4, {{-.41, .41}, {-.41, -.41}, {.424, -.41}, {-.36, .41}}},
    [PERCH_TRIANGLE_HOLE] = {6, {{-.04, .42}, {-.42, -.26}, {-.42, -.42}, {.42, -.42}, {.42, -.27},
                                 {.04, .42}}},
    [PERCH_CIRCLE] = {8, {{.19, .375}, {-.17, .375}, {-.38, .145}, {-.37, -.22}, {-.18, -.375},
                          {.16, -.375}, {.38, -.205}, {.38, .18}}},
    [PERCH_CIRCLE_SMALL] = {8, {{-.091, .204}, {-.21, .059}, {-.198, -.076}, {-.11, -.21}, {.063, -.207},
                                {.201, -.09}, {.201, .099}, {.06, .204}}},
    [PERCH_PIG_SMALL] = {8, {{-.165, .225}, {-.235, .105}, {-.235, -.175}, {-.165, -.225}, {.215, -.225},
                             {.235, -.175}, {.235, .115}, {.115, .225}}},
    [PERCH_PIG_MEDIUM] = {8, {{.26, .37}, {-.13, .38}, {-.39, .05}, {-.39, -.25}, {-.2, -.38}, {.2, -.38},
                              {.39, -.25}, {.39, .07}}},
    [PERCH_PIG_BIG] = {8, {{.315, .455}, {-.195, .485}, {-.495, .095}, {-.495, -.295}, {-.245, -.485},
                           {.245, -.485}, {.495, -.265}, {.495, .065}}},
    [PERCH_TNT] = BOX(0.66, 0.66),
    [PERCH_PLATFORM] = BOX(0.64, 0.64),
};
/* clang-format on */

const perch_outline *perch_type_outline(perch_type type) {
    return &outlines[type];
}

const char *const *perch_kind_names(void) {
    static const char *const names[] = {"block", "pig", "tnt", "platform", NULL};
    return names;
}

const char *const *perch_type_names(void) {
    static const char *const names[] = {
        "RectBig",     "RectMedium",  "RectSmall", "RectTiny",     "RectFat",  "SquareHole",
        "SquareSmall", "SquareTiny",  "Triangle",  "TriangleHole", "Circle",   "CircleSmall",
        "BasicSmall",  "BasicMedium", "BasicBig",  "TNT",          "Platform", NULL};
    return names;
}

const char *const *perch_material_names(void) {
    static const char *const names[] = {"wood", "stone", "ice", NULL};
    return names;
}

const char *const *perch_bird_names(void) {
    static const char *const names[] = {"BirdRed", "BirdBlue", "BirdYellow", "BirdBlack", "BirdWhite", NULL};
    return names;
}

perch_kind perch_type_kind(perch_type type) {
    if (type < PERCH_BLOCK_TYPE_COUNT)
        return PERCH_KIND_BLOCK;
    if (type < PERCH_TNT)
        return PERCH_KIND_PIG;
    return type == PERCH_TNT ? PERCH_KIND_TNT : PERCH_KIND_PLATFORM;
}

perch_piece perch_piece_make(perch_type type, double x, double y) {
    return (perch_piece){.type = type, .material = PERCH_WOOD, .x = x, .y = y, .scale_x = 1, .scale_y = 1};
}
