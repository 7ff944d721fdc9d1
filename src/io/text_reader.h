/* Lines of a text file, whatever system saved it, reduced to ASCII. */
#ifndef BYW_IO_TEXT_READER_H
#define BYW_IO_TEXT_READER_H

#include "base/error.h"

#include <stdbool.h>
#include <stdio.h>

enum { LINE_CAPACITY = 1024 };

typedef struct {
    FILE *file;
    const char *path; /* for messages */
    unsigned char buffer[4096];
    size_t used, filled;
    int unit_size; /* bytes in a code unit: 1, 2 or 4 */
    bool big_endian;
    bool after_carriage_return;

    /* The latest line, without its leading blanks. Every kind of blank is a space, a typographic minus is '-', and
     * any other character outside printable ASCII is '?'. */
    char line[LINE_CAPACITY];
    int64_t line_number; /* from 1 */
    bool too_long;       /* only its start is kept */
    bool at_end;         /* the file's end closed it, and no line break */
} text_reader;

/* Detects UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Lines end in LF, CRLF or CR. */
byw_status bywi_start_text(text_reader *reader, FILE *file, const char *path);
byw_status bywi_read_line(text_reader *reader);

#endif
