/* Text, numbers and bytes, written so that an XML parser gives them back unchanged. */
#ifndef BYW_IO_XML_H
#define BYW_IO_XML_H

#include "io/output_file.h"

/* The offset of the first byte that is not UTF-8 for a character that XML 1.0 allows, or -1. */
int64_t bywi_xml_find_forbidden(const char *text);
/* For the inside of an attribute in double quotes. */
void bywi_xml_write_escaped(output_file *file, const char *text);
void bywi_xml_write_integer(output_file *file, int64_t value);
/* A finite value, with every digit, and with a point whatever the locale. */
void bywi_xml_write_real(output_file *file, double value);

/* Base64 of bytes that arrive in pieces. Start it as {file}. */
typedef struct {
    output_file *file;
    size_t held;
    unsigned char bytes[3 * 1024];
} base64_writer;

void bywi_base64_write(base64_writer *writer, const void *bytes, size_t size);
void bywi_base64_finish(base64_writer *writer);

#endif
