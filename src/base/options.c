/* The table of options, and setting and reading them by name. */
#include "base/options.h"

#include "base/error.h"
#include "base/threads.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

const byw_options bywi_default_options = {
    .theta = 70,
    .tolerance = 1e-10,
    .treecode_degree = 12,
    .treecode_separation = 0.5,
    .treecode_leaf_size = 20,
    .max_iterations = 300,
    .restart = 50,
    .inside_coefficient = 1,
    .outside_coefficient = 1,
    .warn_above = 1e-2,
    .check = 1,
    .max_levels = 12,
    .max_nodes = 2e6,
};

typedef enum { REAL, INTEGER, ODD_INTEGER, CHOICE } option_type;
enum { MAX_CHOICES = 4 };

typedef struct {
    const char *name;
    option_type type;
    bool is_resource; /* it changes no result, so each rank may have its own */
    size_t offset;
    double lowest, highest;
    const char *reason; /* why the range ends where it does */
    const char *choices[MAX_CHOICES];
} option_row;

#define ROW(text, kind, field) .name = (text), .type = (kind), .offset = offsetof(byw_options, field)

static const option_row rows[] = {
    {ROW("method", CHOICE, method), .choices = {"high_order", "corrected"}},
    {ROW("theta", REAL, theta), .lowest = 55, .highest = 89,
     .reason = "in degrees; below 54.74 the partition does not cover the sphere, and at 90 its weights are unbounded"},
    {ROW("shift_x", REAL, shift[0]), .lowest = -1e300, .highest = 1e300},
    {ROW("shift_y", REAL, shift[1]), .lowest = -1e300, .highest = 1e300},
    {ROW("shift_z", REAL, shift[2]), .lowest = -1e300, .highest = 1e300},
    {ROW("iso_value", REAL, iso_value), .lowest = -1e300, .highest = 1e300},
    {ROW("flip_sign", INTEGER, flip_sign), .lowest = 0, .highest = 1},
    {ROW("smoothing", REAL, smoothing), .lowest = 0, .highest = 1e30,
     .reason = "it is a length; 0 takes a mesh's default, and leaves samples as they are"},
    {ROW("delta", REAL, delta), .lowest = 0.5, .highest = 12, .reason = "it is the smoothing length over the spacing"},
    {ROW("order", ODD_INTEGER, order), .lowest = 3, .highest = MAX_SMOOTHING_ORDER},
    {ROW("tolerance", REAL, tolerance), .lowest = 1e-13, .highest = 0.1,
     .reason = "rounding in double precision allows no less"},
    {ROW("summation", CHOICE, summation), .choices = {"auto", "direct", "fmm", "treecode"}},
    {ROW("treecode_degree", INTEGER, treecode_degree), .lowest = 1, .highest = MAX_TREECODE_DEGREE},
    {ROW("treecode_separation", REAL, treecode_separation), .lowest = 0.05, .highest = 0.9},
    {ROW("treecode_leaf_size", INTEGER, treecode_leaf_size), .lowest = 1, .highest = 1e6},
    {ROW("side", CHOICE, side), .choices = {"average", "inside", "outside"}},
    {ROW("max_iterations", INTEGER, max_iterations), .lowest = 1, .highest = 1e6},
    {ROW("restart", INTEGER, restart), .lowest = 1, .highest = 1000},
    {ROW("inside_coefficient", REAL, inside_coefficient), .lowest = 0, .highest = 1e100},
    {ROW("outside_coefficient", REAL, outside_coefficient), .lowest = 1e-100, .highest = 1e100},
    {ROW("wavenumber", REAL, wavenumber), .lowest = 0, .highest = 1e100, .reason = "it is 2 pi over the wavelength"},
    {ROW("screening", REAL, screening), .lowest = 0, .highest = 1e100, .reason = "it is 1 over the screening length"},
    {ROW("inside_wavenumber", REAL, inside_wavenumber), .lowest = 0, .highest = 1e100,
     .reason = "it is 2 pi over the wavelength"},
    {ROW("inside_screening", REAL, inside_screening), .lowest = 0, .highest = 1e100,
     .reason = "it is 1 over the screening length"},
    {ROW("warn_above", REAL, warn_above), .lowest = 1e-15, .highest = 1e300, .reason = "it is a relative error"},
    {ROW("strict", INTEGER, strict), .lowest = 0, .highest = 1},
    {ROW("check", INTEGER, check), .lowest = 0, .highest = 1},
    {ROW("max_levels", INTEGER, max_levels), .lowest = 0, .highest = MAX_REFINEMENTS,
     .reason = "each level halves the spacing"},
    {ROW("max_nodes", REAL, max_nodes), .lowest = 1000, .highest = 1e12},
    {ROW("smallest_feature", REAL, smallest_feature), .lowest = 0, .highest = 1e30,
     .reason = "it is a length; 0 lets the library choose"},
    {ROW("threads", INTEGER, threads), .lowest = 0, .highest = MAX_THREADS, .reason = "0 takes OpenMP's default",
     .is_resource = true},
    {ROW("memory_limit", REAL, memory_limit), .lowest = 0, .highest = 1e300, .reason = "in bytes; 0 sets none",
     .is_resource = true},
    {ROW("near_memory", REAL, near_memory), .lowest = 0, .highest = 1e15, .reason = "in bytes; 0 stores nothing",
     .is_resource = true},
};

enum { ROW_COUNT = sizeof rows / sizeof *rows, LIST_CAPACITY = 800 };

static void append_word(char list[LIST_CAPACITY], const char *word) {
    const size_t used = strlen(list);
    (void)snprintf(list + used, LIST_CAPACITY - used, "%s%s", used ? ", " : "", word);
}

/* NULL, with a message, for an unknown name. */
static const option_row *find_row(const char *name) {
    char names[LIST_CAPACITY] = "";
    for (int i = 0; i < ROW_COUNT; i++) {
        if (strcmp(rows[i].name, name) == 0) {
            return &rows[i];
        }
        append_word(names, rows[i].name);
    }
    bywi_set_error("there is no option \"%.60s\"; use one of %s", name, names);
    return NULL;
}

static uint64_t bit_of(const option_row *row) {
    _Static_assert((int)ROW_COUNT < (int)MAX_OPTIONS, "each option has a bit");
    return UINT64_C(1) << (row - rows);
}

bool bywi_option_is_set(const byw_options *options, const char *name) {
    const option_row *row = find_row(name);
    return row && (options->set_rows & bit_of(row));
}

int bywi_options_of_results(const byw_options *options, double values[MAX_OPTIONS]) {
    int count = 0;
    uint64_t set_rows = 0;
    for (const option_row *row = rows; row < rows + ROW_COUNT; row++) {
        if (!row->is_resource) {
            const void *field = (const char *)options + row->offset;
            values[count++] = row->type == REAL ? *(const double *)field : *(const int *)field;
            set_rows |= options->set_rows & bit_of(row);
        }
    }
    values[count] = (double)set_rows;
    return count + 1;
}

static byw_status refuse_choice(const option_row *row, const char *value) {
    char choices[LIST_CAPACITY] = "";
    for (int i = 0; i < MAX_CHOICES && row->choices[i]; i++) {
        append_word(choices, row->choices[i]);
    }
    return BYWI_FAIL(BYW_ERROR_OPTION, "option %s cannot be \"%.60s\"; give as text one of %s", row->name, value,
                     choices);
}

byw_status bywi_options_set_number(byw_options *options, const char *name, double value) {
    const option_row *row = find_row(name);
    if (!row) {
        return BYW_ERROR_OPTION;
    }
    if (row->type == CHOICE) {
        return refuse_choice(row, "a number");
    }
    if (!isfinite(value) || value < row->lowest || value > row->highest ||
        (row->type != REAL && value != floor(value)) || (row->type == ODD_INTEGER && fmod(value, 2) == 0)) {
        static const char *const kinds[] = {"a number", "a whole number", "an odd number"};
        return BYWI_FAIL(BYW_ERROR_OPTION, "option %s cannot be %g; give %s from %g to %g%s%s", name, value,
                         kinds[row->type], row->lowest, row->highest, row->reason ? ": " : "",
                         row->reason ? row->reason : "");
    }
    options->set_rows |= bit_of(row);
    void *field = (char *)options + row->offset;
    if (row->type == REAL) {
        *(double *)field = value;
    } else {
        *(int *)field = (int)value;
    }
    return BYW_OK;
}

byw_status bywi_options_set_text(byw_options *options, const char *name, const char *value) {
    const option_row *row = find_row(name);
    if (!row) {
        return BYW_ERROR_OPTION;
    }
    if (row->type != CHOICE) {
        return BYWI_FAIL(BYW_ERROR_OPTION, "option %s cannot be the text \"%.60s\"; give it a number", name, value);
    }
    for (int i = 0; i < MAX_CHOICES && row->choices[i]; i++) {
        if (strcmp(row->choices[i], value) == 0) {
            memcpy((char *)options + row->offset, &i, sizeof i);
            options->set_rows |= bit_of(row);
            return BYW_OK;
        }
    }
    return refuse_choice(row, value);
}

byw_options bywi_options_resolve(const byw_options *options) {
    byw_options resolved = options ? *options : bywi_default_options;
    if (resolved.threads == 0) {
        const int threads = bywi_default_threads();
        const int most = resolved.most_default_threads;
        resolved.threads = resolved.default_threads = most > 0 && most < threads ? most : threads;
    }
    return resolved;
}

void bywi_options_fit_threads(byw_options *options, bool brief) {
    if (options->default_threads > 0) {
        options->threads = brief ? 1 : options->default_threads;
    }
}

byw_status bywi_report_progress(const byw_options *options, const char *stage, double fraction, double residual) {
    if (options->progress && options->progress(options->progress_context, stage, fraction, residual) != 0) {
        return BYWI_FAIL(BYW_ERROR_CANCELLED,
                         "the progress callback cancelled the stage \"%s\" at %.0f%%; call again to start over", stage,
                         100 * fraction);
    }
    return BYW_OK;
}
