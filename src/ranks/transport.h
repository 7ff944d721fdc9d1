/* All that libbyw needs of MPI, and how libbyw_mpi hands it over. Only this header is shared by the two libraries. */
#ifndef BYW_RANKS_TRANSPORT_H
#define BYW_RANKS_TRANSPORT_H

#include "byw_abi.h"

/* Grows with every change to this file, so that libraries of different builds refuse each other. */
enum { TRANSPORT_VERSION = 1 };

typedef enum { COMBINE_SUM, COMBINE_LARGEST, COMBINE_LEAST } combination;

/* What goes to one rank, or comes from it. */
typedef struct {
    void *bytes;
    int64_t size;
} parcel;

/* An operation returns NULL, or else why it failed. All ranks call it together. */
typedef struct {
    int rank, rank_count;
    int ranks_on_machine; /* that share this one's processors, itself included */
    void *context;
    /* Replaces each value by its combination over the ranks. */
    const char *(*combine)(void *context, combination how, int count, double *values);
    /* Both lists have a parcel for each rank. This rank's own are empty, and an empty parcel is no message. */
    const char *(*exchange)(void *context, const parcel *sent, const parcel *received);
    void (*close)(void *context);
} transport;

/* A byw_options starts with a pointer to this, so libbyw exports nothing for libbyw_mpi's sake. */
typedef struct transport_socket {
    int version;
    /* Records the message for byw_last_error, and returns the status. */
    byw_status (*fail)(byw_status status, const char *message);
    /* Takes over the transport, after a failure too. options may be NULL, which fails on all ranks. */
    byw_status (*attach)(byw_options *options, const transport *link);
} transport_socket;

#endif
