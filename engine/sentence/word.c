#include "sentence/word.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "base/text.h"

/* A corner this close to the lowest or highest one still belongs to the level edge. */
#define LEVEL_EDGE 0.011

static const char paint_letters[] = "wsi";

static span level_edge(const perch_outline *outline, double y) {
    span edge = {INFINITY, -INFINITY};
    for (int i = 0; i < outline->count; i++)
        if (fabs(outline->points[i].y - y) <= LEVEL_EDGE)
            edge = (span){fmin(edge.left, outline->points[i].x), fmax(edge.right, outline->points[i].x)};
    return edge;
}

profile profile_of(const perch_piece *piece) {
    perch_piece centred = *piece;
    centred.x = centred.y = 0;
    profile shape = {.outline = perch_piece_outline(&centred)};
    shape.box = perch_outline_bounds(&shape.outline);
    shape.foot = level_edge(&shape.outline, shape.box.bottom);
    shape.head = level_edge(&shape.outline, shape.box.top);
    shape.area = perch_outline_area(&shape.outline, &shape.centre);
    shape.is_box =
        shape.area > (shape.box.right - shape.box.left) * (shape.box.top - shape.box.bottom) - 1e-9;
    return shape;
}

/* ---- Writing ---- */

static void write_number(perch_buffer *text, const char *before, double value) {
    char digits[NUMBER_TEXT_SIZE];
    buffer_text(text, before);
    buffer_text(text, number_format(round(value * 1e6) / 1e6, digits));
}

void word_write_piece(perch_buffer *text, const perch_piece *piece, bool with_material, bool with_height) {
    buffer_text(text, perch_type_names()[piece->type]);
    if (piece->rotation != 0)
        write_number(text, "/", piece->rotation);
    if (piece->scale_x != 1 || piece->scale_y != 1) {
        write_number(text, "*", piece->scale_x);
        write_number(text, ",", piece->scale_y);
    }
    if (with_material && perch_type_kind(piece->type) == PERCH_KIND_BLOCK)
        buffer_format(text, ":%s", perch_material_names()[piece->material]);
    write_number(text, "@", piece->x);
    if (with_height)
        write_number(text, ",", piece->y);
}

void word_write_axis(perch_buffer *text, double axis) {
    write_number(text, "axis@", axis);
}

void word_write_paint(perch_buffer *text, const perch_material *paints, size_t count) {
    buffer_text(text, "paint:");
    for (size_t i = 0; i < count; i++)
        buffer_append(text, &paint_letters[paints[i]], 1);
}

void word_write_scene(perch_buffer *text, const perch_scene *scene) {
    const double view[] = {scene->camera_x,         scene->camera_y,    scene->camera_min_width,
                           scene->camera_max_width, scene->slingshot_x, scene->slingshot_y};
    write_number(text, "scene:", scene->width);
    for (size_t i = 0; i < COUNT_OF(view); i++)
        write_number(text, ",", view[i]);
}

/* ---- Reading ---- */

typedef struct scanner {
    const char *at;
    bool failed;
} scanner;

static bool skip(scanner *in, const char *mark) {
    size_t length = strlen(mark);
    bool found = strncmp(in->at, mark, length) == 0;
    in->at += found ? length : 0;
    return found;
}

/* Copies out the text before the next mark. */
static const char *take_token(scanner *in, char token[NUMBER_TEXT_SIZE]) {
    size_t length = strcspn(in->at, " /*:@,");
    in->failed |= length >= NUMBER_TEXT_SIZE;
    length = in->failed ? 0 : length;
    memcpy(token, in->at, length);
    token[length] = '\0';
    in->at += length;
    return token;
}

static double take_number(scanner *in, const char *mark, double limit) {
    char token[NUMBER_TEXT_SIZE];
    double value = 0;
    in->failed |= !skip(in, mark) || !number_parse(take_token(in, token), &value) || fabs(value) > limit;
    return in->failed ? 0 : value;
}

static int take_name(scanner *in, const char *const *names) {
    char token[NUMBER_TEXT_SIZE];
    int found = text_find(names, take_token(in, token));
    in->failed |= found < 0;
    return in->failed ? 0 : found;
}

static void take_piece(scanner *in, perch_piece *piece, word_item *item) {
    *piece = perch_piece_make((perch_type)take_name(in, perch_type_names()), 0, 0);
    if (*in->at == '/')
        piece->rotation = take_number(in, "/", 360);
    if (*in->at == '*' && piece->type == PERCH_PLATFORM) {
        piece->scale_x = take_number(in, "*", PERCH_MAX_SCALE);
        piece->scale_y = take_number(in, ",", PERCH_MAX_SCALE);
    }
    item->has_material = skip(in, ":");
    if (item->has_material)
        piece->material = (perch_material)take_name(in, perch_material_names());
    piece->x = take_number(in, "@", PERCH_MAX_COORDINATE);
    item->has_height = *in->at == ',' && piece->type == PERCH_PLATFORM;
    if (item->has_height)
        piece->y = take_number(in, ",", PERCH_MAX_COORDINATE);
    item->shape = profile_of(piece);
}

static bool take_pieces(scanner *in, perch_lexicon *lexicon, word *meaning) {
    meaning->first = lexicon->piece_count;
    do {
        size_t index = lexicon->piece_count;
        if (!array_reserve(&lexicon->pieces, &lexicon->piece_capacity, index + 1, sizeof *lexicon->pieces) ||
            !array_reserve(&lexicon->items, &lexicon->item_capacity, index + 1, sizeof *lexicon->items))
            return false;
        take_piece(in, &lexicon->pieces[index], &lexicon->items[index]);
        lexicon->piece_count++;
        in->failed |= ++meaning->count > PERCH_MAX_PIECES;
    } while (!in->failed && skip(in, " "));
    return true;
}

static void take_paint(scanner *in, word *meaning) {
    meaning->kind = WORD_PAINT;
    for (const char *letter; *in->at && (letter = strchr(paint_letters, *in->at)); in->at++) {
        if (meaning->count == WORD_MOST_PAINTS)
            break;
        meaning->paints[meaning->count++] = (perch_material)(letter - paint_letters);
    }
    in->failed |= meaning->count == 0;
}

static void take_scene(scanner *in, word *meaning) {
    perch_scene *scene = &meaning->scene;
    double *view[] = {&scene->camera_x,         &scene->camera_y,    &scene->camera_min_width,
                      &scene->camera_max_width, &scene->slingshot_x, &scene->slingshot_y};
    meaning->kind = WORD_SCENE;
    scene->width = (int)take_number(in, "", PERCH_MAX_WIDTH);
    in->failed |= scene->width < 1;
    for (size_t i = 0; i < COUNT_OF(view); i++)
        *view[i] = take_number(in, ",", PERCH_MAX_COORDINATE);
}

static perch_status add_word(perch_lexicon *lexicon, const char *text, perch_error *error) {
    scanner in = {.at = text};
    word *meaning = &lexicon->words[lexicon->size++];
    if (!strchr(text, '@') && piece_word_parse(text, &meaning->closed)) {
        meaning->kind = WORD_CLOSED;
        return PERCH_OK;
    }
    if (skip(&in, "axis")) {
        meaning->kind = WORD_AXIS;
        meaning->axis = take_number(&in, "@", PERCH_MAX_COORDINATE);
    } else if (skip(&in, "paint:")) {
        take_paint(&in, meaning);
    } else if (skip(&in, "scene:")) {
        take_scene(&in, meaning);
    } else if (!take_pieces(&in, lexicon, meaning)) {
        return FAIL_MEMORY(error);
    }
    if (in.failed || *in.at)
        return FAIL(error, PERCH_ERROR_FORMAT, "word %zu, \"%.60s\", does not describe part of a level",
                    lexicon->size, text);
    return PERCH_OK;
}

perch_status perch_lexicon_new(const char *const *words, size_t count, perch_lexicon **lexicon,
                               perch_error *error) {
    *lexicon = NULL;
    perch_lexicon *made = calloc(1, sizeof *made);
    if (made)
        made->words = calloc(count + 1, sizeof *made->words);
    perch_status status = made && made->words ? PERCH_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == PERCH_OK && i < count; i++)
        status = add_word(made, words[i], error);
    if (status == PERCH_OK)
        *lexicon = made;
    else
        perch_lexicon_free(made);
    return status;
}

void perch_lexicon_free(perch_lexicon *lexicon) {
    if (!lexicon)
        return;
    free(lexicon->words);
    free(lexicon->pieces);
    free(lexicon->items);
    free(lexicon);
}

size_t perch_lexicon_size(const perch_lexicon *lexicon) {
    return lexicon->size;
}

const perch_piece *perch_lexicon_pieces(const perch_lexicon *lexicon, size_t index, size_t *count) {
    bool places = index < lexicon->size && lexicon->words[index].kind == WORD_PIECES;
    *count = places ? lexicon->words[index].count : 0;
    return places ? &lexicon->pieces[lexicon->words[index].first] : NULL;
}
