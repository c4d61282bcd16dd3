/* A wall as a level. */
#include <math.h>

#include "base/error.h"
#include "build/builder.h"
#include "build/edit.h"
#include "build/masonry.h"

#define LEFTMOST (-5.0) /* clear of the slingshot */

static perch_status add_block(perch_level *level, perch_piece block,
                              const bool forbidden[][PERCH_MATERIAL_COUNT], perch_error *error) {
    while (forbidden[block.type][block.material])
        block.material = (block.material + 1) % PERCH_MATERIAL_COUNT;
    block.x = round(block.x * 1e4) / 1e4 + 0.0;
    block.y = round(block.y * 1e4) / 1e4 + 0.0;
    return perch_level_add(level, &block, error);
}

/* The body is of wood and stone in bands, and the props are of ice, which lets the shape stand out. */
static perch_status add_wall(wall *built, const perch_shape_options *options, double axis, perch_level *level,
                             int *props, perch_error *error) {
    perch_material materials[WALL_MOST_COURSES],
        material = perch_random_below(&built->random, 2) ? PERCH_WOOD : PERCH_STONE;
    for (const course *each = built->courses; each < built->courses + built->count; each++) {
        if (each > built->courses && each->kind != each[-1].kind && perch_random_below(&built->random, 2))
            material = material == PERCH_WOOD ? PERCH_STONE : PERCH_WOOD;
        materials[each - built->courses] = material;
        for (const brick *own = each->row.bricks; own < each->row.bricks + each->row.count; own++) {
            const brick_cut *cut = &each->kind->cuts[own->cut];
            perch_piece block =
                edit_placed(edit_piece(cut->type, cut->rotation, material),
                            axis + (own->left + own->right) / 2, PERCH_GROUND_Y + each->floor);
            TRY(add_block(level, block, options->forbidden, error));
        }
    }
    for (const wall_prop *prop = built->props; prop < built->props + built->prop_count; prop++) {
        perch_piece blocks[PROP_MOST_BLOCKS];
        int count = prop_lay(&built->job->props, prop->steps, axis + prop->x,
                             PERCH_GROUND_Y + built->courses[prop->foot].floor,
                             prop->worth > 0 ? materials[prop->foot] : PERCH_ICE, blocks);
        *props += prop->worth <= 0;
        for (int i = 0; i < count; i++)
            TRY(add_block(level, blocks[i], options->forbidden, error));
    }
    return PERCH_OK;
}

static double overlap_of(const masonry *job, const perch_level *level, double axis) {
    double inside = 0, area = 0;
    for (size_t i = 0; i < perch_level_size(level); i++) {
        perch_piece block = perch_level_pieces(level)[i];
        block.x -= axis;
        block.y -= PERCH_GROUND_Y;
        perch_box box = perch_piece_bounds(&block);
        inside += masonry_inside(job, box);
        area += box_width(box) * box_height(box);
    }
    return inside / (area + job->area - inside);
}

perch_status wall_write(wall *built, const perch_shape_options *options, perch_level *level,
                        perch_shape_fit *fit, perch_error *error) {
    const masonry *job = built->job;
    double axis = fmax((STAGE_LEFT + STAGE_RIGHT) / 2, LEFTMOST + job->width / 2);
    *fit = (perch_shape_fit){.place = {axis - job->width / 2, PERCH_GROUND_Y, axis + job->width / 2,
                                       PERCH_GROUND_Y + job->height}};
    TRY(add_wall(built, options, axis, level, &fit->props, error));
    fit->overlap = overlap_of(job, level, axis);
    return PERCH_OK;
}
