// Red/green hierarchies over the host's mesh.
#include "host.h"

#include <stdlib.h>

static size_t next_leaves(host *self, uint32_t leaves[MAX_CELLS]) {
    size_t all, count = 0;
    CHECK(TRY(bsx_hierarchy_level_cells, self->hierarchy, BSX_NONE, leaves, MAX_CELLS, &all));
    CHECK(all == bsx_hierarchy_leaf_count(self->hierarchy));
    const uint8_t pattern = next(self);
    if (pattern == 1) {
        leaves[0] = next_id(self, 2 * all);
        return 1;
    }
    for (size_t place = 0; place < all; place++) {
        leaves[count] = leaves[place];
        count += pattern >> place % 8 & 1;
    }
    return count;
}

// A full pool is mended by a copy with the limits that the hierarchy asks for.
static bsx_status adapt_with_room(host *self, const uint32_t *refine, size_t refined,
                                  const uint32_t *coarsen, size_t coarsened) {
    bsx_hierarchy_limits limits;
    bsx_hierarchy *larger;
    size_t size;
    CHECK(TRY(bsx_hierarchy_needed_limits, self->hierarchy, &limits, sizeof limits));
    CHECK(TRY(bsx_hierarchy_arena_size, &limits, &size));
    CHECK(TRY(bsx_hierarchy_copy, self->hierarchy, dirty(self, size), size, &limits, &larger));
    const bsx_status status =
        bsx_hierarchy_adapt(larger, refine, refined, coarsen, coarsened, NULL, NULL, &self->error);
    CHECK(status != BSX_FULL && bsx_hierarchy_validate(larger, NULL) == BSX_OK);
    free(larger);
    return status;
}

bsx_status adapt_levels(host *self) {
    static uint32_t refine[MAX_CELLS], coarsen[MAX_CELLS];
    if (!self->hierarchy) {
        return move_levels(self);
    }
    const uint8_t choices = next(self);
    const bsx_projection project = choices & 1 ? bulge : NULL;
    self->amount = next_real(self);
    if (choices >= 224) {
        return bsx_hierarchy_refine_all(self->hierarchy, project, self, &self->error);
    }
    const size_t refined = next_leaves(self, refine), coarsened = next_leaves(self, coarsen);
    const bsx_status status = bsx_hierarchy_adapt(self->hierarchy, refine, refined, coarsen,
                                                  coarsened, project, self, &self->error);
    return status == BSX_FULL ? adapt_with_room(self, refine, refined, coarsen, coarsened) : status;
}

// Any level makes a valid mesh within the limits that the hierarchy gives for it.
static bsx_status export_level(host *self) {
    static bsx_interpolation rows[MAX_VERTICES];
    const uint32_t level = next_id(self, 5);
    bsx_limits limits;
    bsx_cell_info info;
    bsx_mesh *mesh;
    size_t size;
    (void)TRY(bsx_hierarchy_prolongation, self->hierarchy, level, rows, COUNT(rows), &size);
    (void)TRY(bsx_hierarchy_cell_info, self->hierarchy, next_id(self, MAX_CELLS), &info);
    CHECK(TRY(bsx_hierarchy_export_limits, self->hierarchy, level, &limits, sizeof limits));
    void *arena = dirty_arena(self, &limits, &size);
    CHECK(TRY(bsx_hierarchy_export, self->hierarchy, arena, size, &limits, level, &mesh));
    CHECK(TRY(bsx_mesh_validate, mesh));
    free(arena);
    return BSX_OK;
}

bsx_status move_levels(host *self) {
    static uint8_t saved[1 << 17];
    bsx_hierarchy *old = self->hierarchy, **out = &self->hierarchy;
    bsx_error *error = &self->error;
    const uint8_t call = old ? next(self) % 4 : 0;
    if (call == 3) {
        return export_level(self);
    }
    const bsx_limits coarse = next_limits(self, bsx_mesh_kind(self->mesh));
    const uint32_t less = next(self);
    bsx_hierarchy_limits limits;
    bsx_hierarchy_limits_defaults(&limits, sizeof limits);
    limits.kind = coarse.kind;
    limits.vertices = MAX_VERTICES - less % MAX_VERTICES;
    limits.cells = MAX_CELLS - next(self) * 3 / 2;
    limits.coarse_vertices = coarse.vertices;
    limits.coarse_cells = coarse.cells;
    limits.coarse_records = coarse.records;
    limits.vertex_values = coarse.vertex_values;
    limits.copied_values = coarse.copied_values;
    limits.divided_values = coarse.divided_values;
    limits.input_cells = coarse.input_cells;
    CHECK(less < 224 || TRY(bsx_hierarchy_limits_around, self->mesh, limits.vertices, limits.cells,
                            &limits, sizeof limits));
    size_t size, length;
    CHECK(TRY(bsx_hierarchy_arena_size, &limits, &size));
    void *arena = dirty(self, size);
    bsx_status status;
    if (call == 0) {
        status = bsx_hierarchy_from_mesh(arena, size, &limits, self->mesh, less % 2, out, error);
    } else if (call == 1) {
        status = bsx_hierarchy_copy(old, arena, size, &limits, out, error);
    } else {
        CHECK(TRY(bsx_hierarchy_save, old, "note", 4, saved, sizeof saved, &length));
        bsx_snapshot_header header;
        CHECK(TRY(bsx_hierarchy_snapshot_read_header, saved, length, &header));
        CHECK(header.size == length && header.vertex_count <= bsx_hierarchy_vertex_count(old));
        expected rest = {saved, saved + length};
        CHECK(TRY(bsx_hierarchy_save_with, old, "note", 4, is_expected, &rest));
        bsx_hierarchy_limits least;
        CHECK(TRY(bsx_hierarchy_snapshot_limits, saved, length, &least, sizeof least));
        CHECK(rest.bytes == rest.end && least.cells >= bsx_hierarchy_cell_count(old));
        status = bsx_hierarchy_load(arena, size, &limits, saved, length, out, error);
        CHECK(status != BSX_SNAPSHOT_DAMAGED);
    }
    return replace(old, arena, status);
}
