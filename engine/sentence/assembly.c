/* From words to a level, under a guide. */
#include "sentence/assembly.h"

#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"

/* A greedy decoder can fall into a loop, and stack the same rows up to the ceiling. So a word may come only
 * so often among the latest rows of a structure. */
enum { MOST_REPEATS = 4 };

/* What the competition's camera shows at its widest. */
#define DEFAULT_TOP 10.0
#define SLINGSHOT_CLEARANCE 2.0

perch_guide perch_guide_default(void) {
    return (perch_guide){.top = DEFAULT_TOP, .max_pigs = PERCH_MAX_PIECES};
}

perch_assembly *perch_assembly_new(const perch_lexicon *lexicon, const perch_guide *guide) {
    perch_assembly *assembly = calloc(1, sizeof *assembly);
    if (!assembly)
        return NULL;
    assembly->lexicon = lexicon;
    assembly->guide = guide ? *guide : perch_guide_default();
    assembly->rules = assembly->guide.rules ? *assembly->guide.rules : perch_default_rules();
    assembly->paint_count = 1;
    assembly->level = perch_level_new();
    if (assembly->level && lexicon->scene.width > 0)
        perch_level_set_scene(assembly->level, &lexicon->scene, NULL);
    if (assembly->level)
        return assembly;
    free(assembly);
    return NULL;
}

void perch_assembly_free(perch_assembly *assembly) {
    if (!assembly)
        return;
    perch_level_free(assembly->level);
    stack_free(&assembly->pile);
    free(assembly->placed);
    free(assembly);
}

static bool follows(const perch_assembly *assembly, word_kind kind) {
    return assembly->previous && assembly->previous->kind == kind;
}

/* A pattern longer than one word goes on in the next, so only a full word can be continued. */
static bool offer_paint(perch_assembly *assembly, const word *paint) {
    bool continues = follows(assembly, WORD_PAINT) && assembly->previous->count == WORD_MOST_PAINTS;
    if (assembly->guide.supported && follows(assembly, WORD_PAINT) && !continues)
        return false;
    size_t kept = continues ? assembly->paint_count : 0;
    if (kept + paint->count > LONGEST_PAINT)
        return !assembly->guide.supported;
    for (size_t i = 0; i < paint->count; i++)
        assembly->paints[kept + i] = paint->paints[i];
    assembly->paint_count = kept + paint->count;
    return true;
}

/* Works out where the pieces go, all but the heights of those that drop. False if one is not wanted. */
static bool lay_out(perch_assembly *assembly, const word *row, int *pigs) {
    size_t painted = 0;
    for (size_t i = 0; i < row->count; i++) {
        perch_piece *piece = &assembly->placed[i];
        *piece = assembly->lexicon->pieces[row->first + i];
        piece->x = round((piece->x + assembly->axis) * 1e6) / 1e6;
        perch_kind kind = perch_type_kind(piece->type);
        if (kind == PERCH_KIND_BLOCK && !assembly->lexicon->items[row->first + i].has_material)
            piece->material = assembly->paints[painted++ % assembly->paint_count];
        if (kind == PERCH_KIND_BLOCK && assembly->guide.forbidden[piece->type][piece->material])
            return false;
        *pigs += kind == PERCH_KIND_PIG;
    }
    return *pigs <= assembly->guide.max_pigs;
}

bool assembly_rests_well(perch_assembly *assembly, size_t earlier) {
    const stacked *piece = &assembly->pile.pieces[assembly->pile.size - 1];
    if (piece->box.top > assembly->guide.top)
        return false;
    if (piece->type == PERCH_PLATFORM)
        return !stack_intrudes(&assembly->pile, earlier);
    perch_scene scene = perch_level_scene(assembly->level);
    double edge = scene.width * PERCH_SCREEN_WIDTH / 2;
    bool crowds_slingshot = piece->box.left < scene.slingshot_x + SLINGSHOT_CLEARANCE &&
                            piece->box.right > scene.slingshot_x - SLINGSHOT_CLEARANCE;
    return piece->box.left >= -edge && piece->box.right <= edge && !crowds_slingshot &&
           stack_find_support(&assembly->pile, earlier) && !stack_is_wedged(&assembly->pile, earlier);
}

/* Every piece of a word falls on what came before the word, and not on its fellows. */
static bool drop_pieces(perch_assembly *assembly, const word *row) {
    stack *pile = &assembly->pile;
    size_t earlier = pile->size;
    for (size_t i = 0; i < row->count; i++) {
        perch_piece *piece = &assembly->placed[i];
        const word_item *item = &assembly->lexicon->items[row->first + i];
        if (piece->type != PERCH_PLATFORM)
            piece->y = stack_landing(pile, earlier, &item->shape, piece->x);
        else if (!item->has_height)
            piece->y = stack_top(pile, earlier) + PERCH_REST_GAP - item->shape.box.bottom;
        if (fabs(piece->x) > PERCH_MAX_COORDINATE || fabs(piece->y) > PERCH_MAX_COORDINATE ||
            !stack_push(pile, &item->shape, piece))
            return false;
        if (assembly->guide.supported && !assembly_rests_well(assembly, earlier))
            return false;
    }
    return true;
}

bool assembly_reserve(perch_assembly *assembly, size_t count) {
    assembly->pile.failed |=
        !array_reserve(&assembly->placed, &assembly->placed_capacity, count, sizeof *assembly->placed);
    return !assembly->pile.failed && assembly->pile.size + count <= PERCH_MAX_PIECES;
}

/* A mask sees pieces from left to right, although a mirrored pair is placed the other way. */
static bool passes_mask(const perch_assembly *assembly, size_t count) {
    const perch_guide *guide = &assembly->guide;
    const perch_piece *pieces = assembly->placed;
    if (count == 2 && pieces[0].x > pieces[1].x)
        return guide->mask(guide->mask_data, assembly->level, (perch_piece[]){pieces[1], pieces[0]}, count);
    return guide->mask(guide->mask_data, assembly->level, pieces, count);
}

bool assembly_commit(perch_assembly *assembly, size_t earlier) {
    const perch_guide *guide = &assembly->guide;
    const size_t count = assembly->pile.size - earlier;
    if (guide->supported && !stack_balances(&assembly->pile, &assembly->rules))
        return false;
    if (guide->mask && !passes_mask(assembly, count))
        return false;
    for (size_t i = 0; i < count; i++)
        assembly->pile.failed |= perch_level_add(assembly->level, &assembly->placed[i], NULL) != PERCH_OK;
    return true;
}

static bool is_overused(const perch_assembly *assembly, const word *row) {
    int uses = 0;
    for (size_t i = 0; i < assembly->row_count && i < ROWS_REMEMBERED; i++)
        uses += assembly->rows[i] == row;
    return uses >= MOST_REPEATS;
}

static bool offer_pieces(perch_assembly *assembly, const word *row) {
    size_t earlier = assembly->pile.size;
    int pigs = assembly->pigs;
    if (!assembly_reserve(assembly, row->count) || !lay_out(assembly, row, &pigs))
        return false;
    if (!drop_pieces(assembly, row) || !assembly_commit(assembly, earlier)) {
        stack_truncate(&assembly->pile, earlier);
        return false;
    }
    assembly->pigs = pigs;
    assembly->rows[assembly->row_count++ % ROWS_REMEMBERED] = row;
    return true;
}

/* Words that place nothing always fit, so a guide must keep a decoder from hiding in them. */
static bool offer_word(perch_assembly *assembly, const word *offered) {
    bool guided = assembly->guide.supported;
    switch (offered->kind) {
    case WORD_PIECES:
        return !(guided && is_overused(assembly, offered)) && offer_pieces(assembly, offered);
    case WORD_CLOSED:
        return assembly_offer_piece_word(assembly, offered->closed);
    case WORD_PAINT:
        return offer_paint(assembly, offered);
    case WORD_AXIS:
        if (guided && (follows(assembly, WORD_AXIS) || follows(assembly, WORD_PAINT)))
            return false;
        assembly->axis = offered->axis;
        assembly->row_count = 0;
        return true;
    case WORD_SCENE:
        return !(guided && assembly->previous) &&
               perch_level_set_scene(assembly->level, &offered->scene, NULL) == PERCH_OK;
    }
    return false;
}

bool perch_assembly_offer(perch_assembly *assembly, size_t index) {
    if (index >= assembly->lexicon->size || !offer_word(assembly, &assembly->lexicon->words[index]))
        return false;
    assembly->previous = &assembly->lexicon->words[index];
    return true;
}

bool perch_assembly_may_end(const perch_assembly *assembly) {
    return assembly->pigs >= assembly->guide.min_pigs;
}

perch_status perch_assembly_level(const perch_assembly *assembly, perch_level **level, perch_error *error) {
    *level = assembly->pile.failed ? NULL : perch_level_copy(assembly->level);
    return *level ? PERCH_OK : FAIL_MEMORY(error);
}
