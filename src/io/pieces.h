/* The files of a .pvtp set: an index, and a piece for each rank. They replace an earlier set together. */
#ifndef BYW_IO_PIECES_H
#define BYW_IO_PIECES_H

#include "base/system/files.h"
#include "io/output_file.h"
#include "ranks/ranks.h"

/* It must stay in place, since a file borrows its path. */
typedef struct {
    const rank_group *ranks;
    const char *index_path; /* borrowed */
    char piece_path[PATH_CAPACITY];
    output_file *piece, *index; /* the index is NULL on all ranks but the first */
} piece_set;

bool bywi_is_index(const char *path);
/* Refuses a path that is no index's. After a success, bywi_pieces_commit must follow. */
byw_status bywi_pieces_open(const rank_group *ranks, const char *path, piece_set *set);
/* Without its folder, which is the index's. */
void bywi_name_piece(const piece_set *set, int rank, char name[PATH_CAPACITY]);
/* Takes steps, and frees the files either way. */
byw_status bywi_pieces_commit(piece_set *set);

#endif
