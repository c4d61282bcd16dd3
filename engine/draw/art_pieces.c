/* Blocks and TNT. Each material has a texture as well as a colour, so that it reads in grey too. */
#include <math.h>

#include "base/number.h"
#include "draw/art.h"

typedef struct palette {
    colour edge, detail;
} palette;

static const palette materials[PERCH_MATERIAL_COUNT] = {
    [PERCH_WOOD] = {0x86511c, 0xbd7c33},
    [PERCH_STONE] = {0x3f444e, 0x676d79},
    [PERCH_ICE] = {0x2b8cc4, 0xffffff},
};

enum { TNT_EDGE = 0x6d1410, TNT_LABEL = 0xffe9a8 };

/* Adds the outline, shrunk about its centre. */
static void add_shrunk(cairo_t *pen, perch_outline outline, double x_scale, double y_scale) {
    perch_point centre;
    perch_outline_area(&outline, &centre);
    for (int i = 0; i < outline.count; i++) {
        outline.points[i].x = centre.x + (outline.points[i].x - centre.x) * x_scale;
        outline.points[i].y = centre.y + (outline.points[i].y - centre.y) * y_scale;
    }
    pen_polygon(pen, outline.points, outline.count);
}

/* A texture within `w` and `h` of the origin. */
static void texture(cairo_t *pen, perch_material material, double w, double h) {
    int marks = 1 + (int)(w / 0.2);
    if (material == PERCH_WOOD) {
        pen_line(pen, -w, 0.6 * h, 0.4 * w, 0.6 * h);
        pen_line(pen, -0.3 * w, -0.6 * h, w, -0.6 * h);
    }
    for (int i = 0; i < marks && material != PERCH_WOOD; i++) {
        double x = w * (2 * i + 1 - marks) / marks, y = i % 2 ? 0.5 * h : -0.5 * h;
        if (material == PERCH_STONE)
            pen_line(pen, x - 0.015, y, x + 0.015, y);
        else if (i % 2 == 0)
            pen_line(pen, x - 0.6 * h, -h, x + 0.6 * h, h);
    }
    pen_stroke(pen, materials[material].detail, material == PERCH_WOOD ? 0.022 : 0.04);
}

static void block(cairo_t *pen, const perch_piece *piece) {
    perch_type type = piece->type;
    perch_material material = piece->material;
    const palette *look = &materials[material];
    const perch_outline *outline = perch_type_outline(type);
    perch_box box = perch_outline_bounds(outline);
    double width = box.right - box.left, height = box.top - box.bottom;
    bool hollow = type == PERCH_SQUARE_HOLE || type == PERCH_TRIANGLE_HOLE;
    add_shrunk(pen, *outline, 1 - 0.02 / width, 1 - 0.02 / height);
    if (hollow)
        add_shrunk(pen, *outline, 0.48, 0.48);
    cairo_set_fill_rule(pen, CAIRO_FILL_RULE_EVEN_ODD);
    pen_fill_and_stroke(pen, art_colour(piece), look->edge, ART_EDGE);
    if (hollow) {
        cairo_translate(pen, 0, -0.31);
        texture(pen, material, 0.28, 0.035);
    } else if (type == PERCH_TRIANGLE) {
        cairo_translate(pen, -0.13, -0.2);
        texture(pen, material, 0.18, 0.1);
    } else {
        double share = outline->count > 4 ? 0.36 : 0.5;
        texture(pen, material, width * share - 0.07, height * share - 0.065);
    }
}

static void tnt(cairo_t *pen, colour face) {
    static const perch_point letter_n[] = {{-0.055, -0.07}, {-0.055, 0.07}, {0.055, -0.07}, {0.055, 0.07}};
    cairo_rectangle(pen, -0.32, -0.32, 0.64, 0.64);
    pen_fill_and_stroke(pen, face, TNT_EDGE, ART_EDGE);
    for (int side = -1; side <= 1; side += 2)
        pen_line(pen, 0.107 * side, -0.31, 0.107 * side, 0.31);
    pen_stroke(pen, TNT_EDGE, 0.02);
    cairo_rectangle(pen, -0.3, -0.13, 0.6, 0.26);
    pen_fill(pen, TNT_LABEL);
    for (size_t i = 0; i < COUNT_OF(letter_n); i++)
        cairo_line_to(pen, letter_n[i].x, letter_n[i].y);
    for (int side = -1; side <= 1; side += 2) {
        pen_line(pen, 0.125 * side, 0.07, 0.245 * side, 0.07);
        pen_line(pen, 0.185 * side, 0.07, 0.185 * side, -0.07);
    }
    pen_stroke(pen, TNT_EDGE, 0.04);
}

void art_piece(cairo_t *pen, const perch_piece *piece) {
    cairo_save(pen);
    cairo_translate(pen, piece->x, piece->y);
    cairo_rotate(pen, piece->rotation * M_PI / 180);
    if (piece->type == PERCH_TNT)
        tnt(pen, art_colour(piece));
    else if (perch_type_kind(piece->type) == PERCH_KIND_PIG)
        art_pig(pen, piece->type);
    else
        block(pen, piece);
    cairo_restore(pen);
}
