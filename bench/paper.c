/* Prints our errors beside those in the paper's five tables, as Markdown. Usage: paper [largest N [options]], where
 * options is text such as "summation=treecode". A star marks an error that does not reproduce the paper's. */
#include "paper_tables.h"

int main(int argc, char **argv) {
    const long largest = argc > 1 ? strtol(argv[1], NULL, 10) : 256;
    if (argc > 3 || largest < 64) {
        (void)fprintf(stderr, "usage: %s [largest N: 64, 128 or 256 [options]]\n", argv[0]);
        return 2;
    }
    puts("| Surface | δ/h | N | Irregular rms | max | Regular rms | max | Surface rms | max |\n"
         "| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    int64_t node_counts[SHAPE_COUNT] = {0};
    int misses = 0;
    for (const table_row *row = paper_rows; row < paper_rows + PAPER_ROW_COUNT; row++) {
        if (row->size > largest) {
            continue;
        }
        error_norms errors[PLACE_COUNT];
        node_counts[row->shape] = measure_row(row, argc > 2 ? argv[2] : "", errors);
        printf("| %s | %d | %d |", shape_names[row->shape], row->delta, row->size);
        for (int column = 0; column < 2 * PLACE_COUNT; column++) {
            const int place = column / 2;
            const double ours = column % 2 ? errors[place].max : errors[place].rms;
            const double papers = column % 2 ? row->errors[place].max : row->errors[place].rms;
            const bool missed = !reproduces(row->shape, place, ours, papers);
            printf(" %.2e (%.2e)%s |", ours, papers, missed ? " \\*" : "");
            misses += missed;
        }
        puts("");
        (void)fflush(stdout);
    }
    printf("\nThe paper's figures are in parentheses. %d of ours have a star.\n", misses);
    for (int shape = 0; largest >= 256 && shape < SHAPE_COUNT; shape++) {
        printf("Nodes of the %s at N = 256: %lld (%lld)\n", shape_names[shape], (long long)node_counts[shape],
               (long long)paper_node_counts[shape]);
    }
    return 0;
}
