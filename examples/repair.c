/* Makes a level that falls stand, with no Lua, and lists the changes. Usage: repair LEVEL.xml REPAIRED.xml */
#include <perch/repair.h>
#include <stdio.h>

static void describe(const perch_repaired *repaired) {
    for (size_t i = 0; i < repaired->count; i++) {
        const perch_change *change = &repaired->changes[i];
        printf("%s %s at (%.2f, %.2f)\n", perch_change_action_names()[change->action],
               perch_type_names()[change->before.type], change->before.x, change->before.y);
    }
    if (repaired->count == 0)
        puts("it stands already");
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: repair LEVEL.xml REPAIRED.xml\n", stderr);
        return 2;
    }
    perch_repair_options options = perch_repair_default_options();
    perch_level *level = NULL;
    perch_repaired repaired = {0};
    perch_error error;
    bool done = perch_level_load(arguments[1], &level, &error) == PERCH_OK &&
                perch_repair(NULL, level, &options, &repaired, &error) == PERCH_OK &&
                perch_level_save(repaired.level, arguments[2], &error) == PERCH_OK;
    if (done) {
        fputs(perch_level_warnings(level), stderr); /* the engine itself never prints */
        describe(&repaired);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    perch_repaired_free(&repaired);
    perch_level_free(level);
    return done ? 0 : 1;
}
