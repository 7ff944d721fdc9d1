/* Writing a file so that a failure leaves the old one as it was. */
#include "io/output_file.h"

#include "base/memory.h"
#include "base/system/files.h"
#include "io/file_access.h"
#include "io/file_error.h"

#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16, MAX_LINKS = 40, MAX_ATTEMPTS = 1000 };

struct output_file {
    const char *path;
    char target[PATH_CAPACITY]; /* the path with its links followed */
    char temporary[PATH_CAPACITY];
    int descriptor;
    bool in_place; /* the finished data are copied into the old file, since a new one could not stand in for it */
    bool is_finished;
    int error;     /* the first errno */
    uint64_t room; /* bytes left under the process's limit, past which a write would raise a fatal signal */
    size_t buffered;
    char buffer[BUFFER_SIZE];
};

/* Sets result to `name` in the folder of `path`. Like the next two functions, returns an errno or 0. */
static int sibling_path(const char *path, const char *name, char result[PATH_CAPACITY]) {
    const size_t folder = name[0] != '/' ? bywi_folder_length(path) : 0;
    const size_t size = strlen(name) + 1;
    if (folder + size > PATH_CAPACITY) {
        return ENAMETOOLONG;
    }
    memmove(result, path, folder);
    memcpy(result + folder, name, size);
    return 0;
}

/* Renaming onto a link would replace the link, and leave the file that the user means as it was. */
static int follow_links(output_file *file) {
    int error = sibling_path("", file->path, file->target);
    for (int depth = 0; depth < MAX_LINKS && !error; depth++) {
        char link[PATH_CAPACITY];
        if (!bywi_read_link(file->target, link)) {
            return 0;
        }
        error = sibling_path(file->target, link, file->target);
    }
    return error ? error : ELOOP;
}

/* Not mkstemp: its files are private, and the umask cannot be read without changing it. */
static int create_temporary(output_file *file, bool is_private) {
    static atomic_uint counter;
    int error = EEXIST;
    for (int attempt = 0; attempt < MAX_ATTEMPTS && error == EEXIST; attempt++) {
        char name[64];
        (void)snprintf(name, sizeof name, ".byw-%ld-%u.tmp", (long)getpid(), atomic_fetch_add(&counter, 1));
        error = sibling_path(file->target, name, file->temporary);
        error = error ? error : bywi_create_file(file->temporary, is_private, &file->descriptor);
    }
    return error;
}

static byw_status start(output_file *file) {
    file_facts existing = {0};
    const bool exists = bywi_describe_file(file->path, &existing) == 0;
    if (exists && existing.kind != ORDINARY_FILE) {
        return BYWI_FAIL(BYW_ERROR_FILE, "could not write \"%.300s\": it is %s; pass the path of an ordinary file",
                         file->path, existing.kind == FOLDER ? "a folder" : "a device or a pipe");
    }
    int error = exists ? bywi_check_writable(file->path) : 0;
    error = error ? error : follow_links(file);
    /* Whoever opened the temporary file before it had the old one's permissions could go on reading it. */
    error = error ? error : create_temporary(file, exists);
    if (error) {
        return bywi_fail_file("write", file->path, error);
    }
    file->in_place = exists && (existing.hard_links > 1 || !bywi_copy_access(file->target, file->descriptor));
    file->room = bywi_file_size_limit();
    return BYW_OK;
}

byw_status bywi_output_open(const char *path, output_file **out) {
    output_file *file = NULL;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(file, 1));
    file->path = path;
    const byw_status status = start(file);
    if (status != BYW_OK) {
        free(file);
        return status;
    }
    *out = file;
    return BYW_OK;
}

static int write_all(int descriptor, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(descriptor, bytes + done, size - done);
        if (written > 0) {
            done += (size_t)written;
        } else if (written == 0 || errno != EINTR) {
            return written == 0 ? EIO : errno;
        }
    }
    return 0;
}

static void flush(output_file *file) {
    if (!file->error) {
        file->error = file->buffered > file->room ? EFBIG : write_all(file->descriptor, file->buffer, file->buffered);
        file->room -= file->buffered;
    }
    file->buffered = 0;
}

void bywi_output_write(output_file *file, const void *bytes, size_t size) {
    for (size_t done = 0; done < size && !file->error;) {
        const size_t space = BUFFER_SIZE - file->buffered;
        const size_t part = size - done < space ? size - done : space;
        memcpy(file->buffer + file->buffered, (const char *)bytes + done, part);
        file->buffered += part;
        done += part;
        if (file->buffered == BUFFER_SIZE) {
            flush(file);
        }
    }
}

void bywi_output_text(output_file *file, const char *text) {
    bywi_output_write(file, text, strlen(text));
}

/* Copies the temporary file's bytes from `first` to before `last` to the same place in the old file. */
static int copy_range(output_file *file, int old, off_t first, off_t last) {
    int error = lseek(old, first, SEEK_SET) < 0 || lseek(file->descriptor, first, SEEK_SET) < 0 ? errno : 0;
    while (!error && first < last) {
        const size_t size = last - first < BUFFER_SIZE ? (size_t)(last - first) : BUFFER_SIZE;
        const ssize_t got = read(file->descriptor, file->buffer, size);
        if (got > 0) {
            error = write_all(old, file->buffer, (size_t)got);
            first += got;
        } else if (got == 0 || errno != EINTR) {
            error = got == 0 ? EIO : errno;
        }
    }
    return error ? error : bywi_reach_disk(old);
}

/* What lies past the old end goes first, so that a full disk shows while the old data can still be kept. */
static int overwrite(output_file *file, int old) {
    const off_t size = lseek(file->descriptor, 0, SEEK_END);
    const off_t old_size = lseek(old, 0, SEEK_END);
    if (size < 0 || old_size < 0) {
        return errno;
    }
    int error = copy_range(file, old, old_size, size);
    if (error) {
        const int undoing = bywi_truncate_file(old, old_size);
        return undoing ? undoing : error;
    }
    error = size < old_size ? bywi_truncate_file(old, size) : 0;
    return error ? error : copy_range(file, old, 0, size < old_size ? size : old_size);
}

static int close_after(int descriptor, int error) {
    return close(descriptor) != 0 && !error ? errno : error;
}

static int copy_into_place(output_file *file) {
    int old = -1;
    const int error = bywi_open_to_write(file->target, &old);
    return error ? error : close_after(old, overwrite(file, old));
}

static void finish(output_file *file) {
    flush(file);
    if (!file->error && !file->in_place && !file->is_finished) {
        file->error = bywi_reach_disk(file->descriptor);
    }
    file->is_finished = true;
}

byw_status bywi_output_finish(output_file *file) {
    finish(file);
    return file->error ? bywi_fail_file("write", file->path, file->error) : BYW_OK;
}

void bywi_output_discard(output_file *file) {
    if (file) {
        (void)close(file->descriptor);
        (void)bywi_remove_file(file->temporary);
        free(file);
    }
}

byw_status bywi_output_commit(output_file *file) {
    finish(file);
    int error = !file->error && file->in_place ? copy_into_place(file) : file->error;
    error = close_after(file->descriptor, error);
    if (!error && !file->in_place) {
        error = bywi_rename_file(file->temporary, file->target);
    }
    if (error || file->in_place) {
        (void)bywi_remove_file(file->temporary);
    }
    const byw_status status = error ? bywi_fail_file("write", file->path, error) : BYW_OK;
    free(file);
    return status;
}
