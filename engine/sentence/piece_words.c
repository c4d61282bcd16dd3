#include "sentence/piece_words.h"

#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "base/number.h"

enum { ALL_MATERIALS = (1 << PERCH_MATERIAL_COUNT) - 1, DECADES = 9 };

/* The words of a kind are its prefix before each number from `first` to `last`. */
static const struct number_words {
    const char *prefix;
    double first, last, step;
} NUMBER_WORDS[] = {[SAY_WIDE] = {"wide=", 0.5, 12, 0.5},
                    [SAY_TALL] = {"tall=", 0.5, 14, 0.5},
                    [SAY_AXIS] = {"axis=", -12, 25, 1},
                    [SAY_AXIS_FRACTION] = {"axis+", PIECE_GRID, 1 - PIECE_GRID, PIECE_GRID},
                    [SAY_TILT] = {"tilt+", -90, 90, 5},
                    [SAY_LENGTH] = {"length+", 0.25, 12, 0.25},
                    [SAY_THICKNESS] = {"thickness+", 0.25, 5, 0.25},
                    [SAY_TOP] = {"top=", -6, 10, 1},
                    [SAY_TOP_FRACTION] = {"top+", PIECE_GRID, 1 - PIECE_GRID, PIECE_GRID},
                    [SAY_AT] = {"at=", 0, FARTHEST_OFFSET, PIECE_GRID}};

static const char *const BARE_WORDS[] = {[SAY_GROUNDED] = "grounded",
                                         [SAY_LEFT] = "left",
                                         [SAY_RIGHT] = "right",
                                         [SAY_AGAIN] = "again",
                                         [SAY_NEXT] = "next"};

/* By their bits. */
static const char *const MIXTURES[] = {"",         "wood",      "stone",          "wood,stone", "ice",
                                       "wood,ice", "stone,ice", "wood,stone,ice", NULL};

static const char *const FIELDS[] = {
    "x",           "y",           "rotation", "scale_x",          "scale_y",
    "width",       "camera_x",    "camera_y", "camera_min_width", "camera_max_width",
    "slingshot_x", "slingshot_y", NULL};

/* Amounts are like coins: 1, 2 and 5 of each power of ten. */
static const int COINS[] = {5, 2, 1};

double piece_period(perch_type type) {
    switch (type) {
    case PERCH_SQUARE_HOLE:
    case PERCH_SQUARE_SMALL:
    case PERCH_TNT:
        return 90;
    default:
        return piece_is_loose(type) ? 360 : 180;
    }
}

double piece_turn_step(perch_type type) {
    bool is_triangle = type == PERCH_TRIANGLE || type == PERCH_TRIANGLE_HOLE;
    return is_triangle || type < PERCH_TRIANGLE ? 90 : piece_period(type);
}

/* Triangle has its right angle at the bottom left, so its own line of symmetry is the diagonal. */
double piece_mirrored_rotation(perch_type type, double rotation) {
    return (type == PERCH_TRIANGLE ? 90 : 0) - rotation;
}

double piece_word_nearest(piece_word_kind kind, double value) {
    const struct number_words *words = &NUMBER_WORDS[kind];
    return fmin(words->last, fmax(words->first, round(value / words->step) * words->step));
}

/* ---- Writing ---- */

static void write_number(perch_buffer *text, const char *prefix, double value) {
    char digits[NUMBER_TEXT_SIZE];
    buffer_text(text, prefix);
    buffer_text(text, number_format(round(value * 1e6) / 1e6 + 0.0, digits));
}

void piece_word_write(perch_buffer *text, piece_word meaning) {
    switch (meaning.kind) {
    case SAY_SHAPE:
        buffer_text(text, perch_type_names()[meaning.choice]);
        if (meaning.value != 0)
            write_number(text, "/", meaning.value);
        break;
    case SAY_MATERIALS:
        buffer_format(text, "of=%s", MIXTURES[meaning.choice]);
        break;
    case SAY_GROUNDED:
    case SAY_LEFT:
    case SAY_RIGHT:
    case SAY_AGAIN:
    case SAY_NEXT:
        buffer_text(text, BARE_WORDS[meaning.kind]);
        break;
    case SAY_FIX:
        buffer_format(text, "fix=%s", FIELDS[meaning.choice]);
        break;
    case SAY_AMOUNT:
        write_number(text, meaning.value < 0 ? "-" : "+", fabs(meaning.value));
        break;
    case SAY_MAKE:
        buffer_format(text, "make=%s", perch_material_names()[meaning.choice]);
        break;
    default:
        if (meaning.kind == SAY_TILT && meaning.value < 0)
            write_number(text, "tilt-", -meaning.value);
        else
            write_number(text, NUMBER_WORDS[meaning.kind].prefix, meaning.value);
    }
    buffer_text(text, "\n");
}

void piece_words_write_amounts(perch_buffer *text, double value) {
    double left = round(fabs(value) / FINEST_CORRECTION);
    for (int decade = DECADES - 1; decade >= 0; decade--) {
        for (size_t i = 0; i < COUNT_OF(COINS); i++) {
            const double coin = COINS[i] * pow(10, decade);
            while (left >= coin) {
                piece_word_write(text,
                                 (piece_word){SAY_AMOUNT, copysign(coin * FINEST_CORRECTION, value), 0});
                left -= coin;
            }
        }
    }
}

static void list_corrections(perch_buffer *text) {
    piece_word_write(text, (piece_word){.kind = SAY_NEXT});
    for (int field = 0; field < FIX_FIELD_COUNT; field++)
        piece_word_write(text, (piece_word){SAY_FIX, 0, field});
    for (int material = 0; material < PERCH_MATERIAL_COUNT; material++)
        piece_word_write(text, (piece_word){SAY_MAKE, 0, material});
    for (int decade = 0; decade < DECADES; decade++) {
        for (size_t i = 0; i < COUNT_OF(COINS); i++) {
            const double amount = COINS[i] * pow(10, decade) * FINEST_CORRECTION;
            piece_word_write(text, (piece_word){SAY_AMOUNT, amount, 0});
            piece_word_write(text, (piece_word){SAY_AMOUNT, -amount, 0});
        }
    }
}

void piece_words_list(perch_buffer *text) {
    for (piece_word_kind kind = SAY_WIDE; kind <= SAY_AT; kind++) {
        const struct number_words *words = &NUMBER_WORDS[kind];
        for (long steps = lround(words->first / words->step); steps <= lround(words->last / words->step);
             steps++)
            if (kind != SAY_TILT || steps != 0)
                piece_word_write(text, (piece_word){kind, (double)steps * words->step, 0});
    }
    for (int type = 0; type < PERCH_TYPE_COUNT; type++)
        for (int turn = 0; turn < piece_period((perch_type)type);
             turn += (int)piece_turn_step((perch_type)type))
            piece_word_write(text, (piece_word){SAY_SHAPE, turn, type});
    for (int materials = 1; materials <= ALL_MATERIALS; materials++)
        piece_word_write(text, (piece_word){SAY_MATERIALS, 0, materials});
    for (piece_word_kind kind = SAY_GROUNDED; kind <= SAY_AGAIN; kind++)
        piece_word_write(text, (piece_word){.kind = kind});
    list_corrections(text);
}

/* ---- Reading ---- */

/* The text after the prefix, or NULL if it has another. */
static const char *after(const char *text, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

static bool read_number(const char *text, double least, double most, double *value) {
    return text && !strpbrk(text, " ,\t\n") && number_parse(text, value) && *value >= least - 1e-9 &&
           *value <= most + 1e-9;
}

static bool read_choice(const char *text, const char *const *names, int *choice) {
    for (*choice = 0; text && *text && names[*choice]; ++*choice)
        if (strcmp(text, names[*choice]) == 0)
            return true;
    return false;
}

static bool read_shape(const char *text, piece_word *meaning) {
    for (meaning->choice = 0; meaning->choice < PERCH_TYPE_COUNT; meaning->choice++) {
        const char *rest = after(text, perch_type_names()[meaning->choice]);
        if (rest && (!*rest || read_number(after(rest, "/"), -360, 360, &meaning->value)))
            return true;
    }
    return false;
}

static bool read_kind(const char *text, piece_word *meaning) {
    switch (meaning->kind) {
    case SAY_SHAPE:
        return read_shape(text, meaning);
    case SAY_MATERIALS:
        return read_choice(after(text, "of="), MIXTURES, &meaning->choice);
    case SAY_GROUNDED:
    case SAY_LEFT:
    case SAY_RIGHT:
    case SAY_AGAIN:
    case SAY_NEXT:
        return strcmp(text, BARE_WORDS[meaning->kind]) == 0;
    case SAY_FIX:
        return read_choice(after(text, "fix="), FIELDS, &meaning->choice);
    case SAY_AMOUNT:
        return (*text == '+' || *text == '-') &&
               read_number(text, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE, &meaning->value);
    case SAY_MAKE:
        return read_choice(after(text, "make="), perch_material_names(), &meaning->choice);
    case SAY_TILT:
        return (after(text, "tilt+") || after(text, "tilt-")) &&
               read_number(after(text, "tilt"), -90, 90, &meaning->value);
    default: {
        const struct number_words *words = &NUMBER_WORDS[meaning->kind];
        return read_number(after(text, words->prefix), words->first, words->last, &meaning->value);
    }
    }
}

bool piece_word_parse(const char *text, piece_word *meaning) {
    for (piece_word_kind kind = SAY_WIDE; kind <= SAY_MAKE; kind++) {
        *meaning = (piece_word){.kind = kind};
        if (read_kind(text, meaning))
            return true;
    }
    return false;
}
