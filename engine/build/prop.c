#include "build/prop.h"

#include <math.h>

#include "base/number.h"
#include "build/edit.h"

/* From the shortest up, so that short blocks go on top, where they carry the least. */
static const struct {
    perch_type type;
    int rotation, steps;
} parts[] = {{PERCH_SQUARE_TINY, 0, 45},  {PERCH_SQUARE_TINY, 90, 47},  {PERCH_RECT_TINY, 90, 89},
             {PERCH_RECT_SMALL, 90, 173}, {PERCH_RECT_MEDIUM, 90, 339}, {PERCH_RECT_BIG, 90, 415}};

/* As in making change with the fewest coins. */
void prop_table_fill(prop_table *table, const bool *allowed) {
    *table = (prop_table){0};
    for (int steps = 1; steps < PROP_STEPS; steps++) {
        int fewest = PROP_MOST_BLOCKS + 1;
        for (size_t i = 0; i < COUNT_OF(parts); i++) {
            int rest = steps - parts[i].steps;
            if (rest < 0 || (rest > 0 && !table->blocks[rest]) || (allowed && !allowed[parts[i].type]) ||
                table->blocks[rest] + 1 >= fewest)
                continue;
            fewest = table->blocks[rest] + 1;
            table->blocks[steps] = (uint8_t)fewest;
            table->highest[steps] = (uint8_t)i;
        }
    }
}

int prop_choose(const prop_table *table, double low, double best, double high) {
    int chosen = 0, last = (int)fmax(0, fmin(PROP_STEPS - 1, high / PROP_STEP + 1e-6));
    for (int steps = (int)fmin(PROP_STEPS, fmax(1, ceil(low / PROP_STEP - 1e-6))); steps <= last; steps++) {
        if (!table->blocks[steps])
            continue;
        bool is_nearer = fabs(steps * PROP_STEP - best) < fabs(chosen * PROP_STEP - best);
        if (!chosen || table->blocks[steps] < table->blocks[chosen] ||
            (table->blocks[steps] == table->blocks[chosen] && is_nearer))
            chosen = steps;
    }
    return chosen;
}

int prop_lay(const prop_table *table, int steps, double x, double floor, perch_material material,
             perch_piece blocks[PROP_MOST_BLOCKS]) {
    int count = table->blocks[steps];
    for (int i = count; i-- > 0;) {
        int part = table->highest[steps];
        steps -= parts[part].steps;
        perch_piece block = edit_piece(parts[part].type, parts[part].rotation, material);
        blocks[i] = edit_placed(block, x, floor + steps * PROP_STEP);
        blocks[i].y = round(blocks[i].y * 1e6) / 1e6;
    }
    return count;
}
