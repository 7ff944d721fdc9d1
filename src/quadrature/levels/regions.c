/* From demands to regions, finest first, and from regions to each level's share at a point. */
#include "quadrature/levels/regions.h"

#include "base/memory.h"
#include "base/vector3.h"

#include <string.h>

const blend_fit bywi_blend_fit = {
    .spare_digits = 0.5, .least_blur = 0.73, .blur_per_cubed_digit = 0.0022, .added_blur = 0.15, .power = 0.7};
static const blend_fit *const fit = &bywi_blend_fit;

/* Neither a demand's margin nor the fringe has more cells, at any accuracy that is allowed. */
enum { MAX_STEPS = 23, WINDOW_TILES = (2 * MAX_STEPS + 1) / TILE_SIDE + 2 };

/* The deviations from its middle within which a Gaussian in three dimensions has all but about 10^-digits. */
static double deviations_for(double digits) {
    return sqrt(2 * log(10) * digits);
}

/* The cells around a point that bring a level's spacing there down to this part of it. */
static int margin_for(const regions *all, double part) {
    const double digits = all->digits * (1 - pow(part, 1 / fit->power));
    return (int)min_int64(lround(all->blur * deviations_for(digits) + 0.2), MAX_STEPS);
}

/* Orders the demands by the finest region that each lies in, from the last, and then by their margins, from the widest.
 * A spacing that is only a little below a level's needs that level's share only to be small, and so a narrow margin. */
static uint64_t key_of(const regions *all, double spacing) {
    int exponent = 0;
    const double part = frexp(spacing / all->spacing, &exponent);
    const int level = (int)min_int64(-exponent, MAX_REFINEMENTS - 1);
    return (uint64_t)(MAX_REFINEMENTS - 1 - level) * (MAX_STEPS + 1) + (uint64_t)(MAX_STEPS - margin_for(all, part));
}

static byw_status mark_demand(regions *all, int level, const demand *each) {
    uint32_t lower[3], upper[3];
    for (int k = 0; k < 3; k++) {
        lower[k] = (uint32_t)cell_place(all, level, k, each->center[k] - each->half_side);
        upper[k] = (uint32_t)cell_place(all, level, k, each->center[k] + each->half_side);
    }
    return bywi_cells_add_box(&all->at[level].cells, lower, upper);
}

static byw_status mark_regions(regions *all, const layout *plan, uint64_t *keys, int32_t *order) {
    const double slack = demand_slack(plan->accuracy);
    for (int64_t i = 0; i < plan->demand_count; i++) {
        keys[i] = key_of(all, slack * plan->demands[i].spacing);
    }
    BYWI_TRY(bywi_sort_keys(plan->demand_count, keys, order, 1));
    all->count =
        plan->demand_count == 0 ? 0 : (int)max_int64(MAX_REFINEMENTS - (int64_t)(keys[0] / (MAX_STEPS + 1)), 0);
    const int nesting = margin_for(all, 0.5);
    int64_t next = 0;
    for (int level = all->count - 1; level >= 0; level--) {
        cell_set *cells = &all->at[level].cells;
        for (int margin = MAX_STEPS; margin >= 0; margin--) {
            const int key = (MAX_REFINEMENTS - 1 - level) * (MAX_STEPS + 1) + MAX_STEPS - margin;
            for (; next < plan->demand_count && keys[next] == (uint64_t)key; next++) {
                BYWI_TRY(mark_demand(all, level, &plan->demands[order[next]]));
            }
            if (margin == nesting && level + 1 < all->count) {
                BYWI_TRY(bywi_cells_add_finer(cells, &all->at[level + 1].cells));
            }
            BYWI_TRY(margin > 0 ? bywi_cells_grow(cells, margin) : BYW_OK);
        }
    }
    return BYW_OK;
}

static byw_status add_fringes(region *each, int fringe) {
    BYWI_TRY(bywi_cells_add_set(&each->reach, &each->cells));
    BYWI_TRY(bywi_cells_add_set(&each->core, &each->cells));
    for (int step = 1; step <= fringe; step++) {
        BYWI_TRY(bywi_cells_grow(&each->reach, step));
        BYWI_TRY(bywi_cells_shrink(&each->core, step));
    }
    return BYW_OK;
}

byw_status bywi_regions_build(const rank_group *ranks, const layout *plan, const double origin[3], bool tight,
                              regions *built) {
    *built = (regions){.origin = {origin[0], origin[1], origin[2]}, .spacing = plan->spacing};
    if (!bywi_any_rank(ranks, plan->demand_count > 0)) {
        return BYW_OK;
    }
    built->digits = larger(3, fit->spare_digits - log10(plan->accuracy));
    built->blur = fit->least_blur + fit->blur_per_cubed_digit * pow(built->digits, 3) +
                  fit->added_blur * larger(0, smaller(built->digits - 5.5, 1));
    built->cut = pow(10, fit->spare_digits - built->digits);
    const double width = built->blur * deviations_for(-log10(built->cut));
    built->fringe = (int)min_int64(lround(tight ? width - 1.2 : width + 0.5), MAX_STEPS);
    uint64_t *keys = bywi_allocate(plan->demand_count, sizeof *keys);
    int32_t *order = bywi_allocate(plan->demand_count, sizeof *order);
    const byw_status status = keys && order ? mark_regions(built, plan, keys, order) : BYW_ERROR_MEMORY;
    free(keys);
    free(order);
    BYWI_TRY(status);
    /* The margins of a union are the union of the margins, so each rank has grown only those of its own demands. */
    built->count = (int)bywi_largest_over(ranks, built->count);
    for (int level = 0; level < built->count; level++) {
        BYWI_TRY(bywi_cells_unite(ranks, &built->at[level].cells));
        BYWI_TRY(add_fringes(&built->at[level], built->fringe));
    }
    return BYW_OK;
}

void bywi_regions_clear(regions *built) {
    for (int level = 0; level < built->count; level++) {
        bywi_cells_clear(&built->at[level].cells);
        bywi_cells_clear(&built->at[level].reach);
        bywi_cells_clear(&built->at[level].core);
    }
}

/* The Gaussian's mass in each cell along one axis, for the tiles around a point. */
typedef struct {
    uint32_t first_tile;
    int tiles;
    double masses[WINDOW_TILES][TILE_SIDE], totals[WINDOW_TILES];
} window;

/* The outermost cells take the tails too, so the masses sum to 1. */
static void fill_window(const regions *all, double place, window *axis) {
    const uint32_t first = (uint32_t)place - (uint32_t)all->fringe, last = (uint32_t)place + (uint32_t)all->fringe;
    *axis = (window){.first_tile = first / TILE_SIDE, .tiles = (int)(last / TILE_SIDE - first / TILE_SIDE) + 1};
    const double scale = 1 / (sqrt(2) * all->blur);
    double below = 0;
    for (uint32_t cell = first; cell <= last; cell++) {
        const double up_to = cell == last ? 1 : (1 + erf((cell + 1 - place) * scale)) / 2;
        axis->masses[cell / TILE_SIDE - axis->first_tile][cell % TILE_SIDE] = up_to - below;
        axis->totals[cell / TILE_SIDE - axis->first_tile] += up_to - below;
        below = up_to;
    }
}

enum { ROW_PATTERNS = 1 << TILE_SIDE };

/* rows has the mass along x of each pattern of a row's four cells. */
static double mass_in_tile(uint64_t mask, const double rows[ROW_PATTERNS], const double along_y[TILE_SIDE],
                           const double along_z[TILE_SIDE]) {
    double mass = 0;
    for (int z = 0; z < TILE_SIDE; z++) {
        double layer = 0;
        for (int y = 0; y < TILE_SIDE; y++, mask >>= TILE_SIDE) {
            layer += along_y[y] * rows[mask % ROW_PATTERNS];
        }
        mass += along_z[z] * layer;
    }
    return mass;
}

static double blurred_indicator(const regions *all, int level, const double point[3]) {
    window axes[3];
    for (int k = 0; k < 3; k++) {
        fill_window(all, cell_place(all, level, k, point[k]), &axes[k]);
    }
    double sum = 0;
    for (int x = 0; x < axes[0].tiles; x++) {
        double rows[ROW_PATTERNS] = {0};
        for (unsigned pattern = 1; pattern < ROW_PATTERNS; pattern++) {
            rows[pattern] = rows[pattern & (pattern - 1)] + axes[0].masses[x][__builtin_ctz(pattern)];
        }
        for (int y = 0; y < axes[1].tiles; y++) {
            for (int z = 0; z < axes[2].tiles; z++) {
                const double whole = axes[0].totals[x] * axes[1].totals[y] * axes[2].totals[z];
                if (whole < 1e-3 * all->cut) {
                    continue;
                }
                const uint64_t key = morton_key(axes[0].first_tile + (uint32_t)x, axes[1].first_tile + (uint32_t)y,
                                                axes[2].first_tile + (uint32_t)z);
                const uint64_t mask = tile_mask(&all->at[level].cells, key);
                if (mask != 0) {
                    sum += mask == UINT64_MAX ? whole : mass_in_tile(mask, rows, axes[1].masses[y], axes[2].masses[z]);
                }
            }
        }
    }
    return sum;
}

/* F. */
static double passed_on(const regions *all, int level, const double point[3]) {
    if (level == all->count) {
        return 0;
    }
    uint32_t cell[3];
    cell_at(all, level, point, cell);
    if (!has_cell(&all->at[level].reach, cell)) {
        return 0;
    }
    if (has_cell(&all->at[level].core, cell)) {
        return 1;
    }
    const double part = blurred_indicator(all, level, point);
    return part < all->cut ? 0 : part > 1 - all->cut ? 1 : part;
}

/* A level with the share 10^-d has only to reach d digits less than the others, and the digits that it reaches grow
 * with the smoothing length over its spacing. So it counts as a lattice of a smaller spacing. */
blend bywi_blend_at(const regions *all, int level, const double point[3]) {
    blend found = {.share = 0, .spacing = 0};
    const double own = passed_on(all, level, point);
    double left = own < 1;
    for (int other = 0; other <= all->count && left > 0; other++) {
        const double part = other == level ? own : passed_on(all, other, point);
        const double share = left * (1 - part);
        if (share > 0) {
            const double counted = part == 0 ? 1 : pow(larger(1 + log10(share) / all->digits, 0), fit->power);
            found.spacing = larger(found.spacing, counted * level_spacing(all, other));
        }
        found.share = other == level ? share : found.share;
        left *= part;
    }
    return found;
}
