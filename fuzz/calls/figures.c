// Calls that change nothing, and are therefore made several at a time.
#include "host.h"

#include <stdlib.h>

static _Alignas(8) unsigned char room[1 << 13];

static void describe_entities(host *self) {
    const bsx_mesh *mesh = self->mesh;
    const uint32_t cell = next_cell(self), vertex = next_vertex(self), corner = next(self) % 5;
    void *out = room;
    (void)TRY(bsx_mesh_cell_measure, mesh, cell, out);
    (void)TRY(bsx_mesh_cell_quality, mesh, cell, out);
    (void)TRY(bsx_mesh_cell_tag, mesh, cell, out);
    (void)TRY(bsx_mesh_generation, mesh, cell, out);
    (void)TRY(bsx_mesh_facet_tag, mesh, cell, corner, out);
    (void)TRY(bsx_mesh_facet_vertices, mesh, cell, corner, out);
    (void)TRY(bsx_mesh_edge_tag, mesh, vertex, next_vertex(self), out);
    (void)TRY(bsx_mesh_vertex_tag, mesh, vertex, out);
    (void)TRY(bsx_mesh_vertex_parents, mesh, vertex, out);
    (void)TRY(bsx_mesh_rosette, mesh, vertex, out);
}

bsx_status describe(host *self) {
    bsx_mesh *mesh = self->mesh;
    const size_t capacity = 255 - next(self);
    bsx_real centre[3];
    size_t count;
    void *out = room;
    describe_entities(self);
    next_point(self, centre);
    (void)TRY(bsx_mesh_select_ball, mesh, centre, next_real(self), out, capacity, &count);
    (void)TRY(bsx_mesh_select_sphere, mesh, centre, next_real(self), out, capacity, &count);
    (void)TRY(bsx_mesh_refused_marks, mesh, out, capacity, &count);
    (void)TRY(bsx_mesh_tagged_vertices, mesh, out, capacity, &count);
    (void)TRY(bsx_mesh_changed_vertices, mesh, out, &count);
    (void)TRY(bsx_mesh_path_statistics, mesh, out);
    (void)TRY(bsx_mesh_input_cells, mesh, out);
    (void)TRY(bsx_cell_edges, next(self) % 5, out, capacity, &count);
    CHECK(TRY(bsx_mesh_get_report, mesh, out) && bsx_mesh_measure(mesh) >= 0);
    CHECK(bsx_mesh_record_count(mesh) <= MAX_RECORDS);
    return bsx_mesh_planar_ranking(mesh, out, capacity, &self->error);
}

static bool is_high(void *user, const bsx_real *point) { return ramp(user, point) >= 0; }

// The buffers have just the stated size, so that a sanitizer sees any excess.
bsx_status lay_out(host *self) {
    const uint8_t choices = next(self);
    bsx_lattice lattice = {.size = sizeof lattice, .pattern = choices % 4, .seed = next(self)};
    bsx_grid grid;
    bsx_grid_defaults(&grid, sizeof grid);
    grid.kind = choices & 4 ? BSX_TRIANGLES : BSX_TETRAHEDRA;
    grid.max_spacing = next_or(self, 0);
    for (int axis = 0; axis < 3; axis++) {
        lattice.lower[axis % 2] = grid.lower[axis] = next_real(self);
        lattice.upper[axis % 2] = grid.upper[axis] = next_or(self, 3);
        lattice.divisions[axis % 2] = grid.divisions[axis] = (next_id(self, 4) + 2) % 5;
    }
    self->amount = next_real(self);
    const size_t vertices = 255 - next(self), cells = 255 - next(self);
    bsx_real *points = dirty(self, 3 * vertices * sizeof *points);
    uint32_t *corners = dirty(self, 4 * cells * sizeof *corners), counts[2];
    size_t count;
    (void)TRY(bsx_lattice_seeds, &lattice, points, vertices, &count);
    if (TRY(bsx_grid_counts, &grid, &counts[0], &counts[1]) && counts[1] < 10 * MAX_CELLS &&
        TRY(bsx_grid_triangulate, &grid, choices & 8 ? is_high : NULL, self, points, vertices,
            corners, cells, &counts[0], &counts[1])) {
        for (size_t place = 0; place < counts[1] * BSX_CORNERS(grid.kind); place++) {
            CHECK(corners[place] < counts[0]);
        }
    }
    free(points);
    free(corners);
    return BSX_OK;
}
