/* From a level to words, with an account of what they lose. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "sentence/layout.h"
#include "sentence/paper.h"
#include "sentence/piece_encode.h"
#include "sentence/stack.h"

enum { LONGEST_PATTERN = 48 };

#define BURIED_TOP (PERCH_GROUND_Y + 0.05)
/* A piece that lands farther than this from its place, beyond the gaps that add up under it, has moved. */
#define SAME_PLACE 0.15
#define MOST_NUDGE 0.12

typedef struct encoder {
    perch_codec codec;
    entry *entries;
    size_t count;
    perch_buffer *words, *losses;
    perch_material paints[LONGEST_PATTERN];
    size_t paint_count;
} encoder;

const char *const *perch_codec_names(void) {
    static const char *const names[] = {"rows", "structures", "paper", "pieces", NULL};
    return names;
}

perch_codec perch_codec_default(void) {
    return (perch_codec){.kind = PERCH_CODEC_ROWS, .step = 0.01};
}

static void lose(encoder *out, const entry *item, const char *what) {
    buffer_format(out->losses, "piece %zu (%s) %s\n", item->index + 1, perch_type_names()[item->piece.type],
                  what);
}

/* ---- Snapping ---- */

static double snap(double value, double step) {
    return round(value / step) * step;
}

/* The turn after which a piece looks the same. */
static double period_of(const perch_piece *piece) {
    perch_piece upright = *piece;
    upright.rotation = 0;
    profile shape = profile_of(&upright);
    return !shape.is_box ? 360 : shape.box.right == shape.box.top ? 90 : 180;
}

static double reduced(double rotation, double step, double period) {
    return fmod(fmod(snap(rotation, step), period) + period, period);
}

static bool fit_to_paper(encoder *out, entry *item) {
    perch_piece *piece = &item->piece;
    double column = round((piece->x - PAPER_LEFT) / PAPER_STEP);
    if (piece->type == PERCH_PLATFORM && item->box.top < BURIED_TOP) {
        lose(out, item, "is left out: it is buried, and the grid starts at the ground");
        return false;
    }
    if (column < 0 || column >= PAPER_COLUMNS) {
        lose(out, item, "is left out: it is outside the grid's 94 columns");
        return false;
    }
    perch_piece nearest = paper_piece(paper_type_of(piece), PAPER_LEFT + column * PAPER_STEP, piece->y);
    bool resized = piece->scale_x != 1 || piece->scale_y != 1 || piece->type != nearest.type;
    if (resized || fabs(remainder(piece->rotation - nearest.rotation, period_of(piece))) > 1)
        lose(out, item, "becomes the nearest of the grid's 61 types");
    *piece = nearest;
    return true;
}

static void note_stand_ins(encoder *out, const perch_level *level) {
    for (size_t i = 0; i < perch_level_size(level); i++)
        if (perch_level_attribute(level, i, "type") || perch_level_attribute(level, i, "material"))
            lose(out, &(entry){.piece = perch_level_pieces(level)[i], .index = i},
                 "stands in for a type or material that the game lacks");
}

static void gather(encoder *out, const perch_level *level) {
    for (size_t i = 0; i < perch_level_size(level); i++) {
        entry item = {.piece = perch_level_pieces(level)[i], .index = i};
        perch_piece *piece = &item.piece;
        item.box = perch_piece_bounds(piece);
        if (out->codec.kind == PERCH_CODEC_PAPER) {
            if (!fit_to_paper(out, &item))
                continue;
        } else if (piece->type == PERCH_PLATFORM) {
            piece->x = snap(piece->x, fmin(out->codec.step, 0.01));
            piece->y = snap(piece->y, 0.001);
            piece->rotation = reduced(piece->rotation, 0.01, period_of(piece));
        } else {
            piece->x = snap(piece->x, out->codec.step);
            piece->rotation = reduced(piece->rotation, 1, period_of(piece));
        }
        out->entries[out->count++] = item;
    }
}

/* A cell holds one piece, and there are only so many rows. */
static void trim_to_paper(encoder *out) {
    size_t kept = 0;
    for (size_t i = 0; i < out->count; i++) {
        entry item = out->entries[i];
        const entry *last = kept ? &out->entries[kept - 1] : NULL;
        if (item.row > PAPER_ROWS)
            lose(out, &item, "is left out: it is above the grid's 30 rows");
        else if (last && last->row == item.row && last->piece.x == item.piece.x)
            lose(out, &item, "is left out: another piece has its cell");
        else
            out->entries[kept++] = item;
    }
    out->count = kept;
}

/* ---- A trial drop ---- */

static bool lands_in_place(const entry *item, double y, size_t rows_below) {
    return y >= item->piece.y - SAME_PLACE &&
           y <= item->piece.y + SAME_PLACE + PERCH_REST_GAP * (double)rows_below;
}

/* Tools let pieces sink a little into their neighbours. Dropped, such a piece would catch on the neighbour
 * or be caught by it, so it moves aside to the nearest x from which it lands in its place. */
static double land(const encoder *out, entry *item, const stack *pile, size_t earlier, const profile *shape) {
    double step = fmax(out->codec.step, 0.01), straight = stack_landing(pile, earlier, shape, item->piece.x);
    if (lands_in_place(item, straight, item->row) || out->codec.kind == PERCH_CODEC_PAPER)
        return straight;
    for (int steps = 1; steps * step <= MOST_NUDGE; steps++) {
        for (int side = -1; side <= 1; side += 2) {
            double x = item->piece.x + side * steps * step, y = stack_landing(pile, earlier, shape, x);
            if (lands_in_place(item, y, item->row)) {
                item->piece.x = x;
                return y;
            }
        }
    }
    return straight;
}

static bool try_dropping(encoder *out) {
    profile *shapes = calloc(out->count + 1, sizeof *shapes);
    stack pile = {.failed = !shapes};
    for (size_t i = 0, earlier = 0; i < out->count && !pile.failed; i++) {
        entry *item = &out->entries[i];
        earlier = item->row == out->entries[earlier].row ? earlier : i;
        shapes[i] = profile_of(&item->piece);
        double y = item->piece.y;
        if (item->piece.type != PERCH_PLATFORM)
            y = land(out, item, &pile, earlier, &shapes[i]);
        else if (out->codec.kind == PERCH_CODEC_PAPER)
            y = stack_top(&pile, earlier) + PERCH_REST_GAP - shapes[i].box.bottom;
        if (!lands_in_place(item, y, item->row))
            buffer_format(out->losses, "piece %zu (%s) comes to lie %.2f %s\n", item->index + 1,
                          perch_type_names()[item->piece.type], fabs(y - item->piece.y),
                          y > item->piece.y ? "higher" : "lower");
        perch_piece landed = item->piece;
        landed.y = y;
        stack_push(&pile, &shapes[i], &landed);
    }
    bool dropped = !pile.failed;
    stack_free(&pile);
    free(shapes);
    return dropped;
}

/* ---- Words ---- */

static bool repeats(const perch_material *row, size_t count, const perch_material *pattern, size_t length) {
    for (size_t i = 0; i < count; i++)
        if (row[i] != pattern[i % length])
            return false;
    return true;
}

/* Writes the shortest pattern that paints the row, unless the one in force already does. */
static bool write_paint(encoder *out, const entry *row, size_t size) {
    perch_material wanted[LONGEST_PATTERN];
    size_t count = 0, length = 1;
    for (size_t i = 0; i < size; i++) {
        if (perch_type_kind(row[i].piece.type) != PERCH_KIND_BLOCK)
            continue;
        if (count == LONGEST_PATTERN)
            return false;
        wanted[count++] = row[i].piece.material;
    }
    if (count == 0 || (out->paint_count && repeats(wanted, count, out->paints, out->paint_count)))
        return true;
    while (!repeats(wanted, count, wanted, length))
        length++;
    memcpy(out->paints, wanted, length * sizeof *wanted);
    out->paint_count = length;
    for (size_t i = 0; i < length; i += WORD_MOST_PAINTS) {
        word_write_paint(out->words, wanted + i,
                         length - i < WORD_MOST_PAINTS ? length - i : WORD_MOST_PAINTS);
        buffer_text(out->words, "\n");
    }
    return true;
}

static void write_row(encoder *out, const entry *row, size_t size) {
    bool painted = out->codec.kind == PERCH_CODEC_STRUCTURES && write_paint(out, row, size);
    for (size_t i = 0; i < size; i++) {
        perch_piece piece = row[i].piece;
        piece.x -= row[i].axis;
        bool with_height = piece.type == PERCH_PLATFORM && out->codec.kind != PERCH_CODEC_PAPER;
        word_write_piece(out->words, &piece, !painted, with_height);
        buffer_text(out->words, i + 1 < size ? " " : "\n");
    }
}

static bool write_scene(encoder *out, const perch_level *level) {
    perch_level *blank = perch_level_new();
    if (!blank)
        return false;
    perch_scene scene = perch_level_scene(level), usual = perch_level_scene(blank);
    perch_level_free(blank);
    perch_buffer given = {0}, implied = {0};
    word_write_scene(&given, &scene);
    word_write_scene(&implied, &usual);
    bool written = !given.failed && !implied.failed;
    if (written && strcmp(given.data, implied.data) != 0) {
        if (out->codec.kind == PERCH_CODEC_PAPER)
            buffer_text(out->losses, "the width, camera and slingshot become the competition's\n");
        else
            buffer_format(out->words, "%s\n", given.data);
    }
    perch_buffer_free(&given);
    perch_buffer_free(&implied);
    return written;
}

static void write_rows(encoder *out) {
    const entry *entries = out->entries;
    for (size_t first = 0, end = 0; first < out->count; first = end) {
        while (end < out->count && entries[end].row == entries[first].row)
            end++;
        bool begins = first == 0 || entries[first].structure != entries[first - 1].structure;
        if (begins && out->codec.kind == PERCH_CODEC_STRUCTURES) {
            word_write_axis(out->words, entries[first].axis);
            buffer_text(out->words, "\n");
            out->paint_count = 0; /* each structure names its own materials */
        }
        write_row(out, entries + first, end - first);
    }
}

static bool encode_rows(encoder *out, const perch_level *level) {
    gather(out, level);
    if (out->codec.kind == PERCH_CODEC_STRUCTURES)
        layout_structures(out->entries, out->count, out->codec.step);
    layout_rows(out->entries, out->count, out->codec.kind);
    if (out->codec.kind == PERCH_CODEC_PAPER)
        trim_to_paper(out);
    if (!try_dropping(out) || !write_scene(out, level))
        return false;
    write_rows(out);
    return true;
}

static bool encode(encoder *out, const perch_level *level) {
    note_stand_ins(out, level);
    bool is_closed = out->codec.kind == PERCH_CODEC_PIECES;
    bool written =
        is_closed ? piece_encode(level, &out->codec, out->words, out->losses) : encode_rows(out, level);
    return written && buffer_finish(out->words, NULL) == PERCH_OK &&
           buffer_finish(out->losses, NULL) == PERCH_OK;
}

perch_status perch_sentence_encode(const perch_level *level, const perch_codec *codec, perch_buffer *words,
                                   perch_buffer *losses, perch_error *error) {
    if ((unsigned)codec->kind > PERCH_CODEC_PIECES || !(codec->step >= 0.001 && codec->step <= 1))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a codec needs a known kind, and a step from 0.001 to 1");
    perch_buffer unwanted = {0};
    encoder out = {.codec = *codec, .words = words, .losses = losses ? losses : &unwanted};
    out.entries = calloc(perch_level_size(level) + 1, sizeof *out.entries);
    bool encoded = out.entries && encode(&out, level);
    free(out.entries);
    perch_buffer_free(&unwanted);
    return encoded ? PERCH_OK : FAIL_MEMORY(error);
}

perch_status perch_codec_vocabulary(const perch_codec *codec, perch_buffer *words, perch_error *error) {
    if (codec->kind == PERCH_CODEC_PIECES)
        piece_words_list(words);
    return buffer_finish(words, error);
}
