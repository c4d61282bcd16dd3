/* The engine with no Lua: builds a level, checks that it stands, and saves it. Usage: engine LEVEL.xml */
#include <perch/builder.h>
#include <perch/physics.h>
#include <stdio.h>

int main(int count, char **arguments) {
    if (count != 2) {
        fputs("usage: engine LEVEL.xml\n", stderr);
        return 2;
    }
    perch_builder_options building = perch_builder_default_options();
    building.seed = 7;
    perch_settle_options settling = perch_settle_default_options();

    /* A NULL context means one thread and no cancelling. */
    perch_level *level = NULL;
    perch_error error;
    bool stands = false;
    bool done = perch_builder_build(NULL, &building, &level, 1, &error) == PERCH_OK &&
                perch_stands(NULL, level, &settling, &stands, &error) == PERCH_OK &&
                perch_level_save(level, arguments[1], &error) == PERCH_OK;
    if (done)
        printf("%s has %zu pigs and %s\n", arguments[1], perch_level_count(level, PERCH_KIND_PIG),
               stands ? "stands" : "falls");
    else
        fprintf(stderr, "%s\n", error.message);
    perch_level_free(level);
    return done ? 0 : 1;
}
