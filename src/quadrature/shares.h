/* Which rank has which members and nodes. Both follow a space-filling curve. */
#ifndef BYW_QUADRATURE_SHARES_H
#define BYW_QUADRATURE_SHARES_H

#include "quadrature/nodes.h"

/* Sets member_holders from the layouts, before there are nodes. A member stays with its holder in `earlier`, unless
 * that is NULL or the member has grown too large for one rank. It takes no step. */
byw_status bywi_choose_holders(byw_quadrature *quadrature, const byw_quadrature *earlier);

/* Moves the nodes of a complete quadrature, so that the ranks have about equally many. Sets member_holders anew, and
 * each holder gets its members' demands. */
byw_status bywi_share_nodes(byw_quadrature *quadrature, int threads);

#endif
