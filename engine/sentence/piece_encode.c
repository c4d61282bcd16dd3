/* Each word is also offered to an assembly as it is written, so the corrections mend just what decoding does.
 */
#include "sentence/piece_encode.h"

#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "sentence/assembly.h"
#include "sentence/corrections.h"
#include "sentence/piece_runs.h"

enum { MOST_ADDED_WORDS = 4 };

/* Without corrections, a piece has moved if it is farther off than this, beyond the gaps that add up under
 * it. */
#define SAME_PLACE 0.15
#define GAPS_A_UNIT 0.07
#define SAME_SIZE 0.3

typedef struct encoder {
    perch_assembly *assembly;
    perch_buffer *words;
    int mixture;   /* of the structure, or 0 if each word names its material */
    int materials; /* as last stated in the structure */
    bool has_axis; /* in the structure */
    bool failed;
} encoder;

static void say(encoder *out, piece_word_kind kind, double value, int choice) {
    const piece_word meaning = {kind, round(value * 1e6) / 1e6, choice};
    piece_word_write(out->words, meaning);
    out->failed |= !assembly_offer_piece_word(out->assembly, meaning);
}

static void say_whole_and_fraction(encoder *out, piece_word_kind whole, piece_word_kind fraction,
                                   double value) {
    const double start = floor(value + 1e-9);
    say(out, whole, start, 0);
    if (value - start > PIECE_GRID / 2)
        say(out, fraction, value - start, 0);
}

static void say_sum(encoder *out, piece_word_kind kind, double total) {
    for (int said = 0; said < MOST_ADDED_WORDS && fabs(total) > 1e-9; said++) {
        const double part = piece_word_nearest(kind, total);
        say(out, kind, part, 0);
        total -= part;
    }
}

static bool is_block(const run_member *member) {
    return perch_type_kind(member->form.type) == PERCH_KIND_BLOCK;
}

static bool is_left_half(const run_member *member) {
    return member->side == BOTH_SIDES && member->offset < 0;
}

/* Where many pairs differ in material, materials were left to chance, and one word stands for them all. */
static int find_mixture(const run_member *members, size_t count) {
    size_t pairs = 0, differing = 0;
    int materials = 0;
    for (const run_member *member = members; member < members + count; member++) {
        if (!is_block(member))
            continue;
        materials |= 1 << member->item.piece.material;
        pairs += is_left_half(member);
        differing += is_left_half(member) && member->item.piece.material != member[-1].item.piece.material;
    }
    return 4 * differing > pairs ? materials : 0;
}

static int materials_of(const encoder *out, const run_member *member) {
    if (!is_block(member))
        return out->materials;
    return out->mixture ? out->mixture : 1 << member->item.piece.material;
}

static void say_materials(encoder *out, const run_member *member) {
    const int materials = materials_of(out, member);
    if (materials != out->materials)
        say(out, SAY_MATERIALS, 0, materials);
    out->materials = materials;
}

static void say_form(encoder *out, const run_form *form) {
    if (!out->has_axis || fabs(form->axis - out->assembly->axis) > PIECE_GRID / 2)
        say_whole_and_fraction(out, SAY_AXIS, SAY_AXIS_FRACTION, form->axis);
    out->has_axis = true;
    say(out, SAY_SHAPE, form->turn, (int)form->type);
    say_sum(out, SAY_TILT, form->tilt);
    if (form->type != PERCH_PLATFORM)
        return;
    if (form->length != 1)
        say_sum(out, SAY_LENGTH, form->length);
    if (form->thickness == 0)
        say(out, SAY_GROUNDED, 0, 0);
    else if (form->thickness != 1)
        say_sum(out, SAY_THICKNESS, form->thickness);
    say_whole_and_fraction(out, SAY_TOP, SAY_TOP_FRACTION, form->top);
}

static bool repeats_last_run(const encoder *out, const run_member *run, size_t count) {
    const offset_list *last = &out->assembly->said.run;
    if (count < 2 || count != last->count)
        return false;
    for (size_t i = 0; i < count; i++) {
        const bool is_painted_alike =
            is_left_half(&run[i]) || materials_of(out, &run[i]) == materials_of(out, run);
        if (fabs(run[i].offset - last->each[i]) > 1e-6 || !is_painted_alike)
            return false;
    }
    return true;
}

static void say_run(encoder *out, const run_member *run, size_t count) {
    say_form(out, &run->form);
    if (repeats_last_run(out, run, count)) {
        say_materials(out, run);
        say(out, SAY_AGAIN, 0, 0);
        return;
    }
    run_side side = BOTH_SIDES;
    for (const run_member *member = run; member < run + count; member++) {
        if (is_left_half(member))
            continue;
        say_materials(out, member);
        if (member->side != side)
            say(out, member->side == LEFT_SIDE ? SAY_LEFT : SAY_RIGHT, 0, 0);
        side = member->side;
        say(out, SAY_AT, member->distance, 0);
    }
}

/* The size comes first, so that a model knows what it is building and when to stop. */
static void say_size(encoder *out, const run_member *members, size_t count) {
    perch_box box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (const run_member *member = members; member < members + count; member++)
        if (member->form.type != PERCH_PLATFORM)
            box = perch_box_union(box, member->item.box);
    say(out, SAY_WIDE, piece_word_nearest(SAY_WIDE, box.right - box.left), 0);
    say(out, SAY_TALL, piece_word_nearest(SAY_TALL, box.top - box.bottom), 0);
}

static void say_structure(encoder *out, const run_member *members, size_t count) {
    out->mixture = find_mixture(members, count);
    out->materials = 0;
    out->has_axis = false;
    say_size(out, members, count);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && !members[end].begins_run;)
            end++;
        say_run(out, members + first, end - first);
    }
}

static void note_loss(perch_buffer *losses, const perch_piece *rough, const entry *source) {
    const perch_piece *exact = &source->piece;
    const char *type = perch_type_names()[exact->type];
    const double rise = rough->y - exact->y, aside = fabs(rough->x - exact->x);
    const double gaps = GAPS_A_UNIT * fmax(0, exact->y - PERCH_GROUND_Y);
    if (aside > SAME_PLACE)
        buffer_format(losses, "piece %zu (%s) comes to lie %.2f aside\n", source->index + 1, type, aside);
    else if (rise < -SAME_PLACE - gaps / 2 || rise > SAME_PLACE + gaps)
        buffer_format(losses, "piece %zu (%s) comes to lie %.2f %s\n", source->index + 1, type, fabs(rise),
                      rise > 0 ? "higher" : "lower");
    else if (fabs(rough->scale_x - fabs(exact->scale_x)) + fabs(rough->scale_y - fabs(exact->scale_y)) >
             SAME_SIZE)
        buffer_format(losses, "piece %zu (%s) changes its size\n", source->index + 1, type);
}

static bool finish(encoder *out, const perch_level *level, const run_member *members,
                   const perch_codec *codec, perch_buffer *losses) {
    const perch_level *rough = out->assembly->level;
    const size_t count = perch_level_size(level);
    if (out->failed || perch_level_size(rough) != count)
        return false;
    if (codec->rough) {
        for (size_t i = 0; i < count; i++)
            note_loss(losses, &perch_level_pieces(rough)[i], &members[i].item);
        return true;
    }
    size_t *sources = calloc(count + 1, sizeof *sources);
    if (!sources)
        return false;
    for (size_t i = 0; i < count; i++)
        sources[i] = members[i].item.index;
    corrections_write(out->words, rough, level, sources, codec->step);
    free(sources);
    return true;
}

bool piece_encode(const perch_level *level, const perch_codec *codec, perch_buffer *words,
                  perch_buffer *losses) {
    const size_t count = perch_level_size(level);
    const perch_lexicon no_words = {0};
    encoder out = {.assembly = perch_assembly_new(&no_words, NULL), .words = words};
    run_member *members = out.assembly ? piece_runs(level) : NULL;
    for (size_t first = 0, end = 0; members && first < count; first = end) {
        while (end < count && members[end].item.structure == members[first].item.structure)
            end++;
        say_structure(&out, members + first, end - first);
    }
    bool encoded = members && finish(&out, level, members, codec, losses);
    free(members);
    perch_assembly_free(out.assembly);
    return encoded;
}
