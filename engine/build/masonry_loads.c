/* Passing a wall's loads down, and propping what would tip. The lever rule is that of support.c; courses say
 * at once what rests on what, and props can be put in on the way down, which the search needs at every move.
 */
#include <math.h>

#include "build/masonry.h"

enum { MOST_BEARERS = 16, PLACES_TRIED = 4 };

#define LEAST_CONTACT 0.04
#define MARGIN 0.035 /* how far inside its bearers a load must lie */
#define MARGIN_BY_HEIGHT 0.05
#define STIFFNESS 90  /* a base bears a load times its height of up to this times the square of its width */
#define FOOTHOLD 0.09 /* from a prop's middle to the edge of what it stands on */
#define PROP_SLACK 0.005   /* by which it may be short. One that was too long would take the whole load */
#define COST_OF_PROP 0.012 /* an area */
#define PROP_REACH (PROP_WIDTH / 2 + PERCH_REST_GAP - 1e-6)

typedef struct bearer {
    double left, right; /* of the contact */
    double at;          /* where it would best be pressed */
    brick *below;       /* NULL for a prop */
    const wall_prop *prop;
} bearer;

typedef struct footing {
    bearer bearers[MOST_BEARERS];
    int count;
    double left, right;
} footing;

static double lesser(double a, double b) {
    return a < b ? a : b;
}

static double greater(double a, double b) {
    return a > b ? a : b;
}

static void touch(footing *base, const brick *upper, double left, double right, brick *below,
                  const wall_prop *prop) {
    double from = greater(left, upper->left), to = lesser(right, upper->right);
    if (to - from < LEAST_CONTACT || base->count == MOST_BEARERS)
        return;
    double at = greater(from, lesser(to, (left + right) / 2));
    base->bearers[base->count++] = (bearer){from, to, at, below, prop};
    base->left = lesser(base->left, from);
    base->right = greater(base->right, to);
}

static void find_footing(footing *base, wall *built, int level, const brick *upper) {
    brick_row *row = &built->courses[level - 1].row;
    base->count = 0;
    base->left = INFINITY;
    base->right = -INFINITY;
    for (brick *lower = row->bricks; lower < row->bricks + row->count && lower->left < upper->right; lower++)
        if (lower->right > upper->left)
            touch(base, upper, lower->left, lower->right, lower, NULL);
    for (int i = built->prop_count; i-- > 0 && built->props[i].head == level;) {
        const wall_prop *prop = &built->props[i];
        touch(base, upper, prop->x - PROP_WIDTH / 2, prop->x + PROP_WIDTH / 2, NULL, prop);
    }
}

static double margin_of(const wall *built, int level, const brick *upper) {
    double height = upper->moment_y / upper->load - built->courses[level].floor;
    return lesser(built->caution * (MARGIN + MARGIN_BY_HEIGHT * height), 0.42 * (upper->right - upper->left));
}

/* -1 if it would tip to the left, 1 if to the right, and 0 if it balances. */
static int tipping_side(const footing *base, const brick *upper, double margin) {
    double x = upper->moment_x / upper->load;
    if (base->right - base->left > PROP_WIDTH - 0.02) /* a narrow base will do for a load on its middle */
        margin = lesser(margin, 0.42 * (base->right - base->left));
    if (x < base->left + margin)
        return -1;
    return x > base->right - margin ? 1 : 0;
}

/* Contacts give a little, so a high and heavy load buckles a narrow base however well it is centred. */
static bool sways(const wall *built, int level, const footing *base, const brick *upper) {
    const wall_prop *only_prop = base->count == 1 ? base->bearers[0].prop : NULL;
    double floor = built->courses[only_prop ? only_prop->foot : level].floor,
           width = base->right - base->left;
    return upper->moment_y - upper->load * floor > STIFFNESS / built->caution * width * width;
}

/* Lets a prop down to the first brick in its way, or to the ground. Gives that brick, or NULL. */
static const brick *let_down(wall *built, wall_prop *prop) {
    for (prop->foot = prop->head; prop->foot > 0; prop->foot--) {
        const brick_row *row = &built->courses[prop->foot - 1].row;
        built->work += 0.25;
        for (int i = 0; i < row->count && row->bricks[i].left < prop->x + PROP_REACH; i++) {
            if (row->bricks[i].right > prop->x - PROP_REACH) {
                prop->bearer = i;
                return &row->bricks[i];
            }
        }
    }
    return NULL;
}

/* The worth of a prop at its x, or a little aside if it would graze a brick; -INFINITY if it cannot stand. */
static double stand_prop(wall *built, wall_prop *prop, span allowed) {
    const brick *under = let_down(built, prop);
    if (under && (prop->x < under->left + FOOTHOLD || prop->x > under->right - FOOTHOLD)) {
        bool is_left = prop->x < under->left + FOOTHOLD;
        double onto = is_left ? under->left + PROP_WIDTH / 2 : under->right - PROP_WIDTH / 2;
        double past = is_left ? under->left - PROP_REACH - 1e-6 : under->right + PROP_REACH + 1e-6;
        prop->x = prop->foot < prop->head && onto >= allowed.left && onto <= allowed.right ? onto : past;
        under = let_down(built, prop);
    }
    if (prop->foot == prop->head || prop->x < allowed.left || prop->x > allowed.right ||
        (under && (prop->x < under->left + FOOTHOLD || prop->x > under->right - FOOTHOLD)))
        return -INFINITY;
    for (int i = 0; i < built->prop_count; i++)
        if (built->props[i].foot < prop->head &&
            fabs(built->props[i].x - prop->x) < PROP_WIDTH + PERCH_REST_GAP)
            return -INFINITY;
    perch_box box = {prop->x - PROP_WIDTH / 2, built->courses[prop->foot].floor, prop->x + PROP_WIDTH / 2,
                     built->courses[prop->head].floor};
    double height = box.top - box.bottom;
    double slack = height > 1 ? 2 * PROP_SLACK : PROP_SLACK;
    prop->steps = prop_choose(&built->job->props, height - slack, height, height);
    built->work += 3;
    if (!prop->steps)
        return -INFINITY;
    prop->worth = masonry_worth(built->job, box, built->job->props.blocks[prop->steps]) - COST_OF_PROP;
    return prop->worth;
}

/* Whether the next brick on one side is near enough to share a prop, and needs one. */
static bool would_share(wall *built, int level, int index, int side) {
    const brick_row *row = &built->courses[level].row;
    if (index + side < 0 || index + side >= row->count)
        return false;
    const brick *own = &row->bricks[index], *next = own + side;
    if ((side > 0 ? next->left - own->right : own->left - next->right) > 0.06)
        return false;
    footing base;
    find_footing(&base, built, level, next);
    return base.count == 0 || tipping_side(&base, next, margin_of(built, level, next)) == -side;
}

/* Adds the best prop on one side of a brick's load, or with side 0 right under it. Gives its worth. */
static double add_prop(wall *built, int level, int index, int side) {
    const brick *upper = &built->courses[level].row.bricks[index];
    double x = upper->moment_x / upper->load, spare = PROP_WIDTH / 2 - margin_of(built, level, upper);
    if (side == 0)
        spare = greater(spare, 0.01);
    double edge = side > 0 ? upper->right : upper->left, end = edge - side * PROP_WIDTH / 2;
    double inner = x - side * lesser(spare, 0), best = -INFINITY, best_worth = -INFINITY;
    span allowed = {x - spare, x + spare};
    if (side < 0)
        allowed.left = upper->left - PERCH_REST_GAP;
    if (side > 0)
        allowed.right = upper->right + PERCH_REST_GAP;
    bool is_shared = side != 0 && would_share(built, level, index, side);
    for (int i = is_shared ? -1 : 0; i < (side ? PLACES_TRIED : 1) && built->prop_count < WALL_MOST_PROPS;
         i++) {
        double wanted = side ? end + (inner - end) * i / PLACES_TRIED : x;
        wall_prop prop = {.x = i < 0 ? edge + side * PERCH_REST_GAP / 2 : wanted, .head = level};
        double worth = stand_prop(built, &prop, allowed);
        double appeal = fabs(prop.x - edge) < PERCH_REST_GAP ? worth / 2 : worth;
        if (appeal > best + 0.005) {
            best = appeal;
            best_worth = worth;
            built->props[built->prop_count] = prop;
        }
    }
    built->prop_count += isfinite(best);
    return best_worth;
}

/* Props a brick until it balances. A plank is never balanced on one prop. Gives the props' worth. */
static double hold_brick(wall *built, int level, int index, footing *base) {
    const brick *upper = &built->courses[level].row.bricks[index];
    double worth = 0, margin = margin_of(built, level, upper);
    for (int props = 0; isfinite(worth); props++) {
        find_footing(base, built, level, upper);
        int side = tipping_side(base, upper, margin);
        if (side == 0 && !sways(built, level, base, upper))
            return worth;
        if (side == 0)
            side = base->left - upper->left > upper->right - base->right ? -1 : 1;
        if (props == 2)
            break;
        bool needs_only_one = base->count == 0 && upper->right - upper->left < 1;
        worth += add_prop(built, level, index, needs_only_one ? 0 : side);
    }
    built->failed_course = level;
    built->failed_brick = index;
    return -INFINITY;
}

static void add_load(brick *onto, double load, double x, double y) {
    onto->load += load;
    onto->moment_x += load * x;
    onto->moment_y += load * y;
}

static void press_prop(wall *built, const wall_prop *prop, double load, double y) {
    if (prop->foot > 0)
        add_load(&built->courses[prop->foot - 1].row.bricks[prop->bearer], load, prop->x, y);
}

static void press(wall *built, const bearer *on, double load, double x, double y) {
    if (on->below)
        add_load(on->below, load, x, y);
    else
        press_prop(built, on->prop, load, y);
}

static void pass_down(wall *built, const brick *upper, const footing *base) {
    double x = upper->moment_x / upper->load, y = upper->moment_y / upper->load;
    const bearer *left = NULL, *right = NULL;
    for (const bearer *each = base->bearers; each < base->bearers + base->count; each++) {
        if (each->at <= x && (!left || each->at > left->at))
            left = each;
        else if (each->at > x && (!right || each->at < right->at))
            right = each;
    }
    if (left && right) {
        double share = (right->at - x) / (right->at - left->at);
        press(built, left, upper->load * share, left->at, y);
        press(built, right, upper->load * (1 - share), right->at, y);
    } else if (left || right) {
        press(built, left ? left : right, upper->load, x, y);
    }
}

static void weigh_bricks(wall *built) {
    for (course *each = built->courses; each < built->courses + built->count; each++) {
        double height = each->kind->height, y = each->floor + height / 2;
        for (brick *own = each->row.bricks; own < each->row.bricks + each->row.count; own++) {
            own->load = own->moment_x = own->moment_y = 0;
            add_load(own, (own->right - own->left) * height, (own->left + own->right) / 2, y);
        }
    }
}

double wall_carry(wall *built, double least) {
    double worth = 0;
    footing base = {0};
    built->prop_count = 0;
    weigh_bricks(built);
    for (int level = built->count; level-- > 1;) {
        const brick_row *row = &built->courses[level].row;
        int first_prop = built->prop_count;
        built->work += row->count;
        for (int i = 0; i < row->count; i++) {
            worth += hold_brick(built, level, i, &base);
            if (worth < least || isinf(worth))
                return -INFINITY;
            pass_down(built, &row->bricks[i], &base);
        }
        for (const wall_prop *prop = built->props + first_prop; prop < built->props + built->prop_count;
             prop++) {
            double height = prop->steps * PROP_STEP;
            press_prop(built, prop, height * PROP_WIDTH, built->courses[level].floor - height / 2);
        }
    }
    return worth;
}
