/* One piece, bird or slingshot alone, for viewers that place and move things themselves. */
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "draw/art.h"

perch_status perch_draw_sprite(const char *name, perch_material material, int pixels, perch_buffer *picture,
                               perch_error *error) {
    int type = text_find(perch_type_names(), name), bird = text_find(perch_bird_names(), name);
    bool is_piece = type >= 0 && type != PERCH_PLATFORM && (unsigned)material < PERCH_MATERIAL_COUNT;
    if (!is_piece && bird < 0 && strcmp(name, "Slingshot") != 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "there is no sprite for '%s'", name);
    canvas sheet;
    TRY(canvas_open(&sheet, PERCH_PNG, pixels, pixels, picture, error));
    cairo_translate(sheet.pen, pixels / 2.0, pixels / 2.0);
    cairo_scale(sheet.pen, pixels / PERCH_SPRITE_SIDE, -pixels / PERCH_SPRITE_SIDE);
    if (is_piece) {
        perch_piece piece = perch_piece_make((perch_type)type, 0, 0);
        piece.material = material;
        art_piece(sheet.pen, &piece);
    } else if (bird >= 0) {
        art_bird(sheet.pen, (perch_bird)bird);
    } else {
        art_slingshot(sheet.pen, 0.9);
    }
    return canvas_close(&sheet, error);
}
