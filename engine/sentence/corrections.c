#include "sentence/corrections.h"

#include <math.h>

#include "sentence/assembly.h"

#define ROTATION_STEP 0.01

static double *piece_field(perch_piece *piece, fixed_field field) {
    double *fields[] = {&piece->x, &piece->y, &piece->rotation, &piece->scale_x, &piece->scale_y};
    return fields[field];
}

/* For the fields after the width, which is a whole number. */
static double *scene_field(perch_scene *scene, fixed_field field) {
    double *fields[] = {&scene->camera_x,         &scene->camera_y,    &scene->camera_min_width,
                        &scene->camera_max_width, &scene->slingshot_x, &scene->slingshot_y};
    return fields[field - FIX_CAMERA_X];
}

/* ---- Reading ---- */

static void add(double *number, double amount) {
    *number = round((*number + amount) * 1e6) / 1e6 + 0.0;
}

static bool correct_scene(perch_level *level, fixed_field field, double amount) {
    perch_scene scene = perch_level_scene(level);
    if (field == FIX_WIDTH)
        scene.width += (int)amount;
    else
        add(scene_field(&scene, field), amount);
    return perch_level_set_scene(level, &scene, NULL) == PERCH_OK;
}

static bool correct_piece(perch_assembly *assembly, piece_word offered) {
    const piece_state *said = &assembly->said;
    if (said->visited == 0)
        return false;
    perch_piece piece = perch_level_pieces(assembly->level)[said->visited - 1];
    if (offered.kind == SAY_MAKE) {
        if (perch_type_kind(piece.type) != PERCH_KIND_BLOCK ||
            assembly->guide.forbidden[piece.type][offered.choice])
            return false;
        piece.material = (perch_material)offered.choice;
    } else if (said->field < FIX_SCALE_X || piece.type == PERCH_PLATFORM) {
        add(piece_field(&piece, said->field), offered.value);
    } else {
        return false;
    }
    return perch_level_set(assembly->level, said->visited - 1, &piece, NULL) == PERCH_OK;
}

bool assembly_correct(perch_assembly *assembly, piece_word offered) {
    piece_state *said = &assembly->said;
    if (offered.kind == SAY_NEXT) {
        if (said->visited == perch_level_size(assembly->level))
            return false;
        said->visited++;
        return true;
    }
    if (offered.kind == SAY_FIX) {
        said->field = (fixed_field)offered.choice;
        return true;
    }
    if (offered.kind == SAY_AMOUNT && said->field >= FIX_WIDTH)
        return correct_scene(assembly->level, said->field, offered.value);
    return correct_piece(assembly, offered);
}

/* ---- Writing ---- */

typedef struct corrector {
    perch_buffer *words;
    size_t visited, piece; /* counted from 1, with 0 for the scene */
    fixed_field field;
} corrector;

static void visit(corrector *out) {
    for (; out->visited < out->piece; out->visited++)
        piece_word_write(out->words, (piece_word){.kind = SAY_NEXT});
}

static void write_change(corrector *out, fixed_field field, double change, double step) {
    step = fmax(step, FINEST_CORRECTION);
    change = round(change / step) * step;
    if (change == 0)
        return;
    visit(out);
    if (field != out->field)
        piece_word_write(out->words, (piece_word){SAY_FIX, 0, (int)field});
    out->field = field;
    piece_words_write_amounts(out->words, change);
}

static void write_piece(corrector *out, const perch_piece *rough, const perch_piece *exact, double step) {
    write_change(out, FIX_X, exact->x - rough->x, step / 2);
    write_change(out, FIX_Y, exact->y - rough->y, step / 2);
    write_change(out, FIX_ROTATION, remainder(exact->rotation - rough->rotation, piece_period(exact->type)),
                 ROTATION_STEP);
    /* A platform is a box, so the sign of a scale changes nothing. */
    write_change(out, FIX_SCALE_X, fabs(exact->scale_x) - rough->scale_x, FINEST_CORRECTION);
    write_change(out, FIX_SCALE_Y, fabs(exact->scale_y) - rough->scale_y, FINEST_CORRECTION);
    if (exact->material != rough->material) {
        visit(out);
        piece_word_write(out->words, (piece_word){SAY_MAKE, 0, (int)exact->material});
    }
}

void corrections_write(perch_buffer *words, const perch_level *rough, const perch_level *exact,
                       const size_t *sources, double step) {
    corrector out = {.words = words, .field = FIX_FIELD_COUNT};
    perch_scene given = perch_level_scene(rough), wanted = perch_level_scene(exact);
    write_change(&out, FIX_WIDTH, wanted.width - given.width, 1);
    for (fixed_field field = FIX_CAMERA_X; field < FIX_FIELD_COUNT; field++)
        write_change(&out, field, *scene_field(&wanted, field) - *scene_field(&given, field),
                     FINEST_CORRECTION);
    for (size_t i = 0; i < perch_level_size(rough); i++) {
        out.piece = i + 1;
        write_piece(&out, &perch_level_pieces(rough)[i], &perch_level_pieces(exact)[sources[i]], step);
    }
}
