// Meshes of polygons.
#include "host.h"

#include <stdlib.h>

// Two quadrilaterals or their contour, with a few changes.
static bsx_status build_polygons(host *self, void *arena, size_t size,
                                 const bsx_polygons_limits *limits) {
    static const int32_t tags[] = {1, 2};
    bsx_real points[] = {0, 0, 1, 0, 2, 0, 2, 1, 1, 1.5, 0, 1};
    // The last corner is for a first cell that ends after the second.
    uint32_t corners[] = {0, 1, 4, 5, 1, 2, 3, 4, 0};
    const uint32_t offsets[] = {0, (4 + next(self)) % (COUNT(corners) + 1), COUNT(corners) - 1};
    for (int changes = next(self) % 8; changes > 0; changes--) {
        const uint8_t place = next(self);
        if (place < 192) {
            points[place % COUNT(points)] = next_real(self);
        } else {
            corners[place % COUNT(corners)] = next_id(self, 6);
        }
    }
    bsx_polygons_input input;
    bsx_polygons_input_defaults(&input, sizeof input);
    input.points = (bsx_real_rows){points, 6, 0};
    input.cell_count = next(self) % 3;
    input.offsets = offsets;
    input.corners = corners;
    input.cell_tags = input.edge_tags = tags;
    input.edges = (bsx_id_rows){corners, next(self) % 3, 0};
    bsx_polygons_limits exact;
    (void)TRY(bsx_polygons_input_limits, &input, &exact, sizeof exact);
    return bsx_polygons_build(arena, size, limits, &input, &self->polygons, &self->error);
}

// The window is a part of a dented square, with a few changes.
static bsx_status clip(host *self, void *arena, size_t size, const bsx_polygons_limits *limits) {
    static const uint32_t corners[] = {0, 1, 2, 3, 4, 5};
    static const int32_t tags[] = {3};
    bsx_real points[] = {0.5, 0.5, 2, 0.5, 2, 2.5, 1.5, 1, 1, 1, 0.5, 1.5};
    const uint32_t offsets[] = {0, 6 - next(self) % 4};
    for (int changes = next(self) % 8; changes > 0; changes--) {
        const uint8_t place = next(self);
        points[place % COUNT(points)] = next_real(self);
    }
    bsx_polygons_input input;
    bsx_polygons_input_defaults(&input, sizeof input);
    input.points = (bsx_real_rows){points, offsets[1], 0};
    input.cell_count = 1;
    input.offsets = offsets;
    input.corners = corners;
    input.edges = (bsx_id_rows){corners, 1, 0};
    input.edge_tags = tags;
    bsx_polygons_limits exact;
    size_t room;
    CHECK(TRY(bsx_polygons_input_limits, &input, &exact, sizeof exact));
    CHECK(TRY(bsx_polygons_arena_size, &exact, &room));
    void *own = dirty(self, room);
    bsx_polygons *window;
    bsx_status status = bsx_polygons_build(own, room, &exact, &input, &window, &self->error);
    CHECK(status != BSX_FULL);
    if (status == BSX_OK) {
        const bsx_real whole = bsx_polygons_measure(self->polygons);
        status = bsx_polygons_clip(self->polygons, arena, size, limits, window, &self->polygons,
                                   &self->error);
        // A part is no larger than the whole, but for rounding.
        CHECK(bsx_polygons_measure(self->polygons) <= 1.001 * whole + 1e-9);
    }
    free(own);
    return status;
}

static bsx_status convert(host *self, void *arena, size_t size, const bsx_polygons_limits *limits) {
    static uint32_t marks[MAX_CELLS];
    bsx_conversion conversion;
    bsx_conversion_defaults(&conversion, sizeof conversion);
    conversion.method = next(self) % 7;
    conversion.seeds = next(self) % 7;
    conversion.limit = next_or(self, 30);
    conversion.listed = marks;
    conversion.listed_count = next_marks(self, self->mesh, marks);
    bsx_polygons_limits enough;
    const bool has_room =
        TRY(bsx_conversion_limits, &conversion, self->mesh, &enough, sizeof enough) &&
        enough.vertices <= limits->vertices && enough.cells <= limits->cells &&
        enough.corners <= limits->corners;
    const bsx_status status = bsx_polygons_from_triangles(
        arena, size, limits, self->mesh, &conversion, &self->polygons, &self->error);
    CHECK(!has_room || status != BSX_FULL);
    return status;
}

static bsx_status cut_by_tree(host *self, void *arena, size_t size,
                              const bsx_polygons_limits *limits) {
    bsx_real root[] = {-0.5, -0.5, 2.5, 2.5};
    const uint8_t choices = next(self);
    for (int place = 0; place < 4 && choices & 4; place++) {
        root[place] = next_or(self, root[place]);
    }
    bsx_tree tree;
    bsx_tree_defaults(&tree, sizeof tree);
    tree.kind = choices % 4;
    tree.root = choices & 4 ? root : NULL;
    tree.capacity = (choices / 8 + 1) % 4;
    tree.seed = next(self);
    tree.max_depth = (tree.seed + 24) % 66;
    return bsx_polygons_cut_by_tree(self->polygons, arena, size, limits, &tree, &self->polygons,
                                    &self->error);
}

bsx_status make_polygons(host *self) {
    const uint8_t call = next(self) % (self->polygons ? 6 : 2);
    bsx_polygons_limits limits;
    bsx_polygons_limits_defaults(&limits, sizeof limits);
    limits.vertices = 255 - next(self);
    limits.cells = 255 - next(self);
    limits.corners = 4 * (255 - next(self));
    limits.tree = next(self) < 224;
    size_t size;
    CHECK(TRY(bsx_polygons_arena_size, &limits, &size));
    void *arena = dirty(self, size);
    bsx_polygons *old = self->polygons;
    bsx_status status;
    switch (call) {
    case 0:
        return replace(old, arena, convert(self, arena, size, &limits));
    case 1:
        return replace(old, arena, build_polygons(self, arena, size, &limits));
    case 2:
        status = bsx_polygons_copy(old, arena, size, &limits, &self->polygons, &self->error);
        CHECK(bsx_polygons_fingerprint(self->polygons) == bsx_polygons_fingerprint(old));
        return replace(old, arena, status);
    case 3:
        return replace(old, arena, clip(self, arena, size, &limits));
    default:
        return replace(old, arena, cut_by_tree(self, arena, size, &limits));
    }
}

static bsx_polygons_selection next_selection(host *self) {
    bsx_polygons_selection selection;
    bsx_polygons_selection_defaults(&selection, sizeof selection);
    const uint8_t choices = next(self);
    selection.region_kind = choices % 3;
    for (int place = 0; place < 4 && selection.region_kind != BSX_REGION_EVERYWHERE; place++) {
        selection.region[place] = next_real(self);
    }
    bsx_real *bounds[] = {&selection.min_area, &selection.max_area,  &selection.min_edge,
                          &selection.max_edge, &selection.min_angle, &selection.max_angle};
    if (choices / 32 % 7 > 0) {
        *bounds[choices / 32 - 1] = next_real(self) * (choices / 32 > 4 ? 60 : 1);
    }
    return selection;
}

bsx_status refine_polygons(host *self) {
    static uint32_t cells[2 * 256];
    static bsx_polygon_edge edges[256];
    bsx_polygons *mesh = self->polygons;
    bsx_error *error = &self->error;
    bsx_polygons_arrays arrays;
    if (!TRY(bsx_polygons_get_arrays, mesh, &arrays)) {
        return make_polygons(self);
    }
    const uint8_t call = next(self) % 11, choices = next(self);
    const bsx_operator split = choices % 4;
    const uint32_t gap = choices / 4 % 4, cell = next_id(self, arrays.cell_count);
    const bsx_polygons_selection selection = next_selection(self);
    size_t count;
    bsx_polygon_figures figures;
    bsx_polygon_quality quality;
    bsx_polygons_report report;
    bsx_polygons_limits limits;
    CHECK(TRY(bsx_polygons_get_report, mesh, &report));
    CHECK(TRY(bsx_polygons_get_limits, mesh, &limits, sizeof limits));
    CHECK(arrays.vertex_count <= limits.vertices && arrays.cell_count <= limits.cells);
    switch (call) {
    case 0:
        return bsx_polygons_refine_where(mesh, &selection, split, gap, choices / 16, error);
    case 1:
    case 2:
        return bsx_polygons_refine(mesh, &cell, 1, split, gap, error);
    case 3:
        return bsx_polygons_resume(mesh, error);
    case 4:
        return bsx_polygons_cancel(mesh, error);
    case 5:
        return bsx_polygons_select(mesh, &selection, cells, choices, &count, error);
    case 6:
        return bsx_polygons_neighbours(mesh, cell, cells, choices, &count, error);
    case 7:
        return bsx_polygons_tagged_edges(mesh, edges, choices, &count, error);
    case 8:
        return bsx_polygons_boundary_edges(mesh, cells, choices, &count, error);
    case 9:
        return bsx_polygons_cell_figures(mesh, cell, &figures, error);
    default:
        return bsx_polygons_cell_quality(mesh, cell, &quality, error);
    }
}
