/* The exported functions of options. */
#include "base/options.h"
#include "abi/together.h"
#include "base/memory.h"

static byw_status fail(byw_status status, const char *message) {
    return BYWI_FAIL(status, "%s", message);
}

static byw_status attach(byw_options *options, const transport *link) {
    const rank_group *ranks = NULL;
    BYWI_TRY(bywi_ranks_create(link, &ranks));
    const byw_status status = bywi_conclude(
        ranks, options ? BYW_OK
                       : BYWI_FAIL(BYW_ERROR_ARGUMENT, "byw_mpi_set_communicator: options is NULL; pass a valid one"));
    if (status != BYW_OK || !options) {
        bywi_ranks_release(ranks);
        return status;
    }
    bywi_ranks_release(options->ranks);
    bywi_fit_to_ranks(ranks, options);
    return BYW_OK;
}

static const transport_socket socket_of_options = {.version = TRANSPORT_VERSION, .fail = fail, .attach = attach};

byw_status byw_options_create(byw_options **out) {
    BYWI_REQUIRE(out);
    BYWI_TRY(BYWI_ALLOCATE(*out, 1));
    **out = bywi_default_options;
    (*out)->socket = &socket_of_options;
    return BYW_OK;
}

byw_status byw_options_set_real(byw_options *options, const char *name, double value) {
    BYWI_REQUIRE(options);
    BYWI_REQUIRE(name);
    return bywi_options_set_number(options, name, value);
}

byw_status byw_options_set_integer(byw_options *options, const char *name, int64_t value) {
    BYWI_REQUIRE(options);
    BYWI_REQUIRE(name);
    return bywi_options_set_number(options, name, (double)value);
}

byw_status byw_options_set_text(byw_options *options, const char *name, const char *value) {
    BYWI_REQUIRE(options);
    BYWI_REQUIRE(name);
    BYWI_REQUIRE(value);
    return bywi_options_set_text(options, name, value);
}

byw_status byw_options_set_progress(byw_options *options, byw_progress progress, void *context) {
    BYWI_REQUIRE(options);
    options->progress = progress;
    options->progress_context = context;
    return BYW_OK;
}

void byw_options_destroy(byw_options *options) {
    if (options) {
        bywi_ranks_release(options->ranks);
        free(options);
    }
}
