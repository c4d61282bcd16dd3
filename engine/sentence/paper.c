#include "sentence/paper.h"

#include <math.h>

#include "perch/cells.h"

enum { PLATFORM = PAPER_SPACE + 1, TNT, PIG, FIRST_BLOCK, BLOCK_SHAPES = 19 };

/* The shapes are every block upright, and then these on end. */
static const perch_type turned[BLOCK_SHAPES - PERCH_BLOCK_TYPE_COUNT] = {
    PERCH_RECT_BIG, PERCH_RECT_MEDIUM, PERCH_RECT_SMALL,   PERCH_RECT_TINY,
    PERCH_RECT_FAT, PERCH_TRIANGLE,    PERCH_TRIANGLE_HOLE};

const char *perch_cells_alphabet(void) {
    static const char alphabet[PAPER_TYPES + 1] = ".#!@"
                                                  "abcdefghijklmnopqrs"
                                                  "ABCDEFGHIJKLMNOPQRS"
                                                  "0123456789TUVWXYZtu";
    return alphabet;
}

int paper_type_of(const perch_piece *piece) {
    const perch_kind kind = perch_type_kind(piece->type);
    if (kind != PERCH_KIND_BLOCK)
        return kind == PERCH_KIND_PIG ? PIG : kind == PERCH_KIND_TNT ? TNT : PLATFORM;
    const bool on_end = fmod(round(piece->rotation / 90), 2) != 0;
    int shape = (int)piece->type;
    for (int i = PERCH_BLOCK_TYPE_COUNT; on_end && i < BLOCK_SHAPES; i++)
        shape = turned[i - PERCH_BLOCK_TYPE_COUNT] == piece->type ? i : shape;
    return FIRST_BLOCK + (int)piece->material * BLOCK_SHAPES + shape;
}

perch_piece paper_piece(int type, double x, double y) {
    if (type < FIRST_BLOCK)
        return perch_piece_make(type == PIG   ? PERCH_PIG_SMALL
                                : type == TNT ? PERCH_TNT
                                              : PERCH_PLATFORM,
                                x, y);
    const int shape = (type - FIRST_BLOCK) % BLOCK_SHAPES;
    const bool on_end = shape >= PERCH_BLOCK_TYPE_COUNT;
    perch_piece piece =
        perch_piece_make(on_end ? turned[shape - PERCH_BLOCK_TYPE_COUNT] : (perch_type)shape, x, y);
    piece.material = (perch_material)((type - FIRST_BLOCK) / BLOCK_SHAPES);
    piece.rotation = on_end ? 90 : 0;
    return piece;
}
