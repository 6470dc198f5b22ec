// Mixed-element meshes of a few boxes, wedges and tetrahedra.
#include "host.h"

#include <stdlib.h>

enum { MAX_SOLIDS = 3 };

// Bit `i` of a corner picks its end along axis `i`. The first six make a wedge, before a mirror.
static bsx_solid next_solid(host *self, double points[8][3]) {
    static const uint8_t corners[] = {0, 1, 2, 4, 5, 6, 3, 7}, counts[] = {8, 6, 4, 5};
    const uint8_t choices = next(self), turn = next(self);
    double ends[2][3];
    for (int axis = 0; axis < 3; axis++) {
        ends[0][axis] = next_real(self);
        ends[1][axis] = ends[0][axis] + 1 + next_real(self);
    }
    for (int place = 0; place < 8; place++) {
        for (int axis = 0; axis < 3; axis++) {
            points[place][axis] = ends[(corners[place] ^ turn) >> (axis + turn / 8) % 3 & 1][axis];
        }
    }
    if (choices >= 224) {
        points[0][turn % 3] = next_real(self);
    }
    return (bsx_solid){points[0], counts[choices % 4], choices / 4 % 4, choices & 16};
}

static bool check_cell(void *user, const bsx_octree_cell *cell) {
    size_t *left = user;
    return (*left)-- > 0 && cell->vertex_count >= 4 && cell->face_count >= 4;
}

bsx_status mesh_solids(host *self) {
    double points[MAX_SOLIDS][8][3];
    bsx_solid solids[MAX_SOLIDS];
    const uint8_t choices = next(self);
    const uint32_t count = 1 + choices % MAX_SOLIDS, vertices = 255 - next(self);
    for (uint32_t row = 0; row < count; row++) {
        solids[row] = next_solid(self, points[row]);
    }
    bsx_zone zone;
    for (int axis = 0; axis < 3 && choices & 4; axis++) {
        zone.lower[axis] = next_real(self);
        zone.upper[axis] = zone.lower[axis] + next_real(self);
        zone.spacing[axis] = next_or(self, 0.5);
    }
    bsx_octree_options options;
    bsx_octree_options_defaults(&options, sizeof options);
    options.grid = next_or(self, options.grid);
    options.budget = choices & 8 ? next(self) : options.budget;
    options.control_volumes = !(choices & 16);
    options.named_shapes = choices & 32;

    bsx_octree_limits limits;
    bsx_octree_limits_defaults(&limits, sizeof limits);
    limits.vertices = vertices;
    limits.solids = count;
    size_t size;
    bsx_octree *octree;
    bsx_octree_arrays arrays;
    CHECK(TRY(bsx_octree_arena_size, &limits, &size));
    CHECK(TRY(bsx_octree_create, dirty(self, size), size, &limits, &octree));
    const bool is_meshed =
        TRY(bsx_octree_mesh, octree, solids, count, &zone, choices >> 2 & 1, &options);
    CHECK(TRY(bsx_octree_get_arrays, octree, &arrays));
    double box[6];
    CHECK(is_meshed ? !bsx_octree_culprit(octree, box) : arrays.cell_count == 0);
    CHECK(TRY(bsx_octree_get_limits, octree, &limits, sizeof limits) && limits.solids == count);
    (void)bsx_octree_fingerprint(octree);
    size_t left = arrays.cell_count;
    CHECK(TRY(bsx_octree_visit_cells, octree, check_cell, &left) && left == 0);
    for (size_t row = 0; row < arrays.edge_count; row++) {
        const bsx_octree_edge *edge = &arrays.edges[row];
        CHECK(edge->ends[0] < edge->ends[1] && edge->ends[1] < arrays.vertex_count);
    }
    free(octree);
    return BSX_OK;
}
