/* The ground, the post and the waiting birds, where the game's ABGameWorld and its prefabs put them. */
#include "perch/scene.h"

#include <math.h>

#include "base/buffer.h"
#include "base/number.h"
#include "level/level_private.h"

#define TILE_WIDTH 17.49
#define GROUND_DEPTH 20.0 /* deeper than the game's, so that nothing is pushed through it */
#define BIRD_SPACING 1.75 /* in the widths of the bird that is being placed */
#define ROW_SCATTER 0.5   /* a later row starts at random, up to this far either side of the slingshot */
#define GRAZE 0.02

enum { BIRDS_A_ROW = 5 };

static const perch_point bird_sizes[PERCH_BIRD_COUNT] = {[PERCH_BIRD_RED] = {0.46, 0.45},
                                                         [PERCH_BIRD_BLUE] = {0.45, 0.44},
                                                         [PERCH_BIRD_YELLOW] = {0.56, 0.53},
                                                         [PERCH_BIRD_BLACK] = {0.64, 0.86},
                                                         [PERCH_BIRD_WHITE] = {0.80, 0.94}};

perch_box perch_scene_ground(const perch_scene *scene) {
    double first_centre = scene->width > 1 ? -scene->width * PERCH_SCREEN_WIDTH / 4 : 0;
    double left = first_centre - TILE_WIDTH / 2;
    return (perch_box){left, PERCH_GROUND_Y - GROUND_DEPTH, left + scene->width * TILE_WIDTH, PERCH_GROUND_Y};
}

perch_point perch_scene_pouch(const perch_scene *scene) {
    return (perch_point){scene->slingshot_x - 0.15, scene->slingshot_y + 0.8};
}

perch_outline perch_scene_post(const perch_scene *scene) {
    perch_outline post = {5,
                          {{-0.1, 0.105}, {-0.19, -0.105}, {-0.19, -0.995}, {0.06, -0.995}, {0.09, 0.005}}};
    for (int i = 0; i < post.count; i++) {
        post.points[i].x += scene->slingshot_x;
        post.points[i].y += scene->slingshot_y;
    }
    return post;
}

/* Of the places that chance may give a bird of a later row, this is the furthest from the slingshot. */
static double waiting_x(const perch_level *level, size_t index) {
    double step = BIRD_SPACING * bird_sizes[level->birds[index]].x;
    if (index < BIRDS_A_ROW)
        return perch_scene_pouch(&level->scene).x - step * (double)index;
    return level->scene.slingshot_x - ROW_SCATTER - step * (double)(index % BIRDS_A_ROW + 1);
}

perch_box perch_level_bird_place(const perch_level *level, size_t index) {
    perch_point size = bird_sizes[level->birds[index]];
    double x = waiting_x(level, index);
    double bottom = index == 0 ? perch_scene_pouch(&level->scene).y - size.y / 2 : PERCH_GROUND_Y;
    return (perch_box){x - size.x / 2, bottom, x + size.x / 2, bottom + size.y};
}

/* The stretch that has ground and lies inside the world. */
static perch_box firm_ground(const perch_scene *scene) {
    perch_box ground = perch_scene_ground(scene);
    ground.left = fmax(ground.left, -scene->width * PERCH_SCREEN_WIDTH / 2);
    ground.right = fmin(ground.right, scene->width * PERCH_SCREEN_WIDTH / 2);
    return ground;
}

static bool is_on_platform(const perch_level *level, double x) {
    for (size_t i = 0; i < level->size; i++) {
        if (level->pieces[i].type != PERCH_PLATFORM)
            continue;
        perch_box box = perch_piece_bounds(&level->pieces[i]);
        if (box.left <= x && x <= box.right && box.top <= level->scene.slingshot_y)
            return true;
    }
    return false;
}

bool perch_level_loses_bird(const perch_level *level, size_t index) {
    perch_box place = perch_level_bird_place(level, index), ground = firm_ground(&level->scene);
    double x = waiting_x(level, index), edge = level->scene.width * PERCH_SCREEN_WIDTH / 2;
    if (place.right < -edge || place.left > edge)
        return true;
    return index > 0 && (x < ground.left || x > ground.right) && !is_on_platform(level, x);
}

void perch_level_seat_birds(perch_level *level) {
    double left = firm_ground(&level->scene).left, shortfall = 0;
    for (size_t i = 0; i < level->bird_count; i++)
        shortfall = fmax(shortfall, left - perch_level_bird_place(level, i).left);
    level->scene.slingshot_x += ceil(shortfall * 4) / 4;
}

/* ---- Warnings ---- */

typedef bool piece_test(const perch_level *level, const perch_outline *outline);

static bool is_in_post(const perch_level *level, const perch_outline *outline) {
    perch_outline post = perch_scene_post(&level->scene);
    return perch_outline_depth(outline, &post) > GRAZE;
}

/* The birds drop to their places from the slingshot's height. */
static bool is_among_birds(const perch_level *level, const perch_outline *outline) {
    perch_box box = perch_outline_bounds(outline);
    for (size_t i = 1; i < level->bird_count; i++) {
        perch_box place = perch_level_bird_place(level, i);
        place.right += i < BIRDS_A_ROW ? 0 : 2 * ROW_SCATTER;
        place.top = level->scene.slingshot_y + (place.top - place.bottom) / 2;
        if (box.left < place.right && box.right > place.left && box.bottom < place.top &&
            box.top > place.bottom)
            return true;
    }
    return false;
}

static bool is_past_ground(const perch_level *level, const perch_outline *outline) {
    perch_box box = perch_outline_bounds(outline), ground = firm_ground(&level->scene);
    double x = (box.left + box.right) / 2;
    return (x < ground.left || x > ground.right) && box.bottom < PERCH_GROUND_Y + 0.1;
}

/* One line for all the pieces that fail a test, which names the first. */
static void warn_of_pieces(const perch_level *level, piece_test *test, const char *fault,
                           perch_buffer *lines) {
    size_t count = 0;
    for (size_t i = 0; i < level->size; i++) {
        const perch_piece *piece = &level->pieces[i];
        perch_outline outline = perch_piece_outline(piece);
        if (piece->type == PERCH_PLATFORM || !test(level, &outline) || ++count > 1)
            continue;
        char x[NUMBER_TEXT_SIZE], y[NUMBER_TEXT_SIZE];
        buffer_format(lines, "the %s at (%s, %s) %s", perch_type_names()[piece->type],
                      number_format(round(piece->x * 100) / 100, x),
                      number_format(round(piece->y * 100) / 100, y), fault);
    }
    if (count > 1)
        buffer_format(lines, " (and %zu more)", count - 1);
    if (count > 0)
        buffer_text(lines, "\n");
}

perch_status perch_level_scene_warnings(const perch_level *level, perch_buffer *lines, perch_error *error) {
    size_t lost = 0;
    for (size_t i = 0; i < level->bird_count; i++)
        lost += perch_level_loses_bird(level, i);
    if (lost > 0)
        buffer_format(lines,
                      "the game loses %zu of its %zu birds, which wait off the ground behind the slingshot; "
                      "widen the level or move the slingshot\n",
                      lost, level->bird_count);
    warn_of_pieces(level, is_in_post, "is inside the slingshot's post", lines);
    warn_of_pieces(level, is_among_birds,
                   "is among the waiting birds, which push it in the game but not here", lines);
    warn_of_pieces(level, is_past_ground, "is past the end of the ground", lines);
    return buffer_finish(lines, error);
}
