/* libbyw_mpi: a transport on a duplicate of the caller's communicator. No other file of the library calls MPI. */
#include "byw_mpi.h"
#include "ranks/transport.h"

#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* MPI counts in ints, so a longer parcel goes in several rounds. */
enum { LONGEST_MESSAGE = 1 << 30 };
/* Ranks wait for each other in combinations this short, since every step starts with one. */
enum { FEW_VALUES = 8 };

typedef struct {
    MPI_Comm communicator;
    int rank_count;
    MPI_Request requests[]; /* two for each rank */
} channel;

static const char *complaint_of(int code) {
    static _Thread_local char complaint[MPI_MAX_ERROR_STRING + 100];
    if (code == MPI_SUCCESS) {
        return NULL;
    }
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    (void)MPI_Error_string(code, text, &length);
    (void)snprintf(complaint, sizeof complaint, "MPI failed: %s; check the communicator and the network", text);
    return complaint;
}

/* Outside its life, almost any call of MPI aborts the process. */
static const char *check_running(void) {
    int initialized = 0;
    int finalized = 0;
    (void)MPI_Initialized(&initialized);
    (void)MPI_Finalized(&finalized);
    return finalized     ? "MPI has been finalized; call MPI_Finalize after the last use of what is spread over ranks"
           : initialized ? NULL
                         : "MPI is not initialized; call MPI_Init_thread first, and use the MPI that libbyw_mpi was "
                           "built with";
}

/* MPI's own waits spin, which starves the ranks that are still at work if they share a processor. So this one yields.
 * With `may_sleep` it soon sleeps between its tests, for a small part of the time that it has waited. That would slow a
 * long message, which moves on only during a test. */
static int wait_for(int count, MPI_Request *requests, bool may_sleep) {
    const double awake = 200e-6, longest_nap = 200e-6;
    const double started = MPI_Wtime();
    for (int waiting = 0; waiting < count;) {
        int done = 0;
        const int code = MPI_Test(&requests[waiting], &done, MPI_STATUS_IGNORE);
        if (code != MPI_SUCCESS) {
            return code;
        }
        const double waited = MPI_Wtime() - started;
        if (done) {
            waiting++;
        } else if (may_sleep && waited > awake) {
            const double nap = waited / 16 < longest_nap ? waited / 16 : longest_nap;
            (void)nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * nap)}, NULL);
        } else {
            (void)sched_yield();
        }
    }
    return MPI_SUCCESS;
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that MPI_Test completes a request. */
static const char *combine(void *context, combination how, int count, double *values) {
    channel *own = context;
    const char *stopped = check_running();
    if (stopped) {
        return stopped;
    }
    MPI_Op operation = how == COMBINE_SUM ? MPI_SUM : how == COMBINE_LARGEST ? MPI_MAX : MPI_MIN;
    const int code =
        MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, own->communicator, own->requests);
    return complaint_of(code == MPI_SUCCESS ? wait_for(1, own->requests, count <= FEW_VALUES) : code);
}

/* Starts one round's messages in one direction, and counts their requests. */
static int post(channel *own, const parcel *parcels, bool sends, int64_t offset, int *count) {
    for (int other = 0; other < own->rank_count; other++) {
        const int64_t left = parcels[other].size - offset;
        if (left <= 0) {
            continue;
        }
        char *bytes = (char *)parcels[other].bytes + offset;
        const int size = left < LONGEST_MESSAGE ? (int)left : LONGEST_MESSAGE;
        MPI_Request *request = &own->requests[(*count)++];
        const int code = sends ? MPI_Isend(bytes, size, MPI_BYTE, other, 0, own->communicator, request)
                               : MPI_Irecv(bytes, size, MPI_BYTE, other, 0, own->communicator, request);
        if (code != MPI_SUCCESS) {
            return code;
        }
    }
    return MPI_SUCCESS;
}

static const char *exchange(void *context, const parcel *sent, const parcel *received) {
    channel *own = context;
    for (int64_t offset = 0;; offset += LONGEST_MESSAGE) {
        int count = 0;
        int code = post(own, received, false, offset, &count);
        code = code == MPI_SUCCESS ? post(own, sent, true, offset, &count) : code;
        code = code == MPI_SUCCESS ? wait_for(count, own->requests, false) : code;
        if (code != MPI_SUCCESS || count == 0) {
            return complaint_of(code);
        }
    }
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static void close_channel(void *context) {
    channel *own = context;
    if (!check_running()) {
        (void)MPI_Comm_free(&own->communicator);
    }
    free(own);
}

static int count_ranks_on_machine(MPI_Comm communicator, int *count) {
    MPI_Comm machine = MPI_COMM_NULL;
    int code = MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    if (code == MPI_SUCCESS) {
        code = MPI_Comm_size(machine, count);
        (void)MPI_Comm_free(&machine);
    }
    return code;
}

/* Takes over the duplicate. */
static byw_status attach(const transport_socket *socket, MPI_Comm duplicate, byw_options *options) {
    transport link = {.combine = combine, .exchange = exchange, .close = close_channel};
    int code = MPI_Comm_set_errhandler(duplicate, MPI_ERRORS_RETURN);
    code = code == MPI_SUCCESS ? MPI_Comm_rank(duplicate, &link.rank) : code;
    code = code == MPI_SUCCESS ? MPI_Comm_size(duplicate, &link.rank_count) : code;
    code = code == MPI_SUCCESS ? count_ranks_on_machine(duplicate, &link.ranks_on_machine) : code;
    channel *own = malloc(sizeof *own + 2 * (size_t)link.rank_count * sizeof(MPI_Request));
    int lacking = !own;
    code = code == MPI_SUCCESS ? MPI_Allreduce(MPI_IN_PLACE, &lacking, 1, MPI_INT, MPI_MAX, duplicate) : code;
    if (code != MPI_SUCCESS || lacking || !own) {
        free(own);
        (void)MPI_Comm_free(&duplicate);
        return code != MPI_SUCCESS ? socket->fail(BYW_ERROR_ARGUMENT, complaint_of(code))
                                   : socket->fail(BYW_ERROR_MEMORY, "a rank is out of memory; free some");
    }
    own->communicator = duplicate;
    own->rank_count = link.rank_count;
    link.context = own;
    return socket->attach(options, &link);
}

static byw_status find_socket(const byw_options *options, const transport_socket **socket) {
    byw_options *spare = NULL;
    const byw_status status = options ? BYW_OK : byw_options_create(&spare);
    if (status != BYW_OK) {
        return status;
    }
    *socket = *(const transport_socket *const *)(options ? options : spare);
    byw_options_destroy(spare);
    if ((*socket)->version != TRANSPORT_VERSION) {
        return (*socket)->fail(BYW_ERROR_UNSUPPORTED,
                               "libbyw_mpi and libbyw are of different releases; install both from one build");
    }
    const char *stopped = check_running();
    return stopped ? (*socket)->fail(BYW_ERROR_ARGUMENT, stopped) : BYW_OK;
}

byw_status byw_mpi_set_communicator(byw_options *options, MPI_Comm communicator) {
    const transport_socket *socket = NULL;
    const byw_status status = find_socket(options, &socket);
    if (status != BYW_OK) {
        return status;
    }
    /* Open MPI makes a null pointer of a Fortran handle that it does not know. */
    if (communicator == MPI_COMM_NULL || !communicator) {
        return socket->fail(BYW_ERROR_ARGUMENT, "the communicator is MPI_COMM_NULL, or none at all; pass one that this "
                                                "rank belongs to");
    }
    int is_between_groups = 0;
    int code = MPI_Comm_test_inter(communicator, &is_between_groups);
    if (is_between_groups) {
        return socket->fail(BYW_ERROR_ARGUMENT,
                            "the communicator is an intercommunicator; merge it with MPI_Intercomm_merge");
    }
    MPI_Comm duplicate = MPI_COMM_NULL;
    code = code == MPI_SUCCESS ? MPI_Comm_dup(communicator, &duplicate) : code;
    return code == MPI_SUCCESS ? attach(socket, duplicate, options)
                               : socket->fail(BYW_ERROR_ARGUMENT, complaint_of(code));
}

byw_status byw_mpi_set_fortran_communicator(byw_options *options, int64_t communicator) {
    return byw_mpi_set_communicator(options, check_running() ? MPI_COMM_NULL : MPI_Comm_f2c((MPI_Fint)communicator));
}
