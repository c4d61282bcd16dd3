/* The words of the "pieces" codec, taken one by one. Most set a state, and "at" and "again" place pieces. */
#include <math.h>

#include "sentence/assembly.h"

/* Two neighbours that touched can overlap by this much on the grid, so such a piece slides clear. */
#define GRID_SLACK 0.065
/* Tools let circles, pigs and TNT sink further into their neighbours. */
#define LOOSE_SLACK 0.13
/* Rows go from the ground up, and the bottoms within one differ by no more than this. */
#define ROW_SPREAD 0.13
/* How far above its structure's stated height a piece may start: that height is rounded. */
#define HEADROOM 0.25
#define BURIED 0.05 /* how far a grounded platform reaches into the ground */

static double micros(double value) {
    return round(value * 1e6) / 1e6 + 0.0;
}

/* A mixture gives each block a material by its place, so that a sentence always gives the same level. */
static bool choose_material(const perch_assembly *assembly, perch_piece *piece) {
    const bool *forbidden = assembly->guide.forbidden[piece->type];
    const int stated = assembly->said.materials ? assembly->said.materials : 1 << PERCH_WOOD;
    perch_material allowed[PERCH_MATERIAL_COUNT];
    size_t count = 0;
    for (int material = 0; material < PERCH_MATERIAL_COUNT; material++)
        if ((stated >> material & 1) && !forbidden[material])
            allowed[count++] = (perch_material)material;
    for (int material = 0; count == 0 && material < PERCH_MATERIAL_COUNT; material++)
        if (!forbidden[material])
            allowed[count++] = (perch_material)material;
    if (count == 0)
        return false;
    uint64_t hash = (uint64_t)llround(piece->x / PIECE_GRID) * 1000003 + assembly->pile.size;
    hash = (hash ^ hash >> 7) * 0x9e3779b97f4a7c15;
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9;
    piece->material = allowed[(hash >> 32) % count];
    return true;
}

/* Shapes are stated as they lie on the right of the axis. On the left lies the mirror image. */
static perch_piece stated_piece(const perch_assembly *assembly, double offset) {
    const piece_state *said = &assembly->said;
    perch_piece piece = perch_piece_make(said->type, micros(assembly->axis + offset), 0);
    const double period = piece_period(said->type);
    piece.rotation = offset < 0 ? piece_mirrored_rotation(said->type, said->rotation) : said->rotation;
    piece.rotation = micros(fmod(fmod(piece.rotation, period) + period, period));
    if (said->type == PERCH_PLATFORM && said->length > 0)
        piece.scale_x = fmin(said->length, PERCH_MAX_SCALE);
    if (said->type == PERCH_PLATFORM && said->thickness > 0)
        piece.scale_y = fmin(said->thickness, PERCH_MAX_SCALE);
    if (said->type == PERCH_PLATFORM && said->is_grounded) {
        const double side = 2 * perch_outline_bounds(perch_type_outline(PERCH_PLATFORM)).top;
        piece.scale_y =
            micros(fmin(fmax(said->top - PERCH_GROUND_Y + BURIED, BURIED) / side, PERCH_MAX_SCALE));
    }
    return piece;
}

static void drop(const stack *pile, const profile *shape, perch_piece *piece) {
    const double slack = piece->type >= PERCH_CIRCLE ? LOOSE_SLACK : GRID_SLACK;
    piece->y = stack_landing_past(pile, pile->size, shape, piece->x, slack);
    const double shift = stack_clearance(pile, shape, piece, slack);
    if (shift != 0) {
        piece->x = micros(piece->x + shift);
        piece->y = stack_landing_past(pile, pile->size, shape, piece->x, slack);
    }
}

/* A piece that falls past its row, or lands on another structure, is not where the sentence meant it. */
static bool suits_structure(const perch_assembly *assembly) {
    const piece_state *said = &assembly->said;
    const stack *pile = &assembly->pile;
    const stacked *piece = &pile->pieces[pile->size - 1];
    if (said->tall == 0 || piece->type == PERCH_PLATFORM)
        return true;
    for (size_t i = 0; i < piece->contact_count; i++) {
        const size_t lower = pile->contacts[piece->first_contact + i].lower;
        if (lower != STACK_FIRM &&
            (lower < said->first || assembly->lexicon->is_bare[pile->pieces[lower].type]))
            return false;
    }
    if (!said->has_base)
        return true;
    const double height = piece_is_loose(piece->type) ? piece->box.top : piece->box.bottom;
    return height >= said->floor - ROW_SPREAD && piece->box.bottom <= said->base + said->tall + HEADROOM;
}

static bool place_one(perch_assembly *assembly, perch_piece *piece, const profile *shape) {
    stack *pile = &assembly->pile;
    if (perch_type_kind(piece->type) == PERCH_KIND_BLOCK && !choose_material(assembly, piece))
        return false;
    if (piece->type == PERCH_PLATFORM)
        piece->y = micros(assembly->said.top - shape->box.top);
    else
        drop(pile, shape, piece);
    if (fabs(piece->x) > PERCH_MAX_COORDINATE || fabs(piece->y) > PERCH_MAX_COORDINATE ||
        !stack_push(pile, shape, piece))
        return false;
    if (!assembly->guide.supported)
        return true;
    return assembly_rests_well(assembly, pile->size - 1) && suits_structure(assembly) &&
           (piece->type == PERCH_PLATFORM || !stack_is_crowded(pile));
}

static bool place_all(perch_assembly *assembly, const double *offsets, size_t count) {
    profile shape = {0};
    for (size_t i = 0; i < count; i++) {
        perch_piece *piece = &assembly->placed[i];
        *piece = stated_piece(assembly, offsets[i]);
        if (i == 0 || piece->rotation != piece[-1].rotation)
            shape = profile_of(piece);
        /* The two halves of a pair that would just overlap both give way. */
        const double overlap = shape.box.right - fabs(offsets[i]);
        if (offsets[i] != 0 && piece->type != PERCH_PLATFORM && count > 1 && overlap > 0 &&
            overlap < GRID_SLACK / 2)
            piece->x = micros(piece->x + copysign(overlap, offsets[i]));
        if (!place_one(assembly, piece, &shape))
            return false;
        const bool is_twin = i > 0 && offsets[i] == -offsets[i - 1];
        if (assembly->guide.supported && is_twin && fabs(piece->y - piece[-1].y) > ROW_SPREAD)
            return false;
    }
    return true;
}

static void note_heights(piece_state *said, const stacked *piece) {
    if (piece->type == PERCH_PLATFORM)
        return;
    if (!said->has_base)
        said->base = said->floor = piece->box.bottom;
    if (!piece_is_loose(piece->type))
        said->floor = piece->box.bottom;
    said->has_base = true;
}

static bool place(perch_assembly *assembly, const double *offsets, size_t count) {
    piece_state *said = &assembly->said;
    const size_t earlier = assembly->pile.size;
    const int pigs = perch_type_kind(said->type) == PERCH_KIND_PIG ? (int)count : 0;
    if (!said->has_shape || count == 0 || assembly->pigs + pigs > assembly->guide.max_pigs ||
        !assembly_reserve(assembly, count))
        return false;
    if (!place_all(assembly, offsets, count) || !assembly_commit(assembly, earlier)) {
        stack_truncate(&assembly->pile, earlier);
        return false;
    }
    assembly->pigs += pigs;
    note_heights(said, &assembly->pile.pieces[earlier]);
    return true;
}

static bool place_at(perch_assembly *assembly, double distance) {
    piece_state *said = &assembly->said;
    const double offsets[] = {said->side < 0 ? -distance : distance, -distance};
    const size_t count = said->side == 0 && distance > 0 ? 2 : 1;
    if (!place(assembly, offsets, count))
        return false;
    if (piece_is_loose(said->type))
        return true;
    if (said->is_run_new)
        said->run.count = 0;
    said->is_run_new = false;
    for (size_t i = 0; i < count && said->run.count < OFFSETS_REMEMBERED; i++)
        said->run.each[said->run.count++] = offsets[i];
    return true;
}

static bool take_shape(perch_assembly *assembly, piece_word shape) {
    piece_state *said = &assembly->said;
    perch_piece piece = perch_piece_make((perch_type)shape.choice, 0, 0);
    const perch_kind kind = perch_type_kind(piece.type);
    if (kind == PERCH_KIND_BLOCK && !choose_material(assembly, &piece))
        return false;
    if (kind == PERCH_KIND_PIG && assembly->pigs >= assembly->guide.max_pigs)
        return false;
    said->has_shape = said->is_run_new = true;
    said->type = piece.type;
    said->rotation = shape.value;
    said->length = said->thickness = 0;
    said->side = 0;
    said->is_grounded = false;
    return true;
}

static void begin_structure(perch_assembly *assembly) {
    piece_state *said = &assembly->said;
    said->first = assembly->pile.size;
    said->tall = 0;
    said->has_base = false;
    said->run.count = 0;
}

bool assembly_offer_piece_word(perch_assembly *assembly, piece_word offered) {
    piece_state *said = &assembly->said;
    switch (offered.kind) {
    case SAY_WIDE:
        begin_structure(assembly);
        return true;
    case SAY_TALL:
        said->tall = offered.value;
        return true;
    case SAY_AXIS:
        assembly->axis = offered.value;
        return true;
    case SAY_AXIS_FRACTION:
        assembly->axis += offered.value;
        return true;
    case SAY_TILT:
        said->rotation += offered.value;
        return true;
    case SAY_LENGTH:
        said->length += offered.value;
        return true;
    case SAY_THICKNESS:
        said->thickness += offered.value;
        return true;
    case SAY_TOP:
        said->top = offered.value;
        return true;
    case SAY_TOP_FRACTION:
        said->top += offered.value;
        return true;
    case SAY_GROUNDED:
        said->is_grounded = true;
        return true;
    case SAY_MATERIALS:
        said->materials = offered.choice;
        return true;
    case SAY_LEFT:
    case SAY_RIGHT:
        said->side = offered.kind == SAY_LEFT ? -1 : 1;
        return true;
    case SAY_SHAPE:
        return take_shape(assembly, offered);
    case SAY_AT:
        return place_at(assembly, offered.value);
    case SAY_AGAIN:
        return place(assembly, said->run.each, said->run.count);
    default:
        return assembly_correct(assembly, offered);
    }
}
