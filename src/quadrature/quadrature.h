/* Nodes and weights for integrals over a surface: the roots of its level set on the lines of one or more lattices.
 * This is the header that other folders include. */
#ifndef BYW_QUADRATURE_QUADRATURE_H
#define BYW_QUADRATURE_QUADRATURE_H

#include "base/options.h"
#include "quadrature/accuracy.h"
#include "quadrature/doubts.h"
#include "quadrature/draft.h"
#include "quadrature/nodes.h"
#include "quadrature/project.h"
#include "quadrature/report.h"

#define LEAST_ACCURACY 1e-10
#define MOST_ACCURACY 0.1

/* Refuses an accuracy outside that range. The functions below need one inside it, and options that are resolved. */
byw_status bywi_check_accuracy(double accuracy);

byw_status bywi_quadrature_create(const byw_surface *surface, double spacing, partition_chooser choose_partition,
                                  const byw_options *options, byw_quadrature **out);

/* With the spacings that the geometry needs. Reaching a limit is no failure, but sets cut_short. */
byw_status bywi_quadrature_create_adaptive(const byw_surface *surface, double accuracy,
                                           partition_chooser choose_partition, const byw_options *options,
                                           byw_quadrature **out);

/* A new quadrature whose spacing around each node is at most 1.1 times `wanted`, which is at least 1/64 of the present
 * one, and INFINITY for no request. It also meets all that was asked of the earlier one. Bodies keep their numbers,
 * unless they join or part. A level set with no request keeps exactly its nodes. cut_short tells of this call's
 * requests alone. `wanted` is at this rank's nodes, and the ranks are the quadrature's, whatever the options say. */
byw_status bywi_quadrature_refine(const byw_quadrature *quadrature, const double *wanted, double accuracy,
                                  partition_chooser choose_partition, const byw_options *options, byw_quadrature **out);

#endif
