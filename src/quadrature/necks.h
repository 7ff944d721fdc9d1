/* The vector loop that looks for necks and gaps. */
#ifndef BYW_QUADRATURE_NECKS_H
#define BYW_QUADRATURE_NECKS_H

#include "base/cpu.h"
#include "quadrature/lattice.h"

/* A cube is sampled by up to two roots, facing opposite ways, in each of its 64 cells. */
enum { CUBE_SAMPLES = 2 * BLOCK_NODES, NECK_PADDING = 8, NECK_CAPACITY = AROUND * CUBE_SAMPLES + NECK_PADDING };

/* Points of one body, in spacings. Zero normals pad it to whole vectors. */
typedef struct {
    _Alignas(64) double points[3][NECK_CAPACITY];
    _Alignas(64) double normals[3][NECK_CAPACITY];
    int count;
} sample_cloud;

/* Inverse radii of the smallest balls that touch the surface at one point and pass through a point of the cloud. */
typedef struct {
    double turned;   /* over the points whose normal has turned by more than a right angle */
    double opposite; /* over those that face the point squarely, as the two sides of a neck or a gap do */
} ball_sharpness;

typedef ball_sharpness (*ball_finder)(const sample_cloud *cloud, const double point[3], const double normal[3]);
ISA_DECLARE(ball_finder, bywi_ball_finder);

#endif
