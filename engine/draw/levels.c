/* Levels as pictures: what each panel shows. */
#include <math.h>

#include "base/error.h"
#include "draw/art.h"
#include "draw/sheet.h"
#include "perch/scene.h"

#define ASPECT 1.8 /* a panel's width over its height */
#define MARGIN 0.6
#define FARTHEST 100.0
#define HIGHEST_PATH 10.5 /* the top of the game's screen */

enum { NARROWEST = 360, WIDEST = 1260, BIRDS_SHOWN = 12 };

typedef struct subjects {
    const perch_panel *panels;
    const perch_paths *paths; /* or NULL */
} subjects;

perch_draw_options perch_draw_default_options(void) {
    return (perch_draw_options){.format = PERCH_PNG};
}

/* Some files park a piece hundreds of units away. Showing it would shrink all the others to nothing. */
static bool bounds_of_sight(const perch_level *level, perch_box *bounds) {
    double reach = fmax(FARTHEST, perch_level_scene(level).width * PERCH_SCREEN_WIDTH / 2);
    *bounds = (perch_box){INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < perch_level_size(level); i++) {
        perch_box box = perch_piece_bounds(&perch_level_pieces(level)[i]);
        if (box.left > -reach && box.right < reach && box.top < FARTHEST)
            *bounds = perch_box_union(*bounds, box);
    }
    return bounds->left <= bounds->right || perch_level_bounds(level, true, bounds);
}

static size_t birds_shown(const perch_level *level) {
    return perch_level_bird_count(level) < BIRDS_SHOWN ? perch_level_bird_count(level) : BIRDS_SHOWN;
}

/* At least the competition's stage, so that most levels share one scale. */
static perch_box choose_view(const perch_level *level, const perch_paths *paths, bool crop) {
    perch_scene scene = perch_level_scene(level);
    perch_box view, stage = {scene.slingshot_x - 1.8, PERCH_GROUND_Y, 9, 6};
    perch_box sling = {scene.slingshot_x, scene.slingshot_y, scene.slingshot_x, scene.slingshot_y + 1};
    for (size_t i = 1; i < birds_shown(level); i++)
        stage = perch_box_union(stage, perch_level_bird_place(level, i));
    for (size_t i = 0; i < paths->count; i++)
        stage.top = fmax(stage.top, fmin(paths->dots[i].y, HIGHEST_PATH));
    if (!bounds_of_sight(level, &view) || !crop)
        view = perch_box_union(view, perch_box_union(stage, sling));
    view.bottom = fmin(view.top, fmax(view.bottom, PERCH_GROUND_Y));
    double width = fmax(view.right - view.left + 2 * MARGIN, (view.top - view.bottom + 2 * MARGIN) * ASPECT);
    double left = (view.left + view.right - width) / 2, bottom = view.bottom - MARGIN;
    return (perch_box){left, bottom, left + width, bottom + width / ASPECT};
}

static void draw_bird(cairo_t *pen, perch_bird bird, double x, double y) {
    cairo_save(pen);
    cairo_translate(pen, x, y);
    art_bird(pen, bird);
    cairo_restore(pen);
}

static void draw_flock(cairo_t *pen, const perch_level *level) {
    perch_scene scene = perch_level_scene(level);
    const perch_bird *birds = perch_level_birds(level);
    cairo_save(pen);
    cairo_translate(pen, scene.slingshot_x, scene.slingshot_y);
    art_slingshot(pen, fmax(0.5, scene.slingshot_y - PERCH_GROUND_Y - 0.1));
    cairo_restore(pen);
    for (size_t i = birds_shown(level); i-- > 0;) {
        perch_box place = perch_level_bird_place(level, i);
        double y = i == 0 ? (place.bottom + place.top) / 2 : place.bottom + art_bird_radius(birds[i]);
        draw_bird(pen, birds[i], (place.left + place.right) / 2, y);
    }
}

static void add_outline(cairo_t *pen, const perch_piece *piece) {
    perch_outline outline = perch_piece_outline(piece);
    pen_polygon(pen, outline.points, outline.count);
}

static void draw_ghost(cairo_t *pen, const perch_piece *piece) {
    static const double dashes[] = {0.06, 0.07};
    cairo_save(pen);
    add_outline(pen, piece);
    pen_colour(pen, art_colour(piece), 0.3);
    cairo_fill_preserve(pen);
    cairo_set_dash(pen, dashes, 2, 0);
    pen_stroke(pen, INK, 0.02);
    cairo_restore(pen);
}

static void draw_faded(cairo_t *pen, const perch_piece *piece) {
    cairo_save(pen);
    add_outline(pen, piece);
    cairo_clip(pen);
    art_piece(pen, piece);
    pen_colour(pen, WHITE, 0.35);
    cairo_paint(pen);
    cairo_restore(pen);
}

static void draw_cross(cairo_t *pen, const perch_piece *piece, double arm) {
    for (int layer = 0; layer < 2; layer++) {
        pen_line(pen, piece->x - arm, piece->y - arm, piece->x + arm, piece->y + arm);
        pen_line(pen, piece->x - arm, piece->y + arm, piece->x + arm, piece->y - arm);
        pen_stroke(pen, layer ? ALARM : WHITE, layer ? 0.54 * arm : arm);
    }
}

static void draw_survivor(cairo_t *pen, perch_piece piece, const perch_ending *ending,
                          const perch_box *view) {
    piece.x = ending->x;
    piece.y = ending->y;
    piece.rotation = fmod(ending->rotation, 360);
    bool in_sight = piece.x > view->left - 2 && piece.x < view->right + 2 && piece.y > view->bottom - 2 &&
                    piece.y < view->top + 2 && isfinite(piece.rotation);
    if (!in_sight)
        return;
    art_piece(pen, &piece);
    if (ending->fell) {
        add_outline(pen, &piece);
        pen_stroke(pen, ALARM, 1.5 * ART_EDGE);
    }
}

static void draw_pieces(cairo_t *pen, const perch_panel *panel, const perch_box *view, bool played) {
    const perch_piece *pieces = perch_level_pieces(panel->level);
    const perch_ending *endings = panel->endings;
    size_t size = perch_level_size(panel->level);
    for (size_t i = 0; endings && i < size; i++)
        if (endings[i].broken && played)
            draw_faded(pen, &pieces[i]);
        else if (endings[i].fell || endings[i].broken)
            draw_ghost(pen, &pieces[i]);
    for (size_t i = 0; i < size; i++) {
        if (pieces[i].type == PERCH_PLATFORM)
            continue;
        if (!endings)
            art_piece(pen, &pieces[i]);
        else if (!endings[i].broken)
            draw_survivor(pen, pieces[i], &endings[i], view);
    }
    for (size_t i = 0; endings && i < size; i++)
        if (endings[i].broken)
            draw_cross(pen, &pieces[i], played ? 0.09 : 0.13);
}

static void draw_panel(cairo_t *pen, const sheet_plan *plan, int index, int width, int height) {
    const subjects *all = plan->panels;
    const perch_panel *panel = &all->panels[index];
    const perch_paths paths = all->paths ? all->paths[index] : (perch_paths){0};
    const bool crop = plan->options->crop;
    perch_box view = choose_view(panel->level, &paths, crop);
    double scale = width / (view.right - view.left);
    cairo_save(pen);
    cairo_rectangle(pen, 0, 0, width, height);
    cairo_clip(pen);
    cairo_translate(pen, 0, height);
    cairo_scale(pen, scale, -scale);
    cairo_translate(pen, -view.left, -view.bottom);
    art_sky(pen, &view);
    art_terrain(pen, panel->level, &view);
    if (!crop)
        draw_flock(pen, panel->level);
    draw_pieces(pen, panel, &view, paths.count > 0);
    art_paths(pen, &paths);
    cairo_restore(pen);
    if (panel->caption) {
        double size = fmax(11, width / 55.0);
        cairo_set_font_size(pen, size);
        pen_colour(pen, INK, 1);
        pen_text(pen, panel->caption, 0.7 * size, 1.1 * size, 0, width - 1.4 * size);
    }
}

perch_status perch_draw_plays(perch_context *context, const perch_panel *panels, const perch_paths *paths,
                              size_t count, const perch_draw_options *options, perch_buffer *picture,
                              perch_error *error) {
    for (size_t i = 0; paths && i < count; i++)
        for (const perch_path_dot *dot = paths[i].dots; dot < paths[i].dots + paths[i].count; dot++)
            if (!isfinite(dot->x) || !isfinite(dot->y) || (unsigned)dot->bird >= PERCH_BIRD_COUNT)
                return FAIL(error, PERCH_ERROR_ARGUMENT, "a dot of a path needs a finite place and a bird");
    const subjects all = {panels, paths};
    const sheet_plan plan = {.panels = &all,
                             .count = count,
                             .options = options,
                             .aspect = ASPECT,
                             .narrowest = NARROWEST,
                             .widest = WIDEST,
                             .paint = draw_panel};
    return sheet_draw(context, &plan, picture, error);
}

perch_status perch_draw_levels(perch_context *context, const perch_panel *panels, size_t count,
                               const perch_draw_options *options, perch_buffer *picture, perch_error *error) {
    return perch_draw_plays(context, panels, NULL, count, options, picture, error);
}
