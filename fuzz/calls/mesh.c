// The calls that every mesh has.
#include "host.h"

static int32_t is_wide(void *user, uint32_t cell, const bsx_real *points) {
    const host *self = user;
    return cell == 77 ? -1 : points[0] - points[4] > self->amount;
}

bsx_status adapt(host *self) {
    static uint32_t marks[MAX_CELLS];
    static uint64_t scratch[8 * MAX_CELLS];
    bsx_mesh *mesh = self->mesh;
    bsx_error *error = &self->error;
    const uint8_t call = next(self) % 12;
    const bsx_options options = next_options(self);
    const size_t count = next_marks(self, mesh, marks);
    bsx_real a[3], b[3];
    switch (call) {
    case 0:
    case 1:
        return bsx_mesh_refine(mesh, marks, count, &options, error);
    case 2:
    case 3:
        return bsx_mesh_coarsen(mesh, marks, count, &options, error);
    case 4:
        return bsx_mesh_resume(mesh, &options, error);
    case 5:
        return bsx_mesh_cancel(mesh, error);
    case 6:
        return bsx_mesh_refine_while(mesh, is_wide, self, &options, error);
    case 7:
        return bsx_mesh_refine_to_size(mesh, ramp, self, &options, error);
    case 8:
        return bsx_mesh_refine_by_density(mesh, ramp, self, 1, next(self), &options, error);
    case 9:
        next_point(self, a);
        next_point(self, b);
        return bsx_mesh_refine_near_ball(mesh, a, b[0], b[1], &options, error);
    case 10:
        next_point(self, a);
        next_point(self, b);
        return bsx_mesh_refine_near_segment(mesh, a, b, next_real(self), &options, error);
    default:
        return bsx_mesh_refine_by_templates(
            mesh, marks, count, scratch, bsx_mesh_template_scratch_size(mesh) >> next(self) / 224,
            &options, error);
    }
}

static bsx_status shear(host *self) {
    static bsx_real moved[MAX_VERTICES][3];
    uint32_t rows;
    const bsx_real *points = bsx_mesh_points(self->mesh, &rows);
    const size_t width = bsx_mesh_kind(self->mesh) == BSX_TRIANGLES ? 2 : 3;
    bsx_real slopes[3];
    next_point(self, slopes);
    for (size_t place = 0; place < rows * width; place++) {
        const size_t row = place / width, axis = place % width;
        moved[row][axis] = points[place] + slopes[axis] * points[row * width + (axis + 1) % width];
    }
    const bsx_real_rows all = {moved[0], rows, sizeof moved[0]};
    return bsx_mesh_move_vertices(self->mesh, all, &self->error);
}

static bsx_status fill_field(host *self, bsx_field field) {
    size_t count = 0;
    bsx_real *values = bsx_mesh_field(self->mesh, field, &count);
    const bsx_real first = next_real(self);
    for (size_t place = 0; place < count; place++) {
        values[place] = first + place;
    }
    CHECK(bsx_mesh_const_field(self->mesh, field, NULL) == values);
    return BSX_OK;
}

bsx_status edit(host *self) {
    bsx_mesh *mesh = self->mesh;
    bsx_error *error = &self->error;
    const uint8_t call = next(self) % 8, small = next(self);
    const uint32_t cell = next_cell(self), vertex = next_vertex(self);
    const bsx_optional_tag tag = next_tag(self);
    bsx_real point[3];
    switch (call) {
    case 0:
        return bsx_mesh_set_cell_tag(mesh, cell, tag.value, error);
    case 1:
        return bsx_mesh_set_facet_tag(mesh, cell, small % 5, tag, error);
    case 2:
        return bsx_mesh_set_edge_tag(mesh, vertex, next_vertex(self), tag, error);
    case 3:
        return bsx_mesh_set_vertex_tag(mesh, vertex, tag, error);
    case 4:
        return bsx_mesh_set_method(mesh, small % 4, small / 4 % 4, NULL, 0, error);
    case 5:
        return shear(self);
    case 6:
        return fill_field(self, small % 4);
    default:
        next_point(self, point);
        return bsx_mesh_move_vertex(mesh, vertex, point, error);
    }
}

static bsx_status reorder(host *self) {
    static uint32_t vertex_map[MAX_VERTICES], cell_map[MAX_CELLS];
    return (next(self) & 1 ? bsx_mesh_compact : bsx_mesh_renumber)(
        self->mesh, vertex_map, MAX_VERTICES, cell_map, MAX_CELLS, &self->error);
}

static bsx_status query(host *self) {
    // `out` has room for any list, and each call is told of less.
    static _Alignas(8) unsigned char room[1 << 17];
    static uint32_t offsets[MAX_VERTICES + 1];
    static bsx_real errors[MAX_CELLS];
    void *out = room;
    bsx_mesh *mesh = self->mesh;
    bsx_error *error = &self->error;
    const uint8_t call = next(self) % 18;
    const size_t capacity = (255u - next(self)) * 10;
    const uint32_t cell = next_cell(self), vertex = next_vertex(self);
    size_t count;
    uint32_t number;
    bsx_real point[3];
    bsx_location location;
    switch (call) {
    case 0:
        return bsx_mesh_neighbours(mesh, cell, out, error);
    case 1:
        return bsx_mesh_boundary_facets(mesh, out, capacity, &count, error);
    case 2:
        return bsx_mesh_cells_around_vertex(mesh, vertex, out, capacity, &count, error);
    case 3:
        return bsx_mesh_cells_around_edge(mesh, vertex, next_vertex(self), out, capacity, &count,
                                          error);
    case 4:
        return bsx_mesh_vertex_adjacency(mesh, offsets, MAX_VERTICES + 1, out, capacity, &count,
                                         error);
    case 5:
        return bsx_mesh_number_edges(mesh, out, capacity, &number, error);
    case 6:
        return bsx_mesh_number_facets(mesh, out, capacity, &number, error);
    case 7:
        return bsx_mesh_tagged_facets(mesh, out, capacity, &count, error);
    case 8:
        return bsx_mesh_tagged_edges(mesh, out, capacity, &count, error);
    case 9:
        return bsx_mesh_periodic_pairs(mesh, out, capacity, &count, error);
    case 10:
        return bsx_mesh_prolongation(mesh, out, capacity, &count, error);
    case 11:
        return bsx_mesh_coarse_cell(mesh, cell, &number, error);
    case 12:
        return bsx_mesh_pending_marks(mesh, out, capacity, &count, error);
    case 13:
        return bsx_mesh_path_length(mesh, cell, &number, error);
    case 14:
        return bsx_mesh_quality(mesh, out, error);
    case 15:
        self->amount = next_real(self);
        return bsx_mesh_limits_for_size(mesh, ramp, self, out, sizeof(bsx_limits), error);
    case 16:
        next_point(self, point);
        for (uint32_t row = 0; row < MAX_CELLS; row++) {
            errors[row] = point[row % 3];
        }
        number = next(self) % 7;
        return bsx_mesh_select_by_error(mesh, errors, cell_rows(self), number, next_real(self), out,
                                        capacity, &count, error);
    default:
        next_point(self, point);
        const bsx_status status = bsx_mesh_locate(mesh, point, cell, &location, error);
        if (status != BSX_OK) {
            return status;
        }
        const bsx_real_rows values = {errors, capacity % MAX_CELLS, 0};
        (void)TRY(bsx_mesh_interpolate_from, mesh, &location, values, 1, out);
        return bsx_mesh_interpolate(mesh, &location, out, capacity, &count, error);
    }
}

// These calls leave the coordinates and tags as they are.
bsx_status preserve(host *self) {
    static step *const calls[] = {query, copy, reload, reorder, describe, lay_out};
    const uint64_t fingerprint = bsx_mesh_fingerprint(self->mesh);
    const bsx_status status = calls[next(self) % COUNT(calls)](self);
    CHECK(bsx_mesh_fingerprint(self->mesh) == fingerprint);
    return status;
}
