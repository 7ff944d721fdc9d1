/* Every rank completes a temporary file before any moves its own into place. The index moves last. */
#include "io/pieces.h"

#include "io/file_error.h"
#include "io/xml.h"

#include <stdio.h>
#include <string.h>

static const char index_ending[] = ".pvtp";

/* For what replaces the index's ending: any rank's number, and the piece's ending. */
enum { ENDING_ROOM = 16 };

bool bywi_is_index(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending && strcmp(ending, index_ending) == 0;
}

static void replace_ending(const char *index, int rank, char piece[PATH_CAPACITY]) {
    (void)snprintf(piece, PATH_CAPACITY, "%.*s_%d.vtp", (int)(strlen(index) - strlen(index_ending)), index, rank);
}

void bywi_name_piece(const piece_set *set, int rank, char name[PATH_CAPACITY]) {
    replace_ending(set->index_path + bywi_folder_length(set->index_path), rank, name);
}

static byw_status check_index_path(const rank_group *ranks, const char *path) {
    if (!bywi_is_index(path)) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "the nodes are spread over %d ranks, which write a file each, so \"%.300s\" cannot hold them; "
                         "pass a path that ends in .pvtp",
                         bywi_rank_count(ranks), path);
    }
    if (bywi_xml_find_forbidden(path + bywi_folder_length(path)) >= 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "a .pvtp file lists the names of its pieces, and XML cannot carry this "
                                             "one's; use UTF-8 without control characters");
    }
    return strlen(path) + ENDING_ROOM > PATH_CAPACITY ? bywi_fail_file("write", path, ENAMETOOLONG) : BYW_OK;
}

byw_status bywi_pieces_open(const rank_group *ranks, const char *path, piece_set *set) {
    *set = (piece_set){.ranks = ranks, .index_path = path};
    BYWI_TRY(check_index_path(ranks, path));
    replace_ending(path, bywi_rank(ranks), set->piece_path);
    BYWI_TRY(bywi_output_open(set->piece_path, &set->piece));
    const byw_status status = bywi_rank(ranks) == 0 ? bywi_output_open(path, &set->index) : BYW_OK;
    bywi_output_discard(status == BYW_OK ? NULL : set->piece);
    return status;
}

static byw_status move_into_place(piece_set *set) {
    byw_status status = bywi_output_commit(set->piece);
    const double moved = bywi_sum_over(set->ranks, status == BYW_OK);
    if (set->index && moved == bywi_rank_count(set->ranks)) {
        status = bywi_output_commit(set->index);
    } else {
        bywi_output_discard(set->index);
    }
    status = bywi_agree(set->ranks, status);
    /* A mix of old and new files would read as one result. */
    if (status != BYW_OK && moved > 0) {
        (void)bywi_remove_file(set->piece_path);
        if (bywi_rank(set->ranks) == 0) {
            (void)bywi_remove_file(set->index_path);
        }
    }
    return status;
}

byw_status bywi_pieces_commit(piece_set *set) {
    byw_status status = bywi_output_finish(set->piece);
    status = bywi_agree(set->ranks, status == BYW_OK && set->index ? bywi_output_finish(set->index) : status);
    if (status != BYW_OK) {
        bywi_output_discard(set->piece);
        bywi_output_discard(set->index);
        return status;
    }
    return move_into_place(set);
}
