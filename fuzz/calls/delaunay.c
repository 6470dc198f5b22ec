// Triangulations of the plane.
#include "host.h"

#include <math.h>

// A square with a few more points and segments, any of which may be changed.
bsx_status triangulate(host *self) {
    static const int32_t tags[] = {1, 2, 1, 0, 3, 1, 2, 3};
    bsx_real points[12][3] = {{0, 0}, {2, 0}, {2, 2}, {0, 2}}, hole[3];
    uint32_t segments[8][2] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
    const uint32_t point_count = 4 + next(self) % 9, segment_count = (4 + next(self)) % 9;
    const uint8_t choices = next(self);
    for (uint32_t row = choices & 1 ? 1 : 4; row < point_count; row++) {
        points[row][0] = next_real(self);
        points[row][1] = next_real(self);
    }
    for (uint32_t row = 4; row < segment_count; row++) {
        segments[row][0] = next_id(self, point_count);
        segments[row][1] = next_id(self, point_count);
    }
    next_point(self, hole);
    const bsx_subdomain part = {{hole[2], hole[0]}, INFINITY, 2};
    bsx_domain domain;
    bsx_domain_defaults(&domain, sizeof domain);
    domain.points = (bsx_real_rows){points[0], point_count, sizeof points[0]};
    domain.segments = (bsx_id_rows){segments[0], segment_count, 0};
    domain.segment_tags = tags;
    domain.directed_segments = choices & 2 ? next(self) % 9 : 0;
    domain.holes = (bsx_real_rows){hole, choices >> 2 & 1, 0};
    domain.subdomains = &part;
    domain.subdomain_count = choices >> 3 & 1;
    domain.convex_hull = choices & 16;
    domain.split_crossings = choices & 32;
    domain.divide_and_conquer = choices & 64;

    bsx_limits limits = next_limits(self, BSX_TRIANGLES);
    CHECK(choices < 128 || TRY(bsx_domain_limits, &domain, &limits, sizeof limits));
    size_t size;
    void *arena = dirty_arena(self, &limits, &size);
    bool is_delaunay;
    const bsx_status status =
        bsx_mesh_triangulate(arena, size, &limits, &domain, &self->mesh, &self->error);
    CHECK(status != BSX_OK || (TRY(bsx_mesh_is_delaunay, self->mesh, &is_delaunay) && is_delaunay));
    return replace(NULL, arena, status);
}

bsx_status insert(host *self) {
    const uint8_t call = next(self);
    bsx_real point[3];
    if (call % 2 == 0) {
        next_point(self, point);
        return bsx_mesh_insert_point(self->mesh, point, next_cell(self), NULL, &self->error);
    }
    const uint32_t from = next_vertex(self), to = next_vertex(self);
    return bsx_mesh_insert_segment(self->mesh, from, to, call / 4 % 4, call & 2, &self->error);
}

bsx_status improve(host *self) {
    static uint32_t marks[MAX_CELLS];
    static bsx_flaw flaws[MAX_CELLS];
    bsx_mesh *mesh = self->mesh;
    bsx_error *error = &self->error;
    const uint8_t call = next(self) % 5, choices = next(self);
    const bsx_options options = next_options(self);
    bsx_goal goal;
    bsx_goal_defaults(&goal, sizeof goal);
    goal.min_angle = 15 * next_or(self, 2);
    goal.max_area = next_or(self, INFINITY) / 4;
    goal.min_edge = next_or(self, 0);
    goal.frozen = options.frozen;
    goal.frozen_count = options.frozen_count;
    goal.budget = options.budget;
    goal.user = self;
    goal.rule = choices % 4;
    goal.nonobtuse = choices & 4;
    goal.max_edge = choices & 8 ? ramp : NULL;
    size_t count;
    switch (call) {
    case 0:
        return bsx_mesh_improve(mesh, &goal, error);
    case 1:
        count = next_marks(self, mesh, marks);
        return bsx_mesh_improve_cells(mesh, marks, count, &goal, error);
    case 2:
        return bsx_mesh_improve_once(mesh, next_cell(self), &goal, NULL, error);
    case 3:
        return bsx_mesh_flaws(mesh, &goal, flaws, next(self), &count, error);
    default:
        return bsx_mesh_make_delaunay(mesh, NULL, error);
    }
}

bsx_status survey(host *self) {
    static bsx_facet facets[256];
    static bsx_real volumes[256];
    static uint32_t cells[256];
    bsx_mesh *mesh = self->mesh;
    bsx_error *error = &self->error;
    const uint8_t call = next(self) % 6, capacity = ~next(self);
    const uint32_t cell = next_cell(self), from = next_vertex(self), to = next_vertex(self);
    size_t count;
    bsx_dual dual;
    switch (call) {
    case 0:
        return bsx_mesh_crossed_edges(mesh, from, to, facets, capacity, &count, error);
    case 1:
        return bsx_mesh_terminal_path(mesh, cell, facets, capacity, &count, error);
    case 2:
        return bsx_mesh_obtuse_facets(mesh, facets, capacity, &count, error);
    case 3:
        return bsx_mesh_dual(mesh, cell, &dual, error);
    case 4:
        return bsx_mesh_control_volumes(mesh, volumes, capacity, &count, error);
    default:
        return bsx_mesh_circumcentre_cavity(mesh, cell, cells, capacity, &count, error);
    }
}
