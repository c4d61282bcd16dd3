/* Science Birds levels: the catalogue of pieces, the level itself, and its XML. */
#ifndef PERCH_LEVEL_H
#define PERCH_LEVEL_H

#include "perch/base.h"

#define PERCH_GROUND_Y (-3.5)
#define PERCH_SCREEN_WIDTH 17.5 /* the world is a level's width times this, centred on x = 0 */
#define PERCH_REST_GAP 0.015    /* between shapes at rest */
#define PERCH_MAX_COORDINATE 1e6
#define PERCH_MAX_SCALE 1e4

enum { PERCH_MAX_PIECES = 10000, PERCH_MAX_BIRDS = 1000, PERCH_MAX_WIDTH = 1000 };

typedef enum perch_kind {
    PERCH_KIND_BLOCK,
    PERCH_KIND_PIG,
    PERCH_KIND_TNT,
    PERCH_KIND_PLATFORM,
    PERCH_KIND_COUNT
} perch_kind;

typedef enum perch_type {
    PERCH_RECT_BIG,
    PERCH_RECT_MEDIUM,
    PERCH_RECT_SMALL,
    PERCH_RECT_TINY,
    PERCH_RECT_FAT,
    PERCH_SQUARE_HOLE,
    PERCH_SQUARE_SMALL,
    PERCH_SQUARE_TINY,
    PERCH_TRIANGLE,
    PERCH_TRIANGLE_HOLE,
    PERCH_CIRCLE,
    PERCH_CIRCLE_SMALL,
    PERCH_PIG_SMALL,
    PERCH_PIG_MEDIUM,
    PERCH_PIG_BIG,
    PERCH_TNT,
    PERCH_PLATFORM,
    PERCH_TYPE_COUNT,
    PERCH_BLOCK_TYPE_COUNT = PERCH_PIG_SMALL
} perch_type;

typedef enum perch_material { PERCH_WOOD, PERCH_STONE, PERCH_ICE, PERCH_MATERIAL_COUNT } perch_material;

typedef enum perch_bird {
    PERCH_BIRD_RED,
    PERCH_BIRD_BLUE,
    PERCH_BIRD_YELLOW,
    PERCH_BIRD_BLACK,
    PERCH_BIRD_WHITE,
    PERCH_BIRD_COUNT
} perch_bird;

/* Names in the order of their enums, ending with NULL: "pig", "RectBig", "wood", "BirdRed". */
PERCH_API const char *const *perch_kind_names(void);
PERCH_API const char *const *perch_type_names(void);
PERCH_API const char *const *perch_material_names(void);
PERCH_API const char *const *perch_bird_names(void);

PERCH_API perch_kind perch_type_kind(perch_type type);

typedef struct perch_piece {
    perch_type type;
    perch_material material; /* of a block; PERCH_WOOD on everything else */
    double x, y;
    double rotation;         /* degrees, anticlockwise */
    double scale_x, scale_y; /* of a platform; 1 on everything else */
} perch_piece;

/* Upright, unscaled and of wood. */
PERCH_API perch_piece perch_piece_make(perch_type type, double x, double y);

/* Where the level is played from. */
typedef struct perch_scene {
    int width;
    double camera_x, camera_y, camera_min_width, camera_max_width;
    double slingshot_x, slingshot_y;
} perch_scene;

/* A level never holds a number that is not finite or is past the limits above. */
typedef struct perch_level perch_level;

/* Empty, with the competition's scene. Both return NULL when out of memory. */
PERCH_API perch_level *perch_level_new(void);
PERCH_API perch_level *perch_level_copy(const perch_level *level);
PERCH_API void perch_level_free(perch_level *level);

PERCH_API perch_scene perch_level_scene(const perch_level *level);
PERCH_API perch_status perch_level_set_scene(perch_level *level, const perch_scene *scene,
                                             perch_error *error);

/* The array is valid until the level changes. */
PERCH_API const perch_piece *perch_level_pieces(const perch_level *level);
PERCH_API size_t perch_level_size(const perch_level *level);
PERCH_API size_t perch_level_count(const perch_level *level, perch_kind kind);
PERCH_API perch_status perch_level_add(perch_level *level, const perch_piece *piece, perch_error *error);
PERCH_API perch_status perch_level_set(perch_level *level, size_t index, const perch_piece *piece,
                                       perch_error *error);
PERCH_API void perch_level_remove(perch_level *level, size_t index);

PERCH_API const perch_bird *perch_level_birds(const perch_level *level);
PERCH_API size_t perch_level_bird_count(const perch_level *level);
PERCH_API perch_status perch_level_set_birds(perch_level *level, const perch_bird *birds, size_t count,
                                             perch_error *error);

/* A piece's other XML attributes, such as `id`. NULL stands for an absent one, and setting it removes. */
PERCH_API const char *perch_level_attribute(const perch_level *level, size_t index, const char *name);
PERCH_API perch_status perch_level_set_attribute(perch_level *level, size_t index, const char *name,
                                                 const char *value, perch_error *error);

/* `name` stands for the file in messages. On failure `*level` is NULL: there is never part of a level. */
PERCH_API perch_status perch_level_parse(const char *bytes, size_t size, const char *name,
                                         perch_level **level, perch_error *error);
PERCH_API perch_status perch_level_load(const char *path, perch_level **level, perch_error *error);

/* What the reader did not know, one line each. It kept all of it, and the writer writes it back. */
PERCH_API const char *perch_level_warnings(const perch_level *level);

/* Numbers are written so that they read back exactly. */
PERCH_API perch_status perch_level_to_xml(const perch_level *level, perch_buffer *xml, perch_error *error);
PERCH_API perch_status perch_level_save(const perch_level *level, const char *path, perch_error *error);

/* Fails, and names the cause, if the level keeps something unknown that the base game's reader would fail on.
 * Such a level can still be saved, for the fork that it came from. */
PERCH_API perch_status perch_level_check_loadable(const perch_level *level, perch_error *error);

/* The whole level as bytes, for checkpoints and other threads: far quicker than XML, and as complete. */
PERCH_API perch_status perch_level_pack(const perch_level *level, perch_buffer *bytes, perch_error *error);
PERCH_API perch_status perch_level_unpack(const char *bytes, size_t size, perch_level **level,
                                          perch_error *error);

#endif
